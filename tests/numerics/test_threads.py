"""Ctrl-C does not wait for work on other threads. A failure here is a hang, cut short by a guard."""

import threading

import pytest

from sensordeploy.numerics import threads
from sensordeploy.numerics.deadline import Deadline


def test_results_keep_their_order():
    assert threads.on_every_core(lambda number: number**2, range(50)) == [n**2 for n in range(50)]


def test_a_failure_calls_off_the_searches_on_other_threads(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 2)
    deadline, started = Deadline(60), threading.Event()

    def search(is_failing):
        if is_failing:
            started.wait(60)
            raise KeyboardInterrupt
        started.set()
        while not deadline.passed:
            pass

    with pytest.raises(KeyboardInterrupt):
        threads.on_every_core(search, [True, False])
    assert not deadline.passed


def test_work_that_cannot_be_stopped_is_left_behind(monkeypatch):
    release = threading.Event()

    def interrupted_wait(*_):
        if threads.has_abandoned_work():
            raise KeyboardInterrupt
        return waiting(*_)

    waiting = threads.wait
    monkeypatch.setattr(threads, "wait", interrupted_wait)
    with pytest.raises(KeyboardInterrupt):
        threads.interruptibly(lambda: release.wait(60))
    assert threads.has_abandoned_work()
    release.set()
