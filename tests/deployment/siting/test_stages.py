import pytest

from sensordeploy import Scenario, Sensor, Site, Zone, deploy
from sensordeploy.deployment.siting.stages import SearchStage


@pytest.mark.parametrize(("limit", "sizes"), [(1, [0.5]), (20, [0.5, 20]), (300, [0.5, 10, 300])])
def test_the_first_stage_is_the_same_under_any_limit(limit, sizes):
    stages = [SearchStage.first()]
    while following := stages[-1].following(limit):
        stages.append(following)
    assert [stage.seconds for stage in stages] == sizes


def test_a_small_job_converges_to_the_same_plan_under_any_ample_limit():
    gates = [Zone("VIDEO", outline=f"POINT ({x} {y})", width=6) for x, y in [(250, 10), (-90, 200)]]
    cameras = Sensor("VIDEO", 300, count=5, field_of_view=5)
    given = {"sites": [Site(x=0, y=0)], "goal": "cheapest"}
    plans = [deploy(Scenario(gates, [cameras], time_limit=limit, **given)) for limit in (100, 600)]
    assert (plans[0].cost, plans[0].stopped_by) == (2, "convergence")
    assert plans[0].sensors == plans[1].sensors
