"""What a plan claims is true: INFEASIBLE, OPTIMAL, the bounds, and why a target is missed."""

from dataclasses import replace

import numpy as np
import pytest

from sensordeploy import Scenario, Sensor, Site, Status, Zone, deploy
from tests.everyday.brute_force import ERROR, tiny_scenario, witnesses


def areas_of(scenario):
    return np.array([(zone.x_max - zone.x_min) * (zone.y_max - zone.y_min) for zone in scenario.zones])


def surely_meets_targets(scenario, shares):
    """Whether the targets are met with the lattice's error to spare. No such doubt allows for 100%."""
    zone_targets = [zone.target or 0 for zone in scenario.zones]
    asks_for_all = scenario.goal == "cheapest" and not scenario.target and not any(zone_targets)
    least = np.maximum(shares - ERROR, 0)
    overall = np.average(least, weights=areas_of(scenario))
    return not asks_for_all and (least >= zone_targets).all() and overall >= (scenario.target or 0)


def check_optimal(scenario, plan, rivals):
    shares = np.array([zone.covered_area / zone.area for zone in plan.zones])
    weights = areas_of(scenario) * [zone.priority for zone in scenario.zones]
    for rival in rivals:
        if scenario.goal == "cheapest":
            assert plan.cost <= rival.cost
        elif scenario.goal == "fairest":
            assert shares.min() >= rival.shares.min() - ERROR
        else:
            assert shares @ weights >= (rival.shares - ERROR) @ weights


def check_cause(scenario, plan, reaching):
    """A cause is false if the target can be reached without curing it."""
    notes = " ".join(plan.notes)
    if "Unreachable ground held" in notes or "The stock held" in notes:
        assert not reaching
    if "The budget of" in notes:
        assert all(each.cost > scenario.budget for each in reaching)


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_contradicts_what_is_claimed(seed):
    scenario = replace(tiny_scenario(seed), time_limit=0.6)
    plan = deploy(scenario)
    permitted = [each for each in witnesses(scenario) if each.serves_every_zone or not scenario.every_zone]
    affordable = [each for each in permitted if scenario.budget is None or each.cost <= scenario.budget]
    if not plan.has_plan:
        assert not affordable
        return

    weights = areas_of(scenario) * [zone.priority for zone in scenario.zones]
    rivals = [each for each in affordable if surely_meets_targets(scenario, each.shares)]
    assert all((each.shares - ERROR) @ weights <= plan.bound for each in rivals)
    assert all(each.cost >= (plan.cost_bound or 0) for each in rivals)
    if plan.status is Status.OPTIMAL:
        assert (plan.stopped_by, plan.target_met) in {("proof", True), ("proof", None)}
        check_optimal(scenario, plan, rivals)
    if plan.target_met is False:
        assert not rivals or plan.stopped_by == "timeLimit"
        check_cause(
            scenario, plan, [each for each in permitted if surely_meets_targets(scenario, each.shares)]
        )


@pytest.mark.parametrize("goal", ["area", "cheapest", "fairest"])
def test_a_budget_for_one_sensor_is_blamed_where_two_must_watch(goal):
    gate = Zone("VIDEO", x_min=0, y_min=0, x_max=4, y_max=4, redundancy=2, target=0.5)
    cameras = [Sensor("VIDEO", 30, count=2, cost=2)]
    plan = deploy(Scenario([gate], cameras, sites=[Site(x=10, y=10)], goal=goal, budget=3))
    assert "The budget of 3 held it back." in plan.notes[-1]
