"""A field that is newly declared is neither ignored by a layout nor lost among alike sensors."""

from dataclasses import dataclass
from typing import Annotated

import pytest

from sensordeploy import InputError, Scenario, Sensor, Site, Zone
from sensordeploy.deployment.honoured import HONOURED
from sensordeploy.deployment.layout import choose_layout
from sensordeploy.deployment.likeness import likeness
from sensordeploy.schema import rules
from sensordeploy.schema.declarations import Field, declared


def with_glow(kind):
    @dataclass(frozen=True, kw_only=True)
    class Glowing(kind):
        glow: Annotated[float | None, Field(rules.LENGTH, "Made up.", revision=3)] = None

    return Glowing


def scenario_with_glow(kind, glow, **options):
    zones = [Zone("A", x_min=0, y_min=0, x_max=8, y_max=8)]
    if kind is Scenario:
        return with_glow(Scenario)(zones, [Sensor("A", 4)], glow=glow, **options)
    scenario = Scenario(zones, [Sensor("A", 4)], sites=[Site(x=1, y=1)] if kind is Site else [], **options)
    # A scenario rebuilds its entries as the declared class, so the made-up one is put in afterwards.
    name = {Zone: "zones", Sensor: "sensors", Site: "sites"}[kind]
    entry = getattr(scenario, name)[0]
    values = {field: getattr(entry, field) for field in declared(kind)}
    vars(scenario)[name] = (with_glow(kind)(glow=glow, **values),)
    return scenario


@pytest.mark.parametrize("layout", ["auto", "grid", "cover", "siting"])
@pytest.mark.parametrize(
    ("kind", "stated"),
    [
        (Scenario, "glow is given"),
        (Zone, r"zones\[0\] has a glow"),
        (Sensor, r"sensors\[0\] has a glow"),
        (Site, r"sites\[0\] has a glow"),
    ],
)
def test_an_unlisted_field_is_refused(kind, stated, layout):
    with pytest.raises(InputError, match=f"{stated}, which no layout can honour"):
        choose_layout(scenario_with_glow(kind, 3, layout=layout))


@pytest.mark.parametrize("kind", [Scenario, Zone, Sensor])
def test_a_new_field_leads_to_the_layout_that_lists_it(kind, monkeypatch):
    monkeypatch.setitem(HONOURED["siting"], kind, HONOURED["siting"][kind] | {"glow"})
    assert choose_layout(scenario_with_glow(kind, None)) == "grid"
    assert choose_layout(scenario_with_glow(kind, 3)) == "siting"
    with pytest.raises(InputError, match=r"glow.*which that layout cannot honour; expected siting or auto"):
        choose_layout(scenario_with_glow(kind, 3, layout="cover"))


def test_every_listed_field_is_declared():
    for names_by_kind in HONOURED.values():
        for kind, names in names_by_kind.items():
            assert names <= set(declared(kind))


def test_a_new_field_tells_sensors_apart():
    glowing = with_glow(Sensor)
    assert likeness(glowing("A", 4, glow=1)) != likeness(glowing("A", 4, glow=2))
    assert likeness(glowing("A", 4, glow=1)) == likeness(glowing("A", 4, glow=1, id="b", count=2, value=3))
