"""A sensor at hand, or several alike."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated, ClassVar, cast

from sensordeploy.model.optics import LEVELS, PIXELS, picture_size, range_at, vertical_view_of
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, check_fields

ID = Field(rules.NAME, "Any text, unique in its list. When absent, the position counted from 0.")
CAPABILITIES = Field(rules.CAPABILITIES, "What it can sense, such as AUDIO or A/V.")
RADIUS = Field(rules.LENGTH, "How far it senses, in metres.")
PINNED = Field(rules.FLAG, "With x and y: it is still to be put there, so it is paid for.", revision=3)
_FROM_PIXELS = cast("float", None)
"""The radius that is not given. No sensor that has been made keeps it.

The WSDL still requires the element. If it were optional, stubs made afresh would give it another type.
"""


@dataclass(frozen=True)
class Sensor:
    """A sensor at hand, or `count` alike ones.

    Each further field is described where it is declared.

    Args:
        capabilities: What it can sense, as a list or as one string such as "AUDIO/VIDEO".
        radius: How far it senses, in metres. With `pixels`, the default is the range at 25 pixels a metre.
        x, y: Where it already stands. It then stays there, and costs nothing.
        height: Metres above the ground.
        field_of_view: The angle that it senses, in degrees.
        heading: Where it looks, in degrees clockwise from true north. Without it, the planner chooses.
        cost: What it costs to put one in place.
        pixels: The pixels across a camera's picture, which decide how far it shows a zone's `detail`.
            Text such as "2688x1520" also gives a missing `vertical_view`, in proportion.
        vertical_view: The angle from the top of its view to the bottom. Without it, there is no limit.
        tilt: Degrees below level. Without it, the planner chooses.

    Raises:
        InputError: A value is out of range.

    Example:
        >>> Sensor("A/V", radius=50, count=3).capabilities
        ('AUDIO', 'VIDEO')
    """

    id: Annotated[str | None, ID] = field(default=None, kw_only=True)
    capabilities: Annotated[Sequence[str], CAPABILITIES]
    radius: Annotated[
        float,
        Field(rules.LENGTH, "How far it senses, in metres. With pixels it may be left out.", required=True),
    ] = _FROM_PIXELS
    _: KW_ONLY
    count: Annotated[
        int, Field(rules.whole(1, limits.SENSORS), "How many alike sensors, named id-1, id-2 and so on.")
    ] = 1
    value: Annotated[float, Field(rules.WEIGHT, "The sensor's weight, above 0.")] = 1.0
    x: Annotated[float | None, Field(rules.COORDINATE, "With y: it already stands there, and stays.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "With x: it already stands there, and stays.")] = None
    height: Annotated[float, Field(rules.HEIGHT, "Metres above the ground.", revision=2)] = 2.0
    field_of_view: Annotated[
        float, Field(rules.FIELD_OF_VIEW, "The angle that it senses, in degrees.", revision=2)
    ] = 360.0
    heading: Annotated[
        float | None,
        Field(rules.HEADING, "Degrees clockwise from true north. When absent, it is chosen.", revision=2),
    ] = None
    cost: Annotated[
        float, Field(rules.COST, "What one costs, in place. A standing sensor is free.", revision=2)
    ] = 1.0

    pixels: Annotated[
        int | None,
        Field(PIXELS, "The pixels across its picture, such as 2688.", revision=3),
    ] = None
    vertical_view: Annotated[
        float | None, Field(rules.VERTICAL_VIEW, "The angle that it senses up and down.", revision=3)
    ] = None
    tilt: Annotated[
        float | None, Field(rules.TILT, "Degrees below level. When absent, it is chosen.", revision=3)
    ] = None
    pinned: Annotated[bool, PINNED] = False
    repeats: Annotated[bool, Field(rules.FLAG, "It passes on others' reports, as in a mesh.", revision=3)] = (
        False
    )

    _often_alike: ClassVar[bool] = True
    """A stock repeats a few kinds under many ids, so each kind is checked once."""

    def __post_init__(self) -> None:
        size = picture_size(self.pixels)
        check_fields(self)
        if size and self.vertical_view is None:
            object.__setattr__(self, "vertical_view", vertical_view_of(size, self.field_of_view))
        if self.radius is _FROM_PIXELS:
            object.__setattr__(self, "radius", self._detection_range())
        fields.both_or_neither(self.x, self.y)
        if self.pinned and self.x is None:
            raise fields.wrong("x", None, "x and y, where the pinned sensor is to go")

    def _detection_range(self) -> float:
        if self.pixels is None:
            raise fields.wrong(
                "radius", None, "a number of metres above 0 and at most 1e8, or a camera's pixels"
            )
        return range_at(LEVELS["detect"], self.pixels, self.field_of_view)
