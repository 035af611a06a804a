"""What a commander should know of a grid plan, and what the cover layout would do instead."""

from collections.abc import Iterator

from sensordeploy.deployment.grid.assigner import GridPlan
from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import limits
from sensordeploy.schema.status import StoppedBy
from sensordeploy.schema.wording import listed


def rounded_radii(scenario: Scenario) -> Iterator[str]:
    """Yield a note on the radii that are no powers of two, if there are any."""
    radii = sorted({sensor.radius for sensor in scenario.sensors})
    changes = [f"{r:.12g} m to {power_of_two_below(r):.12g} m" for r in radii if r != power_of_two_below(r)]
    if changes:
        yield f"The grid layout turned radii down to a power of two: {listed(changes)}."


def cover_has_a_plan(classes: Classes) -> str:
    """Word the note for a verdict of INFEASIBLE that comes only of sensors too large for their zones."""
    return (
        "INFEASIBLE holds only for the grid layout, where a sensor's square must fit in its zone: "
        f"--layout cover has a plan{_within_its_limit(classes)}."
    )


def cover_covers_more(classes: Classes, shares: Shares, is_proved: bool) -> Iterator[str]:
    """Yield a note if usable sensors are left over, since discs in squares always leave blind ground."""
    left = classes.spare(shares)
    distinct_needs = {zone.needs for zone in classes.zones}
    usable = {sensor for needs in distinct_needs for sensor in classes.suitability.having(needs).tolist()}
    spare = sum(left[sensor] for sensor in usable)
    if spare:
        sensors = "1 usable sensor is" if spare == 1 else f"{spare:,} usable sensors are"
        verdict = "OPTIMAL" if is_proved else "The bound"
        yield (
            f"{verdict} holds only for the grid layout, whose discs never overlap. Some ground is blind and "
            f"{sensors} left over: --layout cover covers more{_within_its_limit(classes)}."
        )


def unproved(answer: GridPlan, objective: float) -> str:
    """Say why the search stopped short of a proof, and how far from the bound."""
    reason = (
        "Time ran out" if answer.stopped_by is StoppedBy.TIME_LIMIT else "The search found nothing better"
    )
    gap = 100 * (1 - objective / answer.bound) if answer.bound > objective else 0
    return (
        f"{reason} before the plan was proved best. It is within {max(round(gap, 2), 0.01):g}% of the bound."
    )


def _within_its_limit(classes: Classes) -> str:
    most = limits.COVER_SENSORS
    return f", with at most {most:,} sensors in all" if classes.sensor_count > most else ""
