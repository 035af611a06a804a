"""The goals and options beyond the most area. Plans pass the checker, which measures them for itself."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sensordeploy import Scenario, Sensor, Zone, deploy
from tests.scenarios import box, placed

SQUARE = box("A", width=100)


pytestmark = pytest.mark.usefixtures("impatient")


def plan_for(zones, sensors, **options):
    return deploy(Scenario(zones, sensors, **{"layout": "cover", "time_limit": 600} | options))


def shares(plan):
    return [zone.covered_area / zone.area for zone in plan.zones]


def names(plan):
    return sorted(sensor.id.split("-")[0] for sensor in placed(plan))


def random_scenario(seed, **options):
    """Every goal and option at once, on ragged and overlapping zones."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def zone():
        points = shapely.points(random.uniform(0, 150, 2) + random.uniform(0, 50, (3, 2)))
        shape = shapely.union_all(shapely.buffer(points, 22, quad_segs=2))
        own = {
            "priority": pick(1, 1, 7),
            "target": pick(None, None, 0.4, 1),
            "redundancy": pick(None, None, 2),
        }
        return Zone(pick("A", "A", "V", "A/V"), outline=shape.wkt, **own)

    def sensor(**more):
        return Sensor(pick("A", "V", "A/V"), pick(12, 20, 45, 90), cost=pick(0, 1, 1, 2.5, 7), **more)

    masts = [sensor(x=x, y=y) for x, y in random.uniform(0, 200, (pick(0, 0, 2, 5), 2))]
    sensors = [sensor(count=pick(1, 3, 20)) for _ in range(pick(1, 2, 4))]
    asked = {
        "goal": pick("area", "cheapest", "cheapest", "fairest"),
        "target": pick(None, 0.3, 0.8),
        "budget": pick(None, None, 0, 6, 20),
        "redundancy": pick(1, 1, 3),
        "combine": pick(False, True),
        "every_zone": pick(None, False, True),
        "partial": pick(False, True, True),
    }
    zones = [zone() for _ in range(pick(1, 2, 4))]
    return Scenario(zones, masts + sensors, layout="cover", time_limit=0.1, seed=seed, **asked | options)


@pytest.mark.parametrize("seed", range(15))
def test_no_plan_beats_the_bounds_of_another(seed):
    scenario = random_scenario(seed, partial=True, every_zone=bool(seed % 2))
    plans = [deploy(replace(scenario, goal=goal)) for goal in ("cheapest", "area", "fairest")]
    assert max(plan.objective for plan in plans) <= plans[0].bound * (1 + 1e-9)

    # The targets that one plan happens to meet cost no more than it does.
    zones = [
        replace(zone, target=share) for zone, share in zip(scenario.zones, shares(plans[1]), strict=True)
    ]
    asked = replace(scenario, zones=zones, goal="cheapest", target=plans[1].covered_area / plans[1].zone_area)
    assert deploy(replace(asked, time_limit=0.01)).cost_bound <= plans[1].cost


def test_the_fewest_discs_cover_a_square():
    plan = plan_for([SQUARE], [Sensor("A", 32.95, count=100)], goal="cheapest")
    assert (plan.cost, plan.target_met, plan.stopped_by) == (5, True, "convergence")
    assert (plan.status, plan.cost_bound) == ("FEASIBLE", 3)


def test_a_target_that_whole_discs_reach_is_proved():
    plan = plan_for([SQUARE], [Sensor("A", 10, count=100, cost=2.5)], target=0.3)
    assert (plan.status, plan.stopped_by, plan.cost, plan.cost_bound) == ("OPTIMAL", "proof", 25, 25)


def test_a_target_of_nothing_needs_no_sensor():
    plan = plan_for([SQUARE], [Sensor("A", 10, count=9)], target=0)
    assert (plan.status, plan.cost, plan.target_met) == ("OPTIMAL", 0, True)


@pytest.mark.parametrize(("price", "bought"), [(3, ["large"]), (5, ["small"] * 4)])
def test_the_cheaper_kind_is_bought(price, bought):
    sensors = [Sensor("A", 75, id="large", cost=price, count=3), Sensor("A", 37, id="small", count=9)]
    assert names(plan_for([SQUARE], sensors, goal="cheapest")) == bought


def test_a_small_sensor_makes_up_what_is_left():
    sensors = [Sensor("A", 20, id="large", cost=3, count=9), Sensor("A", 10, id="small", count=9)]
    plan = plan_for([SQUARE], sensors, target=0.28)
    assert (names(plan), plan.status) == (["large", "large", "small"], "OPTIMAL")


def test_each_zone_gets_its_own_target_and_no_more():
    zones = [replace(SQUARE, target=0.25), box("A", 500, width=100, target=0.5), box("A", 1000, width=100)]
    plan = plan_for(zones, [Sensor("A", 15, count=50)])
    assert [round(zone.covered_area / (math.pi * 15**2)) for zone in plan.zones] == [4, 8, 0]
    assert plan.status == "OPTIMAL"


def test_an_overall_target_is_met_on_the_more_urgent_ground():
    plan = plan_for([SQUARE, box("A", 500, width=100, priority=3)], [Sensor("A", 10, count=50)], target=0.1)
    assert (plan.cost, plan.zones[0].covered_area) == (7, 0)


def test_a_target_is_met_on_the_exact_outline():
    disc = Zone("A", outline=shapely.Point(0, 0).buffer(50, quad_segs=300).wkt)
    plan = plan_for([disc], [Sensor("A", 25.3, count=20)], goal="cheapest")
    assert (plan.cost, plan.covered_area) == (7, plan.zone_area)


def test_standing_sensors_are_free():
    sensors = [Sensor("A", 60, x=0, y=50, cost=9), Sensor("A", 62, count=5)]
    plan = plan_for([SQUARE], sensors, goal="cheapest")
    assert (plan.status, plan.cost, len(placed(plan))) == ("OPTIMAL", 1, 2)


@pytest.mark.parametrize(
    ("sensors", "options", "cost", "reason"),
    [
        ([Sensor("A", 40, count=99), Sensor("V", 10, count=2)], {}, 6, "The stock held it back"),
        ([Sensor("A/V", 40, count=99)], {"budget": 3}, 3, "The budget of 3 held it back"),
        ([Sensor("A", 40, count=99)], {}, 4, "Unreachable ground held it back"),
        ([Sensor("A/V", 99, count=2)], {"redundancy": 3}, 0, "The stock held it back"),
    ],
)
def test_a_missed_target_says_why_and_wastes_nothing(sensors, options, cost, reason):
    plan = plan_for([SQUARE, box("V", 500, width=100)], sensors, target=0.9, **options)
    assert (plan.status, plan.target_met, plan.cost) == ("FEASIBLE", False, cost)
    assert reason in " ".join(plan.notes)


def test_a_budget_buys_the_most_ground():
    sensors = [Sensor("A", 30, id="dear", cost=10, count=9), Sensor("A", 20, id="cheap", cost=3, count=9)]
    plan = plan_for([box("A", width=300)], sensors, budget=12)
    assert (plan.status, names(plan)) == ("OPTIMAL", ["cheap"] * 4)


def test_a_budget_is_shared_between_needs():
    sensors = [Sensor("A", 80, id="mic", count=9), Sensor("V", 20, id="camera", count=9)]
    plan = plan_for([SQUARE, box("V", 500, width=100)], sensors, budget=3, every_zone=False)
    assert names(plan) == ["camera", "camera", "mic"]


def test_a_budget_too_small_for_the_rule_is_explained():
    zones = [SQUARE, box("A", 500, width=100, priority=2), box("A", 1000, width=100)]
    sensors = [Sensor("A", 20, cost=2, count=2), Sensor("A", 20, cost=5)]
    refusal, partial = (plan_for(zones, sensors, budget=3, partial=each) for each in (False, True))
    assert refusal.status == "INFEASIBLE"
    assert refusal.notes[0] == "A sensor for each zone costs at least 9, but the budget is 3."
    assert [sensor.zone for sensor in placed(partial)] == ["1"]


def test_fairest_evens_out_the_shares():
    zones = [box("A", width=100, priority=9), box("A", 500, 0, 200, 100), box("A", 1000, 0, 300, 100)]
    plan = plan_for(zones, [Sensor("A", 15, count=12)], goal="fairest")
    assert shares(plan) == pytest.approx([2 * math.pi * 15**2 / 1e4] * 3)


def test_fairest_goes_on_past_a_zone_that_cannot_be_helped():
    zones = [box("V", -2000, width=900), box("I", -500), SQUARE, box("A", 500, 0, 300, 100)]
    plan = plan_for(zones, [Sensor("V", 10), Sensor("A", 20, count=8)], goal="fairest")
    assert shares(plan)[2:] == pytest.approx([2 * math.pi * 20**2 / 1e4] * 2)


def test_fairest_shares_one_disc_between_neighbours():
    plan = plan_for([SQUARE, box("A", 100, 0, 300, 100)], [Sensor("A", 30)], goal="fairest")
    assert shares(plan) == pytest.approx([math.pi * 30**2 / 4e4] * 2, rel=0.02)


def test_redundancy_counts_only_ground_that_enough_sensors_sense():
    plan = plan_for([box("A", width=300)], [Sensor("A", 20, count=7)], redundancy=3)
    assert (plan.covered_area, plan.cost) == (pytest.approx(2 * math.pi * 20**2), 6)
    assert "--spacing" in plan.notes[0]


def test_redundancy_is_set_by_zone():
    zones = [SQUARE, box("A", 500, width=100, redundancy=3)]
    plan = plan_for(zones, [Sensor("A", 37, count=50)], goal="cheapest")
    assert [[sensor.zone for sensor in placed(plan)].count(zone) for zone in "01"] == [4, 12]


def test_a_standing_sensor_is_one_of_those_that_redundancy_asks_for():
    sensors = [Sensor("A", 200, x=-50, y=50), Sensor("A", 37, count=50)]
    assert plan_for([SQUARE], sensors, goal="cheapest", redundancy=2).cost == 4


def test_a_microphone_and_a_camera_combine():
    zones, sensors = [box("A/V", width=300)], [Sensor("A", 40), Sensor("V", 25)]
    refusal, plan = (plan_for(zones, sensors, combine=each) for each in (False, True))
    assert refusal.status == "INFEASIBLE"
    assert "--combine" in refusal.notes[1]
    assert (plan.status, plan.covered_area) == ("OPTIMAL", pytest.approx(math.pi * 25**2))
    assert [sensor.enabled for sensor in plan.sensors] == [("AUDIO",), ("VIDEO",)]


def test_the_cheapest_combination_has_no_more_of_either_than_it_needs():
    sensors = [Sensor("A", 80, id="mic", count=20), Sensor("V", 37, id="camera", count=20)]
    plan = plan_for([box("A/V", width=100)], sensors, goal="cheapest", combine=True)
    assert names(plan) == ["camera"] * 4 + ["mic"]


def test_a_budget_buys_both_halves_of_a_combination():
    sensors = [Sensor("A", 60, id="mic", count=20), Sensor("V", 20, id="camera", count=20)]
    plan = plan_for([box("A/V", width=400)], sensors, budget=4, combine=True)
    assert names(plan) == ["camera"] * 3 + ["mic"]
    assert plan.covered_area == pytest.approx(3 * math.pi * 20**2)


@pytest.mark.parametrize(("every_zone", "count"), [(False, 1), (True, 2)])
def test_one_sensor_may_serve_two_zones_only_without_the_rule(every_zone, count):
    plan = plan_for(
        [box("A"), box("A", 64)], [Sensor("A", 99, count=5)], goal="cheapest", every_zone=every_zone
    )
    assert (plan.status, plan.cost) == ("OPTIMAL", count)
