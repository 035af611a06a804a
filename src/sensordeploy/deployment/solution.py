"""What a layout's solver hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sensordeploy.schema.status import Status


class Post(NamedTuple):
    """Where a sensor stands: its zone's place in the scenario, and metres on the map."""

    zone: int
    x: float
    y: float


@dataclass
class Solution:
    status: Status
    notes: list[str]
    posts: dict[int, Post] = field(default_factory=dict)
    """By the sensor's place in the stock."""
    covered: Sequence[float] = ()
    """Square metres of each zone."""
    objective: float | None = None
    bound: float | None = None
