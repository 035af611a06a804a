from dataclasses import replace

import pytest

from sensordeploy.missions import solve
from sensordeploy.missions.checker import check
from sensordeploy.missions.problem import ChosenOffers
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import TaskingMap
from sensordeploy.schema.errors import SensorDeployError
from tests.missions.oracle import offering

MISSION = {"x": 0, "y": 0, "demand": 2}
TASKING = Tasking([MISSION], [{"x": 0, "y": 0}, {"x": 10, "y": 0}, {"x": 50, "y": 0}])
EAST = "POLYGON ((5 0, 99 -9, 99 9, 5 0))"
GOOD = solve.assign(TASKING)
FIRST, SECOND = GOOD.assignments


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"assignments": (FIRST, FIRST, SECOND)}, "one mission or is idle"),
        ({"idle": ()}, "one mission or is idle"),
        ({"missions": ()}, "not those asked for"),
        ({"assignments": (FIRST, replace(SECOND, utility=0.4))}, "no such offer"),
        ({"assignments": (FIRST, replace(SECOND, mission="9"))}, "no such offer"),
        ({"assignments": (FIRST, replace(SECOND, profit=0.4))}, "another profit"),
        ({"missions": (replace(GOOD.missions[0], utility=2),)}, "not that of its sensors"),
        ({"profit": 0.1}, "not what its assignments earn"),
        ({"bound": 0.1}, "above its bound"),
        ({"bound": 9}, "called optimal"),
    ],
)
def test_a_spoilt_allocation_is_caught(change, fault):
    with pytest.raises(SensorDeployError, match=fault):
        check(TaskingMap(TASKING), replace(GOOD, **change))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"range": 9}, "no such offer"),
        ({"sensors": [replace(each, heading=90, field_of_view=170) for each in TASKING.sensors]}, "no such"),
        ({"sensors": [replace(each, footprint=EAST) for each in TASKING.sensors]}, "no such offer"),
        ({"missions": [MISSION | {"needs": "V"}]}, "lacks what"),
        ({"model": "smd"}, "do not meet its demand"),
    ],
)
def test_an_answer_to_another_tasking_is_caught(change, fault):
    with pytest.raises(SensorDeployError, match=fault):
        check(TaskingMap(replace(TASKING, **change)), GOOD)


def test_an_algorithm_that_overfills_by_the_last_digit_gets_no_answer_out(monkeypatch):
    monkeypatch.setattr(solve, "solve_sum", lambda problem, *_, **__: ChosenOffers(~problem.nothing()))
    with pytest.raises(SensorDeployError, match="more than its demand"):
        solve.assign(offering([1], [[0.5], [0.5000000000000001]]))
