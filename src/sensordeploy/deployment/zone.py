"""A piece of ground and what must be sensed on it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, cast

from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError

if TYPE_CHECKING:
    from sensordeploy.geometry.outline import Outline


@dataclass(frozen=True)
class Zone:
    """A rectangle, or an `outline` in WKT. `needs` is a list of names, or one string such as "A/V"."""

    id: str | None = field(default=None, kw_only=True)
    needs: Sequence[str]
    _: KW_ONLY
    x_min: float | None = None
    y_min: float | None = None
    x_max: float | None = None
    y_max: float | None = None
    outline: str | None = None
    priority: float = 1.0

    def __post_init__(self) -> None:
        fields.settle(
            self,
            id=None if self.id is None else fields.name("id", self.id),
            needs=fields.capabilities("needs", self.needs),
            priority=fields.weight("priority", self.priority),
        )
        has_corners = any(each is not None for each in (self.x_min, self.y_min, self.x_max, self.y_max))
        if has_corners == (self.outline is not None):
            found = "two shapes are" if has_corners else "no shape is"
            raise InputError(f"{found} given; expected either xMin, yMin, xMax and yMax, or an outline")
        if has_corners:
            x_min, x_max = _span("x", self.x_min, self.x_max)
            y_min, y_max = _span("y", self.y_min, self.y_max)
            fields.settle(self, x_min=x_min, y_min=y_min, x_max=x_max, y_max=y_max)
        else:
            _ = self._outline

    @cached_property
    def _outline(self) -> "Outline":
        from sensordeploy.geometry.outline import read_outline

        return read_outline(self.outline)


def outline_of(zone: Zone) -> "Outline":
    """The parsed outline of a zone that has one."""
    return zone._outline


def corners(zone: Zone) -> tuple[float, float, float, float]:
    """xMin, yMin, xMax and yMax of a zone that is a rectangle."""
    return cast("tuple[float, float, float, float]", (zone.x_min, zone.y_min, zone.x_max, zone.y_max))


def _span(axis: str, start: object, end: object) -> tuple[float, float]:
    low, high = fields.coordinate(f"{axis}Min", start), fields.coordinate(f"{axis}Max", end)
    if high - low < 1e-12:
        raise fields.wrong(f"{axis}Max", end, f"more than {axis}Min, which is {low:.12g}")
    return low, high
