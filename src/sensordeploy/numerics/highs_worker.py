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

import highspy
import numpy as np

_STATUS = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    # These three take 40% of the time to a proof on allocation problems, and find nothing that stays.
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def solve(program: dict[str, Any]) -> tuple[Any, float, bool, bool]:
    """Return the values, a bound on their objective, whether that is proved, and whether time ran out."""
    end = time.monotonic() + program["seconds"]
    for presolve in "choose", "off":  # nearly equal coefficients can mislead it into finding no solution
        highs = _loaded(program, {"presolve": presolve, "time_limit": max(0.0, end - time.monotonic())})
        highs.run()
        if (status := highs.getModelStatus()) not in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            break
    else:
        return None, -math.inf, True, False
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    if status == _STATUS.kOptimal and found:
        return values, info.objective_function_value, True, False
    bounded = program["whole"].any() and info.valid and status in (_STATUS.kTimeLimit, _STATUS.kSolutionLimit)
    return values, info.mip_dual_bound if bounded else math.inf, False, status == _STATUS.kTimeLimit


def _loaded(program: dict[str, Any], options: dict[str, Any]) -> Any:
    highs: Any = highspy.Highs()
    if program["nodes"] is not None:
        options["mip_max_nodes"] = min(program["nodes"], highspy.kHighsIInf)
    for name, value in (_OPTIONS | options).items():
        highs.setOptionValue(name, value)
    objective = program["objective"]
    limit = program["limit"]
    starts, columns, coefficients = program["matrix"]
    sizes = len(objective), len(limit), len(coefficients)
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0
    ranges = np.zeros(len(objective)), program["most"], np.full(len(limit), -np.inf), limit
    highs.passModel(*sizes, *form, objective, *ranges, starts, columns, coefficients, program["whole"])
    if program["start"] is not None:
        highs.setSolution(len(objective), np.arange(len(objective), dtype=np.int32), program["start"])
    return highs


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
            answer = solve(programs.get())


if __name__ == "__main__":
    _serve()
