"""A scenario that takes its hills and buildings from a stored one, by `groundOf`."""

from dataclasses import replace

from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import InputError

GROUND_FIELDS = ("elevation", "surface", "obstacles")
"""The fields of a scenario that `groundOf` stands for."""


def on_ground_of(scenario: Scenario, lender: Scenario) -> Scenario:
    """Return the scenario with the lender's ground. Its own rasters outrank those, and its obstacles add."""
    if scenario.crs != lender.crs:
        raise InputError(
            f"groundOf is {scenario.ground_of}, which is {_system(lender)}, and this scenario is "
            f"{_system(scenario)}; expected the same crs"
        )
    lent = set(lender.obstacles) if scenario.obstacles else set()
    return replace(
        scenario,
        ground_of=None,
        elevation=scenario.elevation or lender.elevation,
        surface=scenario.surface or lender.surface,
        obstacles=(*lender.obstacles, *(own for own in scenario.obstacles if own not in lent)),
    )


def _system(scenario: Scenario) -> str:
    return f"in {scenario.crs}" if scenario.crs else "on a flat map"
