"""Two plans side by side."""

from dataclasses import dataclass
from typing import Annotated

from sensordeploy.schema import rules
from sensordeploy.schema.declarations import Field

_COVERED_AREA = Field(rules.NUMBER, "Square metres that are sensed.")
_SHARE = Field(rules.NUMBER, "The covered share of the area, from 0 to 1.")


@dataclass(frozen=True, kw_only=True)
class ComparedZone:
    """How much of a zone one of the plans covers."""

    id: Annotated[str, Field(rules.TEXT, "The zone's id.")]
    area: Annotated[float, Field(rules.NUMBER, "Square metres, without the ground under obstacles.")]
    covered_area: Annotated[float, _COVERED_AREA]
    share: Annotated[float, _SHARE]


@dataclass(frozen=True, kw_only=True)
class ComparedPlan:
    """The figures of one of the plans."""

    id: Annotated[int | None, Field(rules.ID, "Its id, if it is stored.")] = None
    name: Annotated[str | None, Field(rules.TEXT, "What its author called it.")] = None
    author: Annotated[str | None, Field(rules.TEXT, "Who made it.")] = None
    cost: Annotated[float | None, Field(rules.NUMBER, "What it costs.")] = None
    assigned_count: Annotated[int, Field(rules.COUNT, "How many sensors it uses.")]
    zone_area: Annotated[float, Field(rules.NUMBER, "Square metres of all zones.")]
    covered_area: Annotated[float, _COVERED_AREA]
    share: Annotated[float, _SHARE]
    zones: Annotated[tuple[ComparedZone, ...], Field(rules.list_of(ComparedZone), "All, in input order.")]
    relay_count: Annotated[int | None, Field(rules.COUNT, "How many relays it uses, if it has a radio.")] = (
        None
    )


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Two plans side by side, and the ground that changes from the first to the second."""

    first: Annotated[ComparedPlan, Field(rules.one(ComparedPlan), "The plan to start from.")]
    second: Annotated[ComparedPlan, Field(rules.one(ComparedPlan), "The plan that is held against it.")]
    gained_area: Annotated[float, Field(rules.NUMBER, "Square metres that only the second covers.")]
    lost_area: Annotated[float, Field(rules.NUMBER, "Square metres that only the first covers.")]
