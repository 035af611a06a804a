"""A piece of ground and what must be sensed on it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, cast

from sensordeploy.model.optics import DETAIL
from sensordeploy.model.sensor import ID
from sensordeploy.schema import fields, rules
from sensordeploy.schema.declarations import Field, check_fields
from sensordeploy.schema.errors import InputError

if TYPE_CHECKING:
    from sensordeploy.geometry.outline import Outline


@dataclass(frozen=True)
class Zone:
    """A piece of ground and what must be sensed on it.

    Each further field is described where it is declared.

    Args:
        needs: The capabilities that it needs, as a list or as one string such as "AUDIO/VIDEO".
        x_min, y_min, x_max, y_max: The edges of a rectangle.
        outline: In place of a rectangle, WKT or a shapely geometry.
        width: Makes a zone of an outline that is a line or a point.
        priority: The weight of the zone's ground against other zones'.
        target: The share of the zone that must be covered.

    Raises:
        InputError: A value is out of range, or the zone has no shape or two.

    Example:
        >>> Zone("V", outline="LINESTRING (0 0, 100 0)", width=8).needs
        ('VIDEO',)
    """

    id: Annotated[str | None, ID] = field(default=None, kw_only=True)
    needs: Annotated[
        Sequence[str], Field(rules.CAPABILITIES, "What must be sensed there, such as VIDEO or A/V.")
    ]
    _: KW_ONLY
    x_min: Annotated[float | None, Field(rules.COORDINATE, "The west edge of a rectangle.")] = None
    y_min: Annotated[float | None, Field(rules.COORDINATE, "The south edge of a rectangle.")] = None
    x_max: Annotated[float | None, Field(rules.COORDINATE, "The east edge of a rectangle.")] = None
    y_max: Annotated[float | None, Field(rules.COORDINATE, "The north edge of a rectangle.")] = None
    outline: Annotated[
        str | None,
        Field(rules.OUTLINE, "In place of a rectangle: WKT of polygons, or with width of lines or points."),
    ] = None
    priority: Annotated[float, Field(rules.WEIGHT, "The zone's weight, above 0.")] = 1.0
    width: Annotated[
        float | None,
        Field(rules.LENGTH, "Widens a line or a point to a zone this many metres across.", revision=2),
    ] = None
    target: Annotated[
        float | None, Field(rules.SHARE, "The share of this zone to cover, from 0 to 1.", revision=2)
    ] = None
    redundancy: Annotated[
        int | None, Field(rules.REDUNDANCY, "How many sensors must sense a point of this zone.", revision=2)
    ] = None

    detail: Annotated[
        float | None,
        Field(DETAIL, "Pixels a metre, or detect, observe, recognise or identify.", revision=3),
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)
        has_corners = any(each is not None for each in (self.x_min, self.y_min, self.x_max, self.y_max))
        if has_corners == (self.outline is not None):
            found = "two shapes are" if has_corners else "no shape is"
            raise InputError(f"{found} given; expected either xMin, yMin, xMax and yMax, or an outline")
        if has_corners:
            fields.span("x", self.x_min, self.x_max)
            fields.span("y", self.y_min, self.y_max)
        else:
            _ = self._outline

    @cached_property
    def _outline(self) -> "Outline":
        from sensordeploy.geometry.outline import read_outline

        if self.width is None:
            return read_outline(self.outline, cure="give the zone a width, as with --width 40")
        return read_outline(self.outline, least_dimension=0)


def outline_of(zone: Zone) -> "Outline":
    """Return the parsed outline of a zone that has one."""
    return zone._outline


def corners(zone: Zone) -> tuple[float, float, float, float]:
    """Return xMin, yMin, xMax and yMax of a zone that is a rectangle."""
    return cast("tuple[float, float, float, float]", (zone.x_min, zone.y_min, zone.x_max, zone.y_max))
