"""What a commander is told of a sited plan."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from sensordeploy.deployment.notes import unused_standing_note
from sensordeploy.deployment.siting.measure import Measured
from sensordeploy.deployment.siting.optics_notes import optics_notes
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.stand_off import StandOffAdvice
from sensordeploy.deployment.siting.surface_notes import standing_beneath, surface_notes
from sensordeploy.ground.landscape import ground_notes
from sensordeploy.model.features import feature_outline
from sensordeploy.model.scenario import Scenario, sensor_ids, zone_ids
from sensordeploy.model.sight import sight_notes
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.masks import includes
from sensordeploy.schema.wording import figure, listed


def plan_notes(problem: SitingProblem, measured: Measured) -> Iterator[str]:
    """Yield notes on the landscape, and on sensors and zones that would otherwise puzzle."""
    yield from ground_notes(problem.landscape, measured.plan.place)
    yield from surface_notes(problem)
    yield from sight_notes(problem.scenario)
    yield from _idle_options(problem.scenario)
    yield from optics_notes(problem.scenario)
    yield from _unsuited(problem)
    yield from _idle_standing(problem, measured)
    if len(problem.movable) and problem.places.lack:
        yield f"No sensor was put, since {problem.places.lack}."


def stand_off_note(scenario: Scenario, advice: StandOffAdvice | None) -> Iterator[str]:
    """Yield the advice to let cameras stand further back, if there is any."""
    if advice:
        ids = zone_ids(scenario)
        names = listed([ids[zone] for zone in advice.zones])
        where = f"within {figure(scenario.stand_off)} m of" if scenario.stand_off else "inside"
        yield (
            f"New sensors may stand only {where} the zones. From further back, one camera each would "
            f"see the whole of {names}: deploy with --stand-off {advice.metres}."
        )


def unserved_note(scenario: Scenario, unserved: Sequence[int], *, is_proved: bool) -> str:
    """Say why there is no plan under `everyZone`, and what would give one."""
    ids = zone_ids(scenario)
    verdict = "Not every zone can have" if is_proved else "No plan was found in which every zone has"
    return (
        f"{verdict} a sensor of its own that suits and senses it: {listed([ids[zone] for zone in unserved])} "
        "would go without. --partial or --no-every-zone gives a plan."
    )


def _idle_options(scenario: Scenario) -> Iterator[str]:
    """Name each rule on places that is given but can have no effect."""
    if scenario.stand_off and scenario.sites:
        yield "standOff has no effect, since sensors go only on the sites. --site-width widens those."
    if scenario.site_width and not scenario.sites:
        yield "siteWidth has no effect without sites. --stand-off lets sensors go outside the zones."
    elif scenario.site_width and all(feature_outline(site).shape.area for site in scenario.sites):
        yield "siteWidth has no effect, since it widens only lines and points, and every site is an area."
    if scenario.max_slope is not None and not scenario.elevation:
        yield "maxSlope has no effect without an elevation, since the ground is then taken to be level."


def _unsuited(problem: SitingProblem) -> Iterator[str]:
    """Name the zones whose needs the stock cannot meet."""
    stock = problem.stock
    met_together = includes(np.bitwise_or.reduce(stock.kinds.capabilities), stock.needs)
    met_by_one = includes(np.unique(stock.enabled)[:, None], stock.needs).any(axis=0)
    lacking = np.flatnonzero(~met_together if problem.goal.combine else ~met_by_one)
    if len(lacking):
        ids = zone_ids(problem.scenario)
        cure = " --combine lets several sensors meet them together." if met_together[lacking].any() else ""
        yield f"No sensor meets the needs of {listed([ids[zone] for zone in lacking])}.{cure}"


def _idle_standing(problem: SitingProblem, measured: Measured) -> Iterator[str]:
    """Name the standing sensors that the plan leaves out, and those in it that see nothing."""
    is_standing = problem.stock.kinds.standing
    used = problem.stock.kind[measured.plan.configuration]
    is_pinned = np.array([sensor.pinned for sensor in problem.stock.sensors], dtype=bool)
    unused = np.setdiff1d(np.flatnonzero(is_standing & ~is_pinned), used)
    if len(unused):
        yield unused_standing_note(_names(problem, unused))
    blind = used[shapely.is_empty(measured.footprints.outlines) & is_standing[used]]
    explained = set(standing_beneath(problem))
    if names := [name for name in _names(problem, blind) if name not in explained]:
        yield (
            f"Nothing is seen by {listed(names)}. "
            "A sensor more than 2 m inside an obstacle is on its roof, which needs the obstacle's height."
        )


def _names(problem: SitingProblem, kinds: Ints) -> list[str]:
    """Return the ids of standing sensors, each of which is a kind by itself."""
    ids = sensor_ids(problem.scenario)
    return [ids[problem.stock.members[kind][0]] for kind in kinds.tolist()]
