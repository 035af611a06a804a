"""What a commander is told of a sited plan."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from sensordeploy.deployment.siting.measure import Measured
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.ground.landscape import ground_notes
from sensordeploy.model.features import feature_outline
from sensordeploy.model.scenario import Scenario, sensor_ids, zone_ids
from sensordeploy.model.sight import sight_notes
from sensordeploy.numerics.arrays import Ints
from sensordeploy.schema.wording import counted, listed


def plan_notes(task: SitingProblem, measured: Measured) -> Iterator[str]:
    """On the ground, and on sensors and zones that would otherwise puzzle."""
    yield from ground_notes(task.landscape, measured.plan.place)
    yield from sight_notes(task.scenario)
    yield from _idle_options(task.scenario)
    yield from _unsuited(task)
    kinds = task.stock.kind[measured.plan.mode]
    if names := _names(task, np.setdiff1d(np.flatnonzero(task.stock.kinds.standing), kinds)):
        sensors = counted(len(names), "standing sensor")
        yield f"{sensors} left unused, reaching no zone of suitable needs: {listed(names)}."
    if names := _names(
        task, kinds[shapely.is_empty(measured.footprints.outlines) & task.stock.kinds.standing[kinds]]
    ):
        yield (
            f"Nothing is seen by {listed(names)}. A sensor more than 2 m inside an obstacle is on its roof, "
            "which needs the obstacle's height."
        )
    if len(task.movable) and task.places.lack:
        yield f"No sensor was put, since {task.places.lack}."


def unserved_note(scenario: Scenario, unserved: Sequence[int], *, is_proved: bool) -> str:
    """Why there is no plan under `everyZone`, and what would give one."""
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


def _unsuited(task: SitingProblem) -> Iterator[str]:
    stock, ids = task.stock, zone_ids(task.scenario)
    ways, pooled = np.unique(stock.enabled), np.bitwise_or.reduce(stock.kinds.capabilities)
    jointly = stock.needs & pooled == stock.needs
    alone = {needs: bool((ways & needs == needs).any()) for needs in set(stock.needs.tolist())}
    lacking = np.flatnonzero(
        ~jointly if task.goal.combine else [not alone[each] for each in stock.needs.tolist()]
    )
    if len(lacking):
        cure = " --combine lets several sensors meet them together." if jointly[lacking].any() else ""
        yield f"No sensor meets the needs of {listed([ids[zone] for zone in lacking])}.{cure}"


def _names(task: SitingProblem, kinds: Ints) -> list[str]:
    ids = sensor_ids(task.scenario) if len(kinds) else []
    return [ids[task.stock.members[kind][0]] for kind in kinds.tolist()]
