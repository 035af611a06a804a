"""A sensor at hand, or several alike."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

from sensordeploy.schema import fields, limits
from sensordeploy.schema.errors import InputError


@dataclass(frozen=True)
class Sensor:
    """`count` alike sensors that sense `radius` metres round them. One with `x` and `y` stays there."""

    id: str | None = field(default=None, kw_only=True)
    capabilities: Sequence[str]
    radius: float
    _: KW_ONLY
    count: int = 1
    value: float = 1.0
    x: float | None = None
    y: float | None = None

    def __post_init__(self) -> None:
        fields.settle(
            self,
            id=None if self.id is None else fields.name("id", self.id),
            capabilities=fields.capabilities("capabilities", self.capabilities),
            radius=fields.length("radius", self.radius),
            count=fields.whole("count", self.count, 1, limits.SENSORS),
            value=fields.weight("value", self.value),
        )
        if (self.x is None) != (self.y is None):
            raise InputError(f"{'x' if self.x is None else 'y'} is missing; a position needs both x and y")
        if self.x is not None:
            fields.settle(self, x=fields.coordinate("x", self.x), y=fields.coordinate("y", self.y))
