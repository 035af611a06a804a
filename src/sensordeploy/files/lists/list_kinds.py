"""The lists that files can hold. Their columns and flags follow from the declarations of their entries."""

import dataclasses
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.declarations import Declared, Unit, declared

POINTS, LINES, POLYGONS = 0, 1, 2
"""The dimension of each kind of geometry."""
CORNERS = ("xMin", "yMin", "xMax", "yMax")
_OFTEN_ABSENT = ("needs", "capabilities", "radius")
_STAND_INS = {"radius": "pixels"}
"""The fields that may be left out only where another is given."""


@dataclass(frozen=True)
class ListKind:
    """One kind of list that a scenario or a tasking holds, such as its zones."""

    whole: type
    """The class that holds the list: Scenario or Tasking."""
    name: str
    """The name of the list's field in that class."""
    noun: str
    dimensions: tuple[tuple[int, ...], ...]
    """The dimensions of geometry that fit the list, in tiers with the likeliest first."""
    needs_place: bool = True
    """Whether every entry needs a position or a shape."""

    @property
    def field(self) -> Declared:
        """The declaration of the list's field."""
        return declared(self.whole)[self.name]

    @cached_property
    def kind(self) -> type:
        """The class of the list's entries."""
        return cast("type", self.field.rule.type)

    @cached_property
    def fields(self) -> dict[str, Declared]:
        """The declarations of an entry's fields, by their names in files."""
        return {field.key: field for field in declared(self.kind).values()}

    @cached_property
    def required(self) -> list[str]:
        """The fields that have no default, beside the entry's place."""
        lacking = (
            field
            for key, field in self.fields.items()
            if field.default is dataclasses.MISSING or _STAND_INS.get(key) in self.fields
        )
        return [field.key for field in lacking if field.rule.unit is not Unit.COORDINATE]

    def absent(self, given: Container[str | None]) -> list[str]:
        """Return the required fields that are not given, and that follow from none that is."""
        return [key for key in self.required if key not in given and _STAND_INS.get(key) not in given]

    @cached_property
    def flagged(self) -> list[Declared]:
        """The fields that have a flag, which gives a value to the entries that lack one."""
        return [
            field
            for key, field in self.fields.items()
            if (field.revision > 1 or key in self.required or key in _OFTEN_ABSENT)
            and field.rule.unit is not Unit.COORDINATE
            and field.name not in declared(self.whole)
        ]


ZONES = ListKind(Scenario, "zones", "zone", ((POLYGONS,), (LINES, POINTS)))
SENSORS = ListKind(Scenario, "sensors", "sensor", ((POINTS,),), needs_place=False)
OBSTACLES = ListKind(Scenario, "obstacles", "obstacle", ((POLYGONS,), (LINES,)))
SITES = ListKind(Scenario, "sites", "site", ((POINTS,), (LINES, POLYGONS)))
KEEP_OUT = ListKind(Scenario, "keep_out", "keep-out area", ((POLYGONS,),))
BASES = ListKind(Scenario, "bases", "base", ((POINTS,),))
RELAYS = ListKind(Scenario, "relays", "relay", ((POINTS,),), needs_place=False)
MISSIONS = ListKind(Tasking, "missions", "mission", ((POINTS,),), needs_place=False)
DEPLOYED_SENSORS = ListKind(Tasking, "sensors", "sensor", ((POINTS,),), needs_place=False)

OF_SCENARIOS = (ZONES, SENSORS, OBSTACLES, SITES, KEEP_OUT, BASES, RELAYS)
OF_TASKINGS = (DEPLOYED_SENSORS, MISSIONS)
