"""What else is on the map: obstacles, the sites where sensors may go, and the areas where they may not."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated

from sensordeploy.model.sensor import ID
from sensordeploy.schema import fields, rules
from sensordeploy.schema.declarations import Field, check_fields
from sensordeploy.schema.errors import InputError

if TYPE_CHECKING:
    from sensordeploy.geometry.outline import Outline


@dataclass(frozen=True)
class Obstacle:
    """A building, or a wall. The ground under it belongs to no zone."""

    outline: Annotated[str, Field(rules.OUTLINE, "WKT of polygons, or of lines for a wall.")]
    _: KW_ONLY
    height: Annotated[
        float | None, Field(rules.HEIGHT, "Metres above the ground. When absent, nothing sees over it.")
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)
        _ = self._outline

    @cached_property
    def _outline(self) -> "Outline":
        return _read(self.outline, least_dimension=1)


@dataclass(frozen=True, kw_only=True)
class Site:
    """A point, a line or an area where sensors may be put."""

    id: Annotated[str | None, ID] = None
    x: Annotated[float | None, Field(rules.COORDINATE, "With y: a point.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "With x: a point.")] = None
    outline: Annotated[
        str | None, Field(rules.OUTLINE, "In place of x and y: WKT of points, lines or polygons.")
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)
        fields.both_or_neither(self.x, self.y)
        if (self.x is None) == (self.outline is None):
            found = "no place is" if self.x is None else "two places are"
            raise InputError(f"{found} given; expected either x and y, or an outline")
        if self.outline is not None:
            _ = self._outline

    @cached_property
    def _outline(self) -> "Outline":
        return _read(self.outline or f"POINT ({self.x!r} {self.y!r})", least_dimension=0)


@dataclass(frozen=True)
class KeepOut:
    """An area where no sensor is put. Its ground still counts."""

    outline: Annotated[str, Field(rules.OUTLINE, "WKT of polygons.")]

    def __post_init__(self) -> None:
        check_fields(self)
        _ = self._outline

    @cached_property
    def _outline(self) -> "Outline":
        return _read(self.outline, least_dimension=2)


Feature = Obstacle | Site | KeepOut


def feature_outline(feature: Feature) -> "Outline":
    """Its parsed shape, in the scenario's coordinates."""
    return feature._outline


def _read(text: str, least_dimension: int) -> "Outline":
    from sensordeploy.geometry.outline import read_outline

    return read_outline(text, least_dimension)
