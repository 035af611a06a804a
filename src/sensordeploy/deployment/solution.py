"""What a layout's solver hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import shapely

from sensordeploy.schema.status import Status, StoppedBy

Limit = Literal["stock", "budget", "spacing", "ground", "places", "standOff", "layout", "search"]
"""Why a target is missed.

- `stock`, `budget`: there are too few sensors, or too little money.
- `spacing`: it leaves no place for more.
- `ground`: no permitted place can sense the rest.
- `places`: none of those that were tried can, though one that was not might.
- `standOff`: cameras must stand inside zones that they could see whole from outside.
- `layout`: the grid does not aim at targets.
- `search`: it ended with sensors and money to spare.
"""


class Post(NamedTuple):
    """Where a sensor stands: its zone's place in the scenario, and metres on the zone map."""

    zone: int
    x: float
    y: float
    heading: float | None = None
    """Degrees clockwise from true north."""
    site: int | None = None
    """The place of its site in the scenario."""
    footprint: shapely.Geometry | None = None
    """In metres on the zone map. None for the whole disc."""
    enabled: tuple[str, ...] | None = None
    """None for those of its zone's needs that it has."""


@dataclass
class Solution:
    """A plan in metres and positions, before it is put in the caller's terms."""

    status: Status
    notes: list[str]
    posts: dict[int, Post] = field(default_factory=dict)
    """By the sensor's place in the stock."""
    covered: Sequence[float] = ()
    """Square metres of each zone."""
    objective: float | None = None
    bound: float | None = None
    """No plan that does as well on the targets has a greater objective."""
    stopped_by: StoppedBy = StoppedBy.PROOF
    cost_bound: float | None = None
    """Under the goal `cheapest`: no plan that reaches the targets costs less."""
    held_back_by: Limit | None = None
    """Why a target is missed, under any goal."""
