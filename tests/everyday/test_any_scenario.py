"""No valid scenario, and no replan of it, is dropped by the checker or ends in a traceback.

The time limits are short, since all that is asserted here must hold wherever the clock stops a search.
"""

import pytest

from sensordeploy import InputError, Planner, Status
from sensordeploy.model.changes import changes
from tests.everyday.random_scenarios import any_replan, any_scenario


def assert_consistent(plan):
    assert plan.objective <= plan.bound * (1 + 1e-9)
    assert all(0 <= zone.covered_area <= zone.area * (1 + 1e-9) for zone in plan.zones)
    assert plan.budget is None or plan.cost <= plan.budget
    if plan.target_met:
        assert (plan.cost_bound or 0) <= plan.cost
    if plan.status is Status.OPTIMAL:
        assert plan.target_met is not False
        assert plan.stopped_by != "timeLimit"


def deployed(planner, scenario):
    """Return the plan, or None if the scenario is refused for having nowhere to put a sensor."""
    try:
        return planner.compute_deployment(scenario)
    except InputError as error:
        if "no place is permitted" in str(error):
            return None
        raise


@pytest.mark.parametrize("seed", range(20))
def test_a_scenario_is_answered_and_any_loss_can_be_recorded(store, seed):
    planner = Planner(store)
    scenario = any_scenario(seed)
    plan = deployed(planner, scenario)
    if plan is None:
        assert scenario.sites or scenario.keep_out or scenario.max_slope
        return
    if not plan.has_plan:
        assert scenario.every_zone is not False
        assert plan.notes
        return
    assert_consistent(plan)

    request = any_replan(seed, plan)
    mended = planner.replan_deployment(request)
    assert mended.based_on == plan.id
    assert_consistent(mended)
    assert not {sensor.id for sensor in mended.sensors} & set(request.lost)
    assert len(changes(plan, mended).moved) <= request.moves
