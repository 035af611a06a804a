"""What a layout's search hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import shapely

from sensordeploy.model.plan import Link
from sensordeploy.schema.status import Status, StoppedBy

Limit = Literal[
    "stock", "stockAsPlaced", "budget", "spacing", "ground", "places", "standOff", "radio", "layout", "search"
]
"""Why a target is missed.

- `stock`, `budget`: there are too few sensors, or too little money.
- `stockAsPlaced`: no suitable sensor is left over, but a better placing of the same ones is not ruled out.
- `spacing`: it leaves no place for more.
- `ground`: no permitted place can sense the rest.
- `places`: none of those that were tried can, though one that was not might.
- `standOff`: cameras must stand inside zones that they could see whole from outside.
- `radio`: a plan that need not reach a base would come nearer.
- `layout`: the grid does not seek targets.
- `search`: it ended with sensors and money to spare.
"""


class Post(NamedTuple):
    """Where a sensor stands: the index of its zone, and metres on the zone map."""

    zone: int
    x: float
    y: float
    heading: float | None = None
    """The direction in which the sensor looks, in degrees clockwise from true north."""
    site: int | None = None
    """The index of the sensor's site in the scenario."""
    footprint: shapely.Geometry | None = None
    """The ground that the sensor senses, in metres on the zone map. None stands for the whole disc."""
    enabled: tuple[str, ...] | None = None
    """The capabilities that are switched on. None stands for those that the zone needs."""
    tilt: float | None = None
    """The degrees below level at which the sensor looks, where the search chose them."""
    ground_height: float | None = None
    """The elevation of the ground under the sensor, where there is one."""


class Mast(NamedTuple):
    """Where a relay stands: metres on the zone map, and the index of its site."""

    x: float
    y: float
    site: int | None = None


@dataclass
class Solution:
    """A plan in metres and indices, before it is put in the caller's terms."""

    status: Status
    notes: list[str]
    posts: dict[int, Post] = field(default_factory=dict)
    """The post of each sensor that is used, by the sensor's index in the stock."""
    covered: Sequence[float] = ()
    """The square metres that are covered of each zone."""
    objective: float | None = None
    bound: float | None = None
    """No plan that does as well on the targets has a greater objective."""
    stopped_by: StoppedBy = StoppedBy.PROOF
    cost_bound: float | None = None
    """No plan that reaches the targets costs less. Only the goal `cheapest` reports it."""
    held_back_by: Limit | None = None
    """Why a target is missed, under any goal."""
    relays: dict[int, Mast] = field(default_factory=dict)
    """The mast of each relay that is used, by the relay's index in the `relay_stock`."""
    links: Sequence[Link] = ()
