"""What a commander is told of the things that a replan keeps from the plan before."""

import re
from collections.abc import Iterator, Sequence

from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.schema.wording import listed

_FLAG = re.compile(r"(?<!\S)--[a-z][a-z-]+")
_FLAGS_OF_REPLAN = {"--moves", "--output", "--seed", "--sensors", "--time-limit"}


def rounded_radii(scenario: Scenario, before: Deployment) -> Iterator[str]:
    """Say so if the plan is a grid's that rounded some radius down, since the replan keeps that radius."""
    pairs = zip(stock(scenario), before.sensors, strict=True)
    if any(planned.radius < given.radius for given, planned in pairs):
        yield "The grid's rounded radii are kept. A new deploy with --layout cover uses the whole radii."


def flags_of_deploy(notes: Sequence[str]) -> Iterator[str]:
    """Say where to give the flags that these notes advise, if `replan` does not take them."""
    advised = {flag for note in notes for flag in _FLAG.findall(note)}
    if flags := sorted(advised - _FLAGS_OF_REPLAN):
        yield f"A replan keeps the scenario's rules, so give {listed(flags)} to a new deploy."
