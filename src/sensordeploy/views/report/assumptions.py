"""What a plan's figures rest on, in words for someone who did not make it."""

from collections.abc import Iterator, Sequence

from sensordeploy.model.optics import LEVELS
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sight import needs_sight
from sensordeploy.schema.wording import counted, figure, listed
from sensordeploy.views import answers, captions
from sensordeploy.views.radio_tables import link_rule
from sensordeploy.views.report.pages import ReportPages
from sensordeploy.views.scene import Scene


def assumptions(pages: ReportPages, scene: Scene, warnings: Sequence[str]) -> None:
    """List what was assumed, what was proved, the plan's notes, and the warnings about its input."""
    deployment = scene.deployment
    pages.heading("Assumptions")
    for sentence in (
        *_sight(deployment, scene.scenario),
        *_optics(deployment),
        *_rules(deployment),
        *_places(scene.scenario),
        _proof(deployment),
        *deployment.notes,
        *(f"Warning about the input: {warning}" for warning in warnings),
    ):
        pages.bullet(sentence)


def _sight(deployment: Deployment, scenario: Scenario | None) -> Iterator[str]:
    yield "A sensor senses all within its range and view. Weather, light and faults are not allowed for."
    if scenario is None and deployment.layout == "siting":
        yield "This report was made without the scenario, so it does not show any terrain or obstacles."
        return
    if scenario is None or not (scenario.elevation or scenario.obstacles):
        yield "The ground is taken to be level and open: no terrain or obstacles were given."
        return
    blockers = {
        "the terrain": scenario.elevation,
        "trees": scenario.surface,
        "roofs": scenario.surface,
        counted(len(scenario.obstacles), "obstacle"): scenario.obstacles,
    }
    needs = sorted({need for zone in scenario.zones for need in zone.needs})
    if sighted := [need for need in needs if needs_sight(scenario, need)]:
        height = figure(scenario.target_height)
        yield (
            f"For {listed(sighted)}, a point counts if there is a clear line to {height} m "
            f"above it. Sight is blocked by {_joined([name for name, given in blockers.items() if given])}."
        )
    if passing := [need for need in needs if need not in sighted]:
        yield f"Nothing is taken to block {listed(passing)}."
    if not scenario.elevation:
        yield "The ground is taken to be level."
    if scenario.obstacles:
        yield "The ground under obstacles is not part of a zone's area."


def _optics(deployment: Deployment) -> Iterator[str]:
    levels = sorted({zone.detail for zone in deployment.zones if zone.detail})
    if levels:
        asked = [
            f"{figure(level)} to {captions.detail(level)}" if level in LEVELS.values() else figure(level)
            for level in levels
        ]
        yield (
            "A camera counts for a zone only as far as it gives the pixels a metre that the zone needs: "
            f"{listed(asked)}. Its pixels are taken to be spread evenly over its view."
        )
    if any(sensor.vertical_view for sensor in deployment.sensors if sensor.assigned):
        yield "Ground outside a camera's vertical view, such as the foot of its own mount, does not count."


def _rules(deployment: Deployment) -> Iterator[str]:
    if deployment.redundancy:
        yield f"A point needs {deployment.redundancy} sensors, unless its zone says otherwise."
    if deployment.radio:
        limit = f", in at most {counted(deployment.radio.hops, 'hop')}" if deployment.radio.hops else ""
        yield (
            f"Only a sensor that reaches a base by radio counts{limit}. {link_rule(deployment)} "
            "The losses are medians by ITU-R P.1812, so half of all real links lose more."
        )
    if deployment.combine:
        yield "Several sensors may meet a zone's needs together."
    if any(sensor.standing for sensor in deployment.sensors):
        yield "Sensors that already stand stay where they are, and cost nothing."


def _places(scenario: Scenario | None) -> Iterator[str]:
    if scenario is None:
        return
    if scenario.sites:
        yield "New sensors go only on the sites that the map shows."
    elif scenario.stand_off:
        yield f"New sensors may go up to {figure(scenario.stand_off)} m outside the zones."
    if scenario.keep_out:
        yield "No new sensor goes where the map says keep out."
    if scenario.max_slope is not None:
        yield f"No new sensor goes on ground steeper than {figure(scenario.max_slope)}°."
    if scenario.spacing:
        yield f"Each new sensor is at least {figure(scenario.spacing)} m from any other."


def _proof(deployment: Deployment) -> str:
    verdict = f"Result: {answers.verdict(deployment)}."
    return " ".join([verdict, answers.answer(deployment), *answers.assurance(deployment)])


def _joined(names: list[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
