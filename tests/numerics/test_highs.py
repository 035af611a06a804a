import math
import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from sensordeploy.numerics import highs_processes
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.highs import Rows, maximise
from sensordeploy.schema.errors import SensorDeployError

ONLY_ONE = Rows.single(np.arange(2), np.ones(2), 1)


def market_split():
    """Cornuéjols and Dawande's equations, which no branch and bound settles in hours."""
    matrix = np.random.default_rng(0).integers(0, 100, (7, 60))
    half = matrix.sum(axis=1) // 2
    return np.ones(60), [Rows.of(matrix, half), Rows.of(-matrix, -half)]


def next_child():
    maximise(np.ones(2), [ONLY_ONE], Deadline(60))
    return highs_processes._idle[-1].process


def test_a_covering_problem_with_counts_and_a_divisible_column():
    at_least = Rows.of(-np.array([[2, 1]]), np.array([-5.5]))
    answer = maximise(
        np.array([-3.0, -2.0]), [at_least], Deadline(60), whole=np.array([True, False]), most=np.array([4, 9])
    )
    assert (answer.proved, answer.timed_out) == (True, False)
    assert (*answer.values, answer.bound) == pytest.approx((3, 0, -9))


def test_rules_that_nothing_keeps_are_proved_so():
    answer = maximise(np.ones(2), [Rows.single(np.arange(2), -np.ones(2), -3)], Deadline(60))
    assert (answer.values, answer.bound, answer.proved) == (None, -math.inf, True)


def test_it_tells_the_node_limit_from_the_clock():
    by_nodes, by_clock = (
        maximise(*market_split(), Deadline(60), nodes=1),
        maximise(*market_split(), Deadline(0.2)),
    )
    assert [(each.proved, each.timed_out) for each in (by_nodes, by_clock)] == [(False, False), (False, True)]


def test_what_the_host_prints_during_a_solve_arrives(capfd):
    solving = threading.Thread(target=lambda: maximise(*market_split(), Deadline(0.3)))
    solving.start()
    printed = 0
    while solving.is_alive():
        printed += os.write(1, b".")
        time.sleep(0.01)
    assert capfd.readouterr() == ("." * printed, "")


def test_a_solver_that_overruns_is_gone_when_the_answer_comes():
    child = next_child()
    deadline = Deadline(0.1)
    overrunning = type("Late", (), {"passed": False, "remaining": property(lambda _: next(seconds))})()
    seconds = iter((600, deadline.remaining))
    assert maximise(*market_split(), overrunning).timed_out
    assert child.poll() is not None


def test_a_solver_that_dies_is_an_error_and_the_next_works():
    threading.Timer(0.2, next_child().kill).start()
    with pytest.raises(SensorDeployError, match="ended unexpectedly"):
        maximise(*market_split(), Deadline(60))
    assert maximise(np.array([2.0, 3.0]), [ONLY_ONE], Deadline(60)).bound == 3


@pytest.mark.skipif(os.name != "posix", reason="hands a pipe down")
def test_the_solver_ends_with_a_host_that_is_killed():
    # The solver inherits the host's standard error here, so that pipe closes only when both have ended.
    host = (
        "from tests.numerics.test_highs import *; subprocess.DEVNULL = None;"
        "next_child(); threading.Timer(0.3, os._exit, [9]).start(); maximise(*market_split(), Deadline(90))"
    )
    assert subprocess.run([sys.executable, "-c", host], capture_output=True, timeout=60).returncode == 9
