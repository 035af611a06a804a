"""A user at a terminal sees the best plan so far, and is offered it after Ctrl-C."""

import io
import logging
import signal
from dataclasses import replace

import click
import pytest

from sensordeploy import Obstacle, Planner, Scenario, Sensor, Zone
from sensordeploy.cli.waiting import WaitingUser
from sensordeploy.deployment.progress import PlanSoFar
from sensordeploy.model.goal import goal_of
from sensordeploy.numerics.deadline import Deadline, clock

FIELD = Zone("VIDEO", x_min=0, y_min=0, x_max=300, y_max=200)
OPEN = Scenario([FIELD], [Sensor("VIDEO", 41, count=12)], layout="cover", time_limit=600)
WALLED = replace(OPEN, layout="siting", obstacles=[Obstacle("LINESTRING (100 20, 120 150)")])


class Terminal(io.StringIO):
    def isatty(self):
        return True


class ImpatientUser(WaitingUser):
    """Presses Ctrl-C as soon as there is a plan."""

    presses = 1

    def hear(self, plan):
        super().hear(plan)
        while self.presses:
            self.presses -= 1
            signal.raise_signal(signal.SIGINT)


@pytest.fixture(autouse=True)
def _at_a_terminal(monkeypatch):
    monkeypatch.setattr("sys.stdin", Terminal())
    monkeypatch.setattr(clock, "_leapt", 0.0)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


@pytest.fixture
def planner(tmp_path):
    return Planner(tmp_path / "store.sqlite")


@pytest.mark.parametrize("scenario", [OPEN, WALLED], ids=["cover", "siting"])
def test_a_stopped_search_is_stored_if_the_user_says_yes(scenario, planner, monkeypatch, capsys):
    monkeypatch.setattr(click, "confirm", lambda *_, **__: True)
    with ImpatientUser(lambda: None).watching():
        plan = planner.compute_deployment(scenario)
    assert (plan.id, plan.stopped_by) == (1, "timeLimit")
    assert plan.covered_area > 0.7 * plan.zone_area
    assert "Ctrl-C" in plan.notes[-1]
    assert "Stopped. 12 of 12 sensors see" in capsys.readouterr().err


@pytest.mark.parametrize("presses", [1, 2])
def test_nothing_is_stored_after_a_no_or_a_second_ctrl_c(presses, planner, monkeypatch):
    asked = []
    monkeypatch.setattr(click, "confirm", lambda question, **_: asked.append(question))
    user = ImpatientUser(lambda: None)
    user.presses = presses
    with pytest.raises(KeyboardInterrupt), user.watching():
        planner.compute_deployment(OPEN)
    assert bool(asked) == (presses == 1)
    assert not planner.list_deployments()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_interrupts_before_there_is_a_plan_and_without_a_terminal(planner, monkeypatch):
    with pytest.raises(KeyboardInterrupt), WaitingUser(lambda: None).watching():
        signal.raise_signal(signal.SIGINT)
    monkeypatch.setattr("sys.stdin", io.StringIO())
    with pytest.raises(KeyboardInterrupt), ImpatientUser(lambda: None).watching():
        planner.compute_deployment(OPEN)


def test_the_cost_shown_is_the_lowest_that_was_measured_to_meet_the_target(caplog):
    goal = goal_of(replace(OPEN, target=0.9), "cover")
    user = WaitingUser(lambda: None)
    with caplog.at_level(logging.INFO, "sensordeploy.progress"):
        for covered, cost, is_measured in [(95, 9, True), (91, 8, False), (85, 7, True)]:
            user.hear(PlanSoFar(goal, [covered], [100], [1], cost, is_measured))
    assert set(caplog.messages) == {"best so far: 95.0% at a cost of 9"}


@pytest.mark.parametrize(("limit", "left"), [(10, 8), (2.5, 1), (0.5, 0.5)])
def test_loading_leaves_a_search_its_last_second(limit, left, monkeypatch):
    monkeypatch.setattr(clock, "_lost", 0.0)
    with clock.paused():
        deadline = Deadline(limit)
        with deadline.sparing(1):
            clock.set_back(-2)
        assert deadline.remaining == pytest.approx(left)
