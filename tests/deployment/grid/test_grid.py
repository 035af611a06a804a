import itertools
import math
import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scripts.benchmarks.grid import scenario as seeded
from scripts.benchmarks.per_sensor_model import solve_per_sensor
from sensordeploy import Scenario, Sensor, deploy
from sensordeploy.deployment.grid import parts, solve
from sensordeploy.deployment.grid.parameters import PARAMETERS
from sensordeploy.examples.catalogue import EXAMPLES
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


def charge_for(record):
    """1, unless some sensor would gain no more than that in some zone."""
    least = min(
        (
            zone["priority"] * sensor["value"] * (2 * sensor["radius"]) ** 2
            for zone, sensor in itertools.product(record["zones"], record["sensors"])
            if set(zone["needs"]) <= set(sensor["capabilities"])
            and 2 * sensor["radius"] <= min(zone["xMax"] - zone["xMin"], zone["yMax"] - zone["yMin"])
        ),
        default=2,
    )
    return 1 if least > 1 else 10 ** math.floor(math.log10(least / 100) + 1e-9)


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
    plan, peer = deploy(Scenario(**record)), solve_per_sensor(record, 60, charge=charge_for(record))
    assert plan.status == peer.status
    if plan.has_plan:
        assert plan.objective == pytest.approx(peer.objective)
        assert_squares_fit(plan)


@given(small_scenarios())
def test_partial_is_best_among_plans_that_serve_the_most_zones(record):
    plan = deploy(Scenario(**record, partial=True))
    served = len({sensor.zone for sensor in placed(plan)})
    assert solve_per_sensor(record, 60, served + 1).status == "INFEASIBLE"
    assert plan.objective == pytest.approx(solve_per_sensor(record, 60, served, charge_for(record)).objective)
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


def test_a_verdict_that_holds_only_for_the_grid_says_so():
    too_large = Scenario([box("A", width=50)], [Sensor("A", 32, count=2)])
    too_few = replace(too_large, zones=[box("A", 100 * n, width=50) for n in range(3)])
    crowded = Scenario([box("A", width=50)], [Sensor("A", 16, count=9)])
    assert [deploy(each).status for each in (too_large, too_few, crowded)] == ["INFEASIBLE"] * 2 + ["OPTIMAL"]
    assert "only for the grid" in deploy(too_large).notes[1]
    assert "--layout cover has a plan" in deploy(too_large).notes[1]
    assert "--layout cover" not in " ".join(deploy(too_few).notes)
    assert deploy(crowded).notes[-1].startswith("OPTIMAL holds only for the grid")
    assert "--layout cover covers more" in deploy(crowded).notes[-1]


@settings(max_examples=30)
@given(small_scenarios())
def test_without_the_rule_no_zone_need_be_served(record):
    plan = deploy(Scenario(**record, every_zone=False))
    assert (plan.layout, plan.status) == ("grid", "OPTIMAL")
    assert plan.objective == pytest.approx(solve_per_sensor(record, 60, 0, charge_for(record)).objective)


@pytest.mark.parametrize("priority", [1e-2, 1e-7, 1e-200])
def test_the_count_of_sensors_only_breaks_ties(priority):
    sensors = [Sensor("A", 2, count=40), Sensor("A", 4, count=3)]
    plan = deploy(Scenario([box("A", width=16, priority=priority)], sensors))
    assert (plan.status, len(placed(plan))) == ("OPTIMAL", 7)
    assert plan.objective == pytest.approx(256 * priority, rel=0.01, abs=0)


@pytest.mark.parametrize("heavy", [1e6, 1e13, 1e15])
def test_a_light_zone_is_not_lost_in_rounding(heavy):
    zones = [box("A", width=4096, priority=heavy), box("V", 5000, width=48, priority=0.7)]
    sensors = [
        Sensor("A", 1024, count=4),
        Sensor("A/V", 8, count=3, value=2),
        Sensor("V", 16),
        Sensor("V", 4, count=9),
    ]
    plan = deploy(Scenario(zones, sensors))
    assert (plan.status, len(placed(plan))) == ("OPTIMAL", 4 + 3 + 1 + 8)


def test_weights_that_rounding_mixes_up_are_not_called_optimal():
    zones = [box("A", 5000 * n, width=2048, priority=1e14 * math.sqrt(2 + n)) for n in range(2)]
    plan = deploy(
        Scenario([*zones, box("V", -99, width=8)], [Sensor("A", 1024, count=2), Sensor("V", 1, count=16)])
    )
    assert len(placed(plan)) == 18
    assert (plan.status, plan.stopped_by) == ("FEASIBLE", "convergence")


def all_different(zones, sensors):
    draw = random.Random(0)
    kinds = ["A", "V", "A/V"]
    return Scenario(
        [
            box(draw.choice(kinds), 200 * n, width=draw.choice([32, 48, 64]), priority=1 + n)
            for n in range(zones)
        ],
        [Sensor(draw.choice(kinds), draw.choice([4, 8, 16]), value=1 + n / 8) for n in range(sensors)],
        time_limit=600,
    )


@pytest.mark.parametrize("options", [{}, {"every_zone": False}])
def test_a_model_too_large_to_solve_whole_is_solved_in_parts(options, monkeypatch):
    scenario = replace(all_different(12, 40), **options)
    best, greedy = deploy(scenario), deploy(replace(scenario, time_limit=1e-9))
    small = replace(PARAMETERS, most_pairs=0, part_zones=5, part_sensors=14, patience=20)
    monkeypatch.setattr(solve, "PARAMETERS", small)
    monkeypatch.setattr(parts, "PARAMETERS", small)
    plan = deploy(scenario)
    assert (best.stopped_by, greedy.stopped_by, plan.stopped_by) == ("proof", "timeLimit", "convergence")
    assert best.objective - plan.objective < (best.objective - greedy.objective) / 4
    assert plan.objective <= best.objective <= plan.bound
    assert plan.notes[0].startswith("The search found nothing better before the plan was proved best")
    assert greedy.notes[0].startswith("Time ran out")
    assert_squares_fit(plan)
