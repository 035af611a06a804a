"""Running trials on this machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from multiprocessing.connection import Connection

from sensordeploy.missions.experiment.trial import Score, Trial, run_trial
from sensordeploy.numerics.threads import cores
from sensordeploy.schema.errors import SensorDeployError

Keep = Callable[[Trial, list[Score]], None]


def run_on_cores(trials: Sequence[Trial], keep: Keep, jobs: int | None = None) -> None:
    """Hand each trial to `keep` as it ends. By default every core that this process may use takes part."""
    jobs = min(jobs or cores(), len(trials))
    if jobs > 1:
        _run_in_workers(trials, keep, jobs)
        return
    for trial in trials:
        keep(trial, run_trial(trial))


def _run_in_workers(trials: Sequence[Trial], keep: Keep, jobs: int) -> None:
    """Run the trials in other processes. However this one ends, a pipe closes and they stop in mid-trial."""
    context = multiprocessing.get_context("spawn")  # a forked child would inherit the locks of our threads
    their_end, our_end = context.Pipe(duplex=False)
    with their_end, ProcessPoolExecutor(jobs, context, _exit_when_closed, (their_end,)) as pool:
        try:
            with _ignoring_ctrl_c():
                running = {pool.submit(run_trial, trial): trial for trial in trials[:jobs]}
            running |= {pool.submit(run_trial, trial): trial for trial in trials[jobs:]}
            for done in as_completed(running):
                keep(running[done], done.result())
        except BrokenExecutor:
            raise SensorDeployError("a worker process died; if memory is short, try fewer --jobs") from None
        finally:
            our_end.close()


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Ignore Ctrl-C for a while. Workers that start meanwhile inherit that, and print no traceback."""
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _exit_when_closed(pipe: Connection) -> None:
    def watch() -> None:
        try:
            pipe.poll(None)
        finally:
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
