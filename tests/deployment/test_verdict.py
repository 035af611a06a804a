"""What is claimed of a plan is no more than is known."""

import pytest

from sensordeploy import Scenario, Sensor, Zone
from sensordeploy.deployment.cover.area_bound import AreaBound
from sensordeploy.deployment.cover.cost_bound import cost_bound
from sensordeploy.deployment.cover.finishing import FinishedPlacement
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.cover.verdict import solution_of
from sensordeploy.deployment.solution import Post
from sensordeploy.deployment.verdict import held_back_sentence, plan_verdict
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import goal_of
from sensordeploy.schema.status import Status, StoppedBy


@pytest.mark.parametrize(
    ("stopped_by", "is_proved", "misses_target", "expected"),
    [
        (StoppedBy.TIME_LIMIT, True, False, (Status.OPTIMAL, StoppedBy.PROOF)),
        (StoppedBy.PROOF, True, True, (Status.FEASIBLE, StoppedBy.PROOF)),
        (StoppedBy.PROOF, False, True, (Status.FEASIBLE, StoppedBy.CONVERGENCE)),
        (StoppedBy.TIME_LIMIT, False, False, (Status.FEASIBLE, StoppedBy.TIME_LIMIT)),
    ],
)
def test_only_a_proved_plan_that_meets_its_targets_is_optimal(stopped_by, is_proved, misses_target, expected):
    assert plan_verdict(stopped_by, is_proved=is_proved, misses_target=misses_target) == expected


@pytest.mark.parametrize(
    ("radius", "claim"),
    [(80, "The stock seems to hold it back"), (40, "The stock held it back")],
    ids=["would do from the middle", "too small anywhere"],
)
def test_cover_blames_the_stock_outright_only_with_proof(radius, claim):
    square = Zone("A", x_min=0, y_min=0, x_max=100, y_max=100)
    scenario = Scenario([square], [Sensor("A", radius)], target=1)
    goal = goal_of(scenario, "cover")
    problem = DiscProblem(scenario, ZoneMap(scenario.zones, None, ()), goal)
    in_a_corner = FinishedPlacement.of(Placement.from_posts(problem, {0: Post(0, 1, 1)}))
    bound = AreaBound(problem, problem.priority, problem.coverable)
    solution = solution_of(scenario, in_a_corner, bound, cost_bound(problem, 0))
    assert held_back_sentence(solution.held_back_by, scenario, goal).startswith(claim)
