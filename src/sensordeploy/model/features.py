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
    """A building or a wall, which blocks sight. The ground under it belongs to no zone.

    Args:
        outline: WKT or a shapely geometry: polygons for a building, or lines for a wall.
        height: Metres above the ground. Without it, nothing sees over the obstacle.

    Raises:
        InputError: The outline cannot be read, or the height is out of range.
    """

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
    """A point, a line or an area where new sensors may go.

    Args:
        x, y: A point.
        outline: In place of a point, WKT or a shapely geometry of any kind.

    Raises:
        InputError: The outline cannot be read, or the site has no place or two.
    """

    id: Annotated[str | None, ID] = None
    x: Annotated[float | None, Field(rules.COORDINATE, "With y: a point.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "With x: a point.")] = None
    outline: Annotated[
        str | None, Field(rules.OUTLINE, "In place of x and y: WKT of points, lines or polygons.")
    ] = None
    mount_cost: Annotated[
        float | None, Field(rules.COST, "What each place in use here costs, once.", revision=3)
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
    """An area where no new sensor may go. Its ground still has to be sensed.

    Args:
        outline: Polygons, as WKT or a shapely geometry.

    Raises:
        InputError: The outline cannot be read.
    """

    outline: Annotated[str, Field(rules.OUTLINE, "WKT of polygons.")]

    def __post_init__(self) -> None:
        check_fields(self)
        _ = self._outline

    @cached_property
    def _outline(self) -> "Outline":
        return _read(self.outline, least_dimension=2)


Feature = Obstacle | Site | KeepOut


def feature_outline(feature: Feature) -> "Outline":
    """Return the feature's parsed shape, in the scenario's coordinates."""
    return feature._outline


def _read(text: str, least_dimension: int) -> "Outline":
    from sensordeploy.geometry.outline import read_outline

    return read_outline(text, least_dimension)
