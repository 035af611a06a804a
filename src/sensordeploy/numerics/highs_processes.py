"""The child processes that run HiGHS.

In the caller's own process HiGHS would print to its standard output, and could not be stopped: on a large
model it looks at the clock only minutes after its time limit. A child that is late is killed. One that has
answered sleeps until the next program, and ends with its parent.
"""

import atexit
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from sensordeploy.numerics.deadline import Deadline, clock
from sensordeploy.schema.errors import SensorDeployError

_HANDOVER_SECONDS = 0.5
"""How long after the deadline HiGHS may take to hand over what it has."""
_POLL_SECONDS = 0.05
"""Windows lets Ctrl-C through only between waits."""


class _Child:
    def __init__(self) -> None:
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("highs_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._programs = cast("IO[bytes]", self.process.stdin)
        self._answers = cast("IO[bytes]", self.process.stdout)
        self._started = False

    def solve(self, program: dict[str, Any], deadline: Deadline) -> Any:
        if not self._started:
            clock.pause()  # like compiling, starting is not charged to the time limit
            try:
                self._awaited(lambda: pickle.load(self._answers), Deadline(float("inf")))
            finally:
                clock.resume()
            self._started = True
        request = program | {"seconds": deadline.remaining}
        return self._awaited(
            lambda: self._exchange(request), Deadline(deadline.remaining + _HANDOVER_SECONDS)
        )

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in self._programs, self._answers:
            with suppress(OSError):
                pipe.close()

    def _exchange(self, request: dict[str, Any]) -> Any:
        pickle.dump(request, self._programs)
        self._programs.flush()
        return pickle.load(self._answers)

    def _awaited(self, talk: Callable[[], Any], deadline: Deadline) -> Any:
        """Return the result of `talk`. At the deadline, or on Ctrl-C, kill the child and return None."""
        with ThreadPoolExecutor(1) as thread:
            talking = thread.submit(talk)
            try:
                while not talking.done() and not deadline.passed:
                    wait([talking], _POLL_SECONDS)
            finally:
                if late := not talking.done():
                    self.process.kill()
        try:
            return None if late else talking.result()
        except (EOFError, OSError, pickle.UnpicklingError):
            raise SensorDeployError(
                "the HiGHS solver ended unexpectedly, perhaps for lack of memory; try a smaller problem"
            ) from None


_idle: list[_Child] = []


def solve(program: dict[str, Any], deadline: Deadline) -> Any:
    """Return what `highs_worker.solve` returns, or None if it was late. Each thread gets its own child."""
    child, reply = _take(), None
    try:
        reply = child.solve(program, deadline)
    finally:
        if reply is None:
            child.end()
        else:
            _idle.append(child)
    return reply


def _take() -> _Child:
    with suppress(IndexError):
        while (child := _idle.pop()).process.poll() is not None:
            child.end()
        return child
    return _Child()


@atexit.register
def end_idle() -> None:
    """End the children that sleep."""
    while _idle:
        _idle.pop().end()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # the children are the parent's
