"""How sensors report home: the radio, the bases where reports must arrive, and the relays in between."""

from dataclasses import dataclass
from typing import Annotated

from sensordeploy.model.sensor import ID, PINNED, Sensor
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, check_fields

_FREQUENCY = rules.number("megahertz from 30 to 6,000, such as 868, or 2400 for 2.4 GHz", 30, 6000)
_LINK_BUDGET = rules.number("decibels from 1 to 300: power plus gains less sensitivity, such as 137", 1, 300)
_MARGIN = rules.number("decibels from 0 to 100", 0, 100)
_ANTENNA = Field(rules.HEIGHT, "The height of its antenna above the ground, in metres.")


@dataclass(frozen=True, kw_only=True)
class Radio:
    """The radio that sensors, relays and bases share. A link holds if its loss is at most `most_loss`.

    Args:
        frequency: Megahertz, from 30 to 6,000.
        link_budget: Power plus antenna gains less the receiver's sensitivity, in decibels.
        margin: The decibels of the budget that are kept in reserve.
        hops: The most links from a sensor to a base. Without it, there is no limit.

    Raises:
        InputError: A value is out of range, or the margin takes up the whole budget.
    """

    frequency: Annotated[float, Field(_FREQUENCY, "The radio's frequency in MHz.")]
    link_budget: Annotated[float, Field(_LINK_BUDGET, "Power plus gains less sensitivity, in dB.")]
    margin: Annotated[float, Field(_MARGIN, "The dB of the link budget that are kept in reserve.")] = 15.0
    hops: Annotated[
        int | None, Field(rules.whole(1, limits.SITING_SENSORS), "The most links from a sensor to a base.")
    ] = None

    def __post_init__(self) -> None:
        check_fields(self)
        if self.margin >= self.link_budget:
            raise fields.wrong(
                "margin", self.margin, f"less than the linkBudget, which is {self.link_budget:g}"
            )

    @property
    def most_loss(self) -> float:
        """The greatest path loss, in decibels, at which a link holds."""
        return self.link_budget - self.margin


@dataclass(frozen=True, kw_only=True)
class Base:
    """A place where the sensors' reports must arrive. It may lie outside the zones.

    Args:
        x, y: Its position.
        height: The height of its antenna above the ground, in metres.

    Raises:
        InputError: A value is missing or out of range.
    """

    id: Annotated[str | None, ID] = None
    x: Annotated[float, Field(rules.COORDINATE, "Its position eastwards.")]
    y: Annotated[float, Field(rules.COORDINATE, "Its position northwards.")]
    height: Annotated[float, _ANTENNA] = 2.0

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True)
class Relay:
    """A repeater at hand, or `count` alike ones. It passes reports on, and senses nothing.

    Args:
        height: The height of its antenna above the ground, in metres.
        cost: What it costs to put one in place.
        x, y: Where it already stands. It then stays there, and costs nothing unless it is `pinned`.

    Raises:
        InputError: A value is out of range.
    """

    id: Annotated[str | None, ID] = None
    count: Annotated[
        int, Field(rules.whole(1, limits.RELAYS), "How many alike relays, named id-1, id-2 and so on.")
    ] = 1
    cost: Annotated[float, Field(rules.COST, "What one costs, in place. A standing relay is free.")] = 1.0
    height: Annotated[float, _ANTENNA] = 2.0
    x: Annotated[float | None, Field(rules.COORDINATE, "With y: it already stands there, and stays.")] = None
    y: Annotated[float | None, Field(rules.COORDINATE, "With x: it already stands there, and stays.")] = None
    pinned: Annotated[bool, PINNED] = False

    def __post_init__(self) -> None:
        check_fields(self)
        fields.both_or_neither(self.x, self.y)
        if self.pinned and self.x is None:
            raise fields.wrong("x", None, "x and y, where the pinned relay is to go")


Station = Sensor | Relay
"""Whatever sends reports towards a base."""
