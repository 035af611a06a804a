"""Which fields of a scenario each layout honours.

A layout honours a field if it obeys it, or if the field can make no difference there, as a mast's height
makes none on flat, open ground. A field that is not listed here must keep its default. So a newly declared
field is refused by every layout until someone teaches one of them and lists it. A layout may still refuse
some values of a listed field: see `layout.py`.
"""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from sensordeploy.model.features import KeepOut, Obstacle, Site
from sensordeploy.model.radio import Base, Relay
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone
from sensordeploy.schema.declarations import Declared, declared

_FieldNames = dict[type, set[str]]


def _extended(names: _FieldNames, more: dict[type, str]) -> _FieldNames:
    return names | {kind: names.get(kind, set()) | set(text.split()) for kind, text in more.items()}


_GRID = _extended(
    {},
    {
        Scenario: (
            "zones sensors layout time_limit partial seed target_height line_of_sight goal target every_zone "
            "redundancy dry_run if_current name author draft"
        ),
        Zone: "id needs x_min y_min x_max y_max priority width target redundancy",
        Sensor: "id capabilities radius count value height heading cost repeats",
    },
)
_COVER = _extended(_GRID, {Scenario: "crs budget combine", Zone: "outline", Sensor: "x y pinned"})
_SITING = _extended(
    _COVER,
    {
        Scenario: (
            "elevation surface obstacles sites keep_out spacing stand_off site_width max_slope mount_cost "
            "radio bases relays"
        ),
        Zone: "detail",
        Sensor: "field_of_view pixels vertical_view tilt",
        Site: "id x y outline mount_cost",
        Obstacle: "outline height",
        KeepOut: "outline",
        Base: "id x y height",
        Relay: "id count cost height x y pinned",
    },
)

HONOURED: dict[str, _FieldNames] = {"grid": _GRID, "cover": _COVER, "siting": _SITING}
"""The Python names of the fields that each layout honours, by class."""


class GivenField(NamedTuple):
    """A field that has been given a value other than its default."""

    field: Declared
    entry: str | None = None
    """The entry of a list that holds the field, such as `sensors[3]`. None stands for the scenario itself."""


def unhonoured_fields(scenario: Scenario, layout: str) -> Iterator[GivenField]:
    """Yield the fields that are given but that the layout does not honour, the scenario's own first."""
    honoured = HONOURED[layout]
    fields = declared(type(scenario)).values()
    for field in fields:
        if field.name not in honoured[Scenario] and getattr(scenario, field.name) != field.default:
            yield GivenField(field)
    for field in fields:
        if field.name in honoured[Scenario] and field.rule.most > 1 and isinstance(field.rule.type, type):
            names = honoured.get(field.rule.type, set())
            yield from _unhonoured_in_list(field.key, getattr(scenario, field.name), names)


def _unhonoured_in_list(key: str, entries: Sequence[Any], honoured: set[str]) -> Iterator[GivenField]:
    if not entries:
        return
    # One pass for each field is far quicker, on a large stock, than a loop over the fields of each entry.
    for field in declared(type(entries[0])).values():
        if field.name in honoured:
            continue
        values = list(map(attrgetter(field.name), entries))
        if values.count(field.default) < len(values):
            index = next(index for index, value in enumerate(values) if value != field.default)
            yield GivenField(field, f"{key}[{index}]")
