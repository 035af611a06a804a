import itertools
import math
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scripts.benchmarks.grid import scenario as seeded
from scripts.benchmarks.per_sensor_model import solve_per_sensor
from sensordeploy import Scenario, Sensor, deploy
from sensordeploy.deployment.examples import EXAMPLES
from tests.scenarios import box, covered_by_shapely, placed

KINDS = st.sampled_from([["AUDIO"], ["AUDIO"], ["VIDEO"], ["AUDIO", "VIDEO"]])
WEIGHTS = st.sampled_from([1, 1, 1, 2, 0.1, 2.5])
SIDES = st.sampled_from([3, 4, 7.5, 8, 12, 16, 17, 22])


@st.composite
def small_scenarios(draw):
    shapes = draw(
        st.lists(st.tuples(KINDS, SIDES, SIDES, WEIGHTS, st.integers(1, 2)), min_size=1, max_size=3)
    )
    alike = [shape[:-1] for shape in shapes for _ in range(shape[-1])]
    zones = [
        {
            "needs": needs,
            "xMin": 30 * n - 7,
            "yMin": -3,
            "xMax": 30 * n - 7 + w,
            "yMax": h - 3,
            "priority": weight,
        }
        for n, (needs, w, h, weight) in enumerate(alike)
    ]
    fields = {"capabilities": KINDS, "radius": st.sampled_from([1, 2, 4, 8]), "count": st.integers(1, 4)}
    sensors = st.lists(st.fixed_dictionaries(fields | {"value": WEIGHTS}), min_size=2, max_size=6)
    return {"zones": zones, "sensors": draw(sensors)}


def assert_squares_fit(plan):
    zones = {zone.id: zone for zone in plan.zones}
    for each in placed(plan):
        zone = zones[each.zone]
        assert zone.x_min + each.radius <= each.x <= zone.x_max - each.radius
        assert zone.y_min + each.radius <= each.y <= zone.y_max - each.radius
    for one, other in itertools.combinations(placed(plan), 2):
        assert max(abs(one.x - other.x), abs(one.y - other.y)) >= one.radius + other.radius


def test_the_easy_case():
    assert [(each.x, each.y, each.enabled) for each in deploy(EXAMPLES["easy"]()).sensors] == [
        (-32, 32, ("AUDIO",)),
        (None, None, None),
        (32, 32, ("VIDEO",)),
    ]


def test_the_impossible_case():
    plan = deploy(EXAMPLES["impossible"]())
    assert plan.status == "INFEASIBLE"
    assert plan.notes[0] == "3 zones need VIDEO (north, bridge, mill), but only 2 sensors have it and fit."


@pytest.mark.parametrize(
    ("name", "sensors", "objective"), [("base", 9, 86_007), ("fewer-av", 6, 73_722), ("doubled", 9, 344_055)]
)
def test_the_larger_cases(name, sensors, objective):
    plan = deploy(EXAMPLES[name]())
    assert (plan.status, len(placed(plan)), plan.objective, plan.bound) == (
        "OPTIMAL",
        sensors,
        objective,
        objective,
    )


@given(small_scenarios())
def test_the_objective_is_that_of_the_per_sensor_model(record):
    plan, peer = deploy(Scenario(**record)), solve_per_sensor(record, 60)
    assert plan.status == peer.status
    if plan.has_plan:
        assert plan.objective == pytest.approx(peer.objective)
        assert_squares_fit(plan)


@given(small_scenarios())
def test_partial_is_best_among_plans_that_serve_the_most_zones(record):
    plan = deploy(Scenario(**record, partial=True))
    served = len({sensor.zone for sensor in placed(plan)})
    assert solve_per_sensor(record, 60, served + 1).status == "INFEASIBLE"
    assert plan.objective == pytest.approx(solve_per_sensor(record, 60, served).objective)
    assert_squares_fit(plan)


@given(small_scenarios())
def test_out_of_time_there_is_still_a_plan_and_a_true_bound(record):
    hurried, best = (deploy(Scenario(**record, partial=True, time_limit=limit)) for limit in (1e-9, 60))
    assert hurried.objective <= best.objective + 1e-6 <= hurried.bound + 2e-6
    assert_squares_fit(hurried)


def test_alike_zones_share_evenly():
    plan = deploy(Scenario([box("A", 64 * n) for n in range(4)], [Sensor("A", 8, count=12)]))
    assert set(Counter(sensor.zone for sensor in plan.sensors).values()) == {3}


def test_a_tiny_sensor_in_a_huge_zone():
    plan = deploy(Scenario([box("A", -1e8, -1e8, 2e8)], [Sensor("A", 1, count=3), Sensor("A", 2**20)]))
    assert (plan.status, len(placed(plan))) == ("OPTIMAL", 4)
    assert_squares_fit(plan)


def test_decimal_corners_lose_no_square():
    assert deploy(Scenario([box("A", 0.1, 0.7)], [Sensor("A", 32)])).status == "OPTIMAL"


def test_a_large_scenario_is_proved_and_repeats_itself():
    scenario = Scenario(**seeded(5000, 500))
    plan = deploy(scenario)
    assert plan.status == "OPTIMAL"
    assert deploy(scenario) == plan


def test_forced_grid_turns_radii_down_and_says_so():
    plan = deploy(Scenario([box("A")], [Sensor("A", 45)], layout="grid"))
    assert (plan.sensors[0].radius, plan.covered_area) == (32, math.pi * 32**2)
    assert plan.notes == ("The grid layout turned radii down to a power of two: 45 m to 32 m.",)


def test_only_usable_spare_sensors_suggest_the_cover_layout():
    scenario = Scenario([box("A")], [Sensor("A", 32), Sensor("V", 32)])
    assert deploy(scenario).notes == ()
    assert "--layout cover" in deploy(replace(scenario, sensors=[Sensor("A", 32, count=2)])).notes[0]


def test_overlapping_zones_count_each_others_discs():
    plan = deploy(Scenario([box("A"), box("A/V", 20, 10)], [Sensor("A", 32), Sensor("A/V", 16, count=3)]))
    expected = covered_by_shapely(plan.zones, placed(plan))
    assert [zone.covered_area for zone in plan.zones] == pytest.approx(expected, rel=1e-5)
