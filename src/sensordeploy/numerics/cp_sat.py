"""Running CP-SAT so that Ctrl-C still means Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

_POLL_SECONDS = 0.05


def search(solver: cp_model.CpSolver, model: cp_model.CpModel) -> cp_model.CpSolverStatus:
    """Solve the model, and stop at once if interrupted.

    Left alone, CP-SAT takes SIGINT for "time is up", or aborts the process when not on the main thread. So it
    runs on a thread of its own while this one waits, and is told to stop if the wait is interrupted.
    """
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.solve, model)
        try:
            while not wait([running], _POLL_SECONDS).done:  # Windows cannot interrupt an endless wait
                pass
            return running.result()
        finally:
            while not running.done():  # a stop that comes before the search has begun is lost
                solver.stop_search()
                wait([running], _POLL_SECONDS)
