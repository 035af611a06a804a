"""Impossible requests, which both layouts answer alike."""

from dataclasses import replace

import pytest

from sensordeploy import Scenario, Sensor, deploy
from tests.scenarios import box, placed

pytestmark = pytest.mark.parametrize("layout", ["grid", "cover"])


def zones(*needs, **more):
    return [box(each, 100 * number, width=16, id=f"z{number}", **more) for number, each in enumerate(needs)]


@pytest.mark.parametrize(
    ("needs", "sensors", "reason"),
    [
        (
            ["V", "V", "V", "A"],
            ["V", "V", "A", "A"],
            "3 zones need VIDEO (z0, z1, z2), but only 2 sensors have it",
        ),
        (["A", "V"], ["A/V", "I"], "2 zones need AUDIO (z0) or VIDEO (z1), but only 1 sensor has it"),
        (["A", "SEISMIC"], ["A", "A"], "1 zone needs SEISMIC (z1), but no sensor has it"),
        (["A"], [], "1 zone needs AUDIO (z0), but no sensor has it"),
    ],
)
def test_the_reason_names_the_zones_that_compete(layout, needs, sensors, reason):
    plan = deploy(Scenario(zones(*needs), [Sensor(each, 8) for each in sensors], layout=layout))
    assert (plan.status, placed(plan)) == ("INFEASIBLE", [])
    assert plan.notes[0].startswith(reason)


def test_partial_serves_as_many_as_it_can_and_the_urgent_first(layout):
    ground = [*zones("A", "V", "V", "I"), box("V", -100, width=16, id="urgent", priority=3)]
    plan = deploy(Scenario(ground, [Sensor("A/V", 8), Sensor("V", 8)], layout=layout, partial=True))
    served = {sensor.zone for sensor in placed(plan)}
    assert len(served) == 2
    assert "urgent" in served
    assert (
        f"3 zones left empty: {', '.join(zone.id for zone in ground if zone.id not in served)}." in plan.notes
    )


def test_partial_with_nothing_to_serve_is_an_empty_plan(layout):
    plan = deploy(Scenario(zones("A"), [], layout=layout, partial=True))
    assert (plan.status, plan.objective, plan.covered_area) == ("OPTIMAL", 0, 0)


def test_the_options_that_the_verdict_names_give_a_plan(layout):
    scenario = Scenario(zones("A", "A"), [Sensor("A", 8)], layout=layout)
    assert all(option in deploy(scenario).notes[-1] for option in ("--no-every-zone", "--partial"))
    assert deploy(replace(scenario, every_zone=False)).has_plan
    assert deploy(replace(scenario, partial=True)).has_plan
