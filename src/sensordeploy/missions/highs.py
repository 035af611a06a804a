"""HiGHS, made to keep quiet, to stop on Ctrl-C, and to answer in time."""

import ctypes
import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, vstack

from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline

# HiGHS looks at the clock seldom while it prepares a large model.
_OVERRUN_SECONDS = 1.0
_INFEASIBLE = 2


class Rows(NamedTuple):
    """Constraints: for each r, Σ coefficient × x[column] over the entries of row r ≤ limit[r]."""

    row: Ints
    column: Ints
    coefficient: Floats
    limit: Floats

    @classmethod
    def single(cls, column: Ints, coefficient: Floats, limit: float) -> "Rows":
        return cls(np.zeros_like(column), column, coefficient, np.array([limit]))


@dataclass(frozen=True, eq=False)
class Answer:
    values: Floats | None = None
    bound: float = math.inf
    proved: bool = False


def maximise(
    objective: Floats,
    rules: Sequence[Rows],
    deadline: Deadline,
    *,
    whole: bool = True,
    nodes: int | None = None,
) -> Answer:
    """The best x in 0…1, under rules that x = 0 keeps. They may be broken by up to a millionth."""
    # HiGHS' tolerances are absolute. A power of two changes no digit, so it still sees whole profits.
    exponent = 14 - math.frexp(objective.max())[1]
    blocks = [
        csr_array((r.coefficient, (r.row, r.column)), shape=(len(r.limit), len(objective))) for r in rules
    ]
    constraint = LinearConstraint(vstack(blocks), ub=np.concatenate([rows.limit for rows in rules]))
    if deadline.passed:
        return Answer()

    def run(presolve: bool = True) -> Any:
        options = {
            "time_limit": deadline.remaining,
            "mip_rel_gap": 0,
            "node_limit": nodes,
            "presolve": presolve,
        }
        cost = -np.ldexp(objective, exponent)
        result = milp(
            cost, constraints=constraint, integrality=int(whole), bounds=Bounds(0, 1), options=options
        )
        # Taking nothing is always feasible, but presolve can be misled by nearly equal coefficients.
        return run(presolve=False) if presolve and result.status == _INFEASIBLE else result

    with standard_output.muted():
        result = _awaited(run, Deadline(deadline.remaining + _OVERRUN_SECONDS))
    if result is None or result.x is None:
        return Answer()
    proved = result.status == 0
    least_cost = result.fun if proved else result.mip_dual_bound if whole else -math.inf
    return Answer(result.x, math.ldexp(-least_cost, -exponent), proved)


def _awaited(work: Callable[[], Any], deadline: Deadline) -> Any:
    """The result of `work`, or None at the deadline. It runs aside, so that this thread can take Ctrl-C."""
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, name="highs", daemon=True).start()
    while not future.done() and not deadline.passed:
        wait([future], timeout=0.1)
    return future.result() if future.done() else None


class _StandardOutput:
    """HiGHS prints debugging lines from C, which no option turns off."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._solves = 0
        self._saved = -1

    @contextmanager
    def muted(self) -> Iterator[None]:
        with self._lock:
            self._solves += 1
            if self._solves == 1:
                self._mute()
        try:
            yield
        finally:
            with self._lock:
                self._solves -= 1
                if self._solves == 0:
                    self._restore()

    def _mute(self) -> None:
        with open(os.devnull, "wb") as nowhere:
            self._saved = os.dup(1)
            os.dup2(nowhere.fileno(), 1)

    def _restore(self) -> None:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(self._saved, 1)
        os.close(self._saved)


standard_output = _StandardOutput()
