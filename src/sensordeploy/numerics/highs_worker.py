"""The program that runs HiGHS: pickled programs come on standard input, and answers go to standard output.

It imports nothing of sensordeploy, and ends the moment that its input closes, even in mid-solve.
"""

import math
import os
import pickle
import queue
import signal
import sys
import threading
import time
from typing import Any

from scipy.optimize import Bounds, LinearConstraint, milp

_OPTIMAL, _INFEASIBLE = 0, 2


def solve(
    cost: Any, matrix: Any, limit: Any, whole: Any, most: Any, nodes: int | None, seconds: float
) -> tuple[Any, float, bool, bool]:
    """The values, a bound on their cost, whether that is proved, and whether time ran out."""
    end = time.monotonic() + seconds
    model = {"constraints": LinearConstraint(matrix, ub=limit), "bounds": Bounds(0, most)}
    for presolve in (True, False):  # nearly equal coefficients can mislead it into finding no solution
        left = max(0.0, end - time.monotonic())
        options = {"time_limit": left, "mip_rel_gap": 0, "node_limit": nodes, "presolve": presolve}
        result = milp(cost, integrality=whole, options=options, **model)
        if result.status != _INFEASIBLE:
            break
    else:
        return None, math.inf, True, False
    if result.status == _OPTIMAL:
        return result.x, result.fun, True, False
    bound = result.mip_dual_bound if whole.any() else None
    return result.x, -math.inf if bound is None else bound, False, "time limit" in result.message.lower()


def _read(programs: "queue.SimpleQueue[dict[str, Any]]") -> None:
    try:
        while True:
            programs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # what Ctrl-C means is for the caller to say
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # HiGHS prints debugging lines from C, which no option turns off
        programs: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=_read, args=(programs,), daemon=True).start()
        answer = None  # the first says that the imports are done
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = solve(**programs.get())


if __name__ == "__main__":
    _serve()
