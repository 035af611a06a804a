"""Solves run in processes of their own, so that they never hold up a reader and can be stopped at once."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from sensordeploy.model.replan import longest_replan
from sensordeploy.schema import limits
from sensordeploy.schema.errors import BusyError, SensorDeployError
from sensordeploy.soap.service import Reply

RUNNING = 2
QUEUED = 4
WAIT_SECONDS = 30
_OVERDUE_SECONDS = longest_replan(limits.TIME_LIMIT) + 120
_LOOK_SECONDS = 0.05
"""The time between two checks that the caller is still there."""
_GONE = "its caller has closed the connection"
_STOPPING = "the service is stopping"

_Process = subprocess.Popen[bytes]


class Workers:
    """A pool of at most RUNNING processes, started on demand, with a queue of QUEUED solves."""

    def __init__(self, store: Path) -> None:
        # -P: a stray module in the folder that we were started from must not shadow a real one.
        self._command = [sys.executable, "-P", "-m", "sensordeploy.service.worker", str(store.absolute())]
        self._admitted = threading.Semaphore(RUNNING + QUEUED)
        self._running = threading.Semaphore(RUNNING)
        self._waiting: list[object] = []
        self._lock = threading.Lock()
        self._alive: set[_Process] = set()
        self._idle: list[_Process] = []
        self._closed = False

    def answer(self, body: bytes, charset: str | None, caller_has_gone: Callable[[], bool]) -> Reply:
        """Have a worker answer a request. Stop it if its caller goes, lest its plan replace a newer one."""
        with self._turn(caller_has_gone):
            process = self._take()
            try:
                with _watched(process, caller_has_gone):
                    reply = _ask(process, body, charset)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._end(process)
                cause = _GONE if caller_has_gone() else "the solver's process died"
                raise SensorDeployError(
                    f"the solve did not finish: {_STOPPING if self._closed else cause}"
                ) from None
            with self._lock:
                self._idle.append(process)
            return reply

    def close(self) -> None:
        """Kill the workers. Solves that are under way end in a fault."""
        with self._lock:
            self._closed = True
            for process in self._alive:
                _kill(process)

    @contextmanager
    def _turn(self, caller_has_gone: Callable[[], bool]) -> Iterator[None]:
        """Hold the right to run a solve, after queueing for it. Raise a BusyError if the queue is full."""
        with ExitStack() as releases:
            if not self._admitted.acquire(blocking=False):
                raise _busy(f"{RUNNING} solves are running and {QUEUED} are waiting")
            releases.callback(self._admitted.release)
            self._wait_for_a_solver(caller_has_gone)
            releases.callback(self._running.release)
            yield

    def _wait_for_a_solver(self, caller_has_gone: Callable[[], bool]) -> None:
        """Wait in order of arrival, so that the plan that was asked for later starts later."""
        deadline = time.monotonic() + WAIT_SECONDS
        ticket = object()
        self._waiting.append(ticket)
        try:
            while not caller_has_gone():
                if self._waiting[0] is not ticket:
                    time.sleep(_LOOK_SECONDS)
                elif self._running.acquire(timeout=_LOOK_SECONDS):
                    return
                if time.monotonic() > deadline:
                    raise _busy(f"no solver came free in {WAIT_SECONDS} s")
            raise SensorDeployError(f"the solve did not start: {_GONE}")
        finally:
            self._waiting.remove(ticket)

    def _take(self) -> _Process:
        """Take an idle worker that is still alive, or start a new one."""
        with self._lock:
            if self._closed:
                raise SensorDeployError(f"the solve did not start: {_STOPPING}")
            while self._idle:
                process = self._idle.pop()
                if process.poll() is None:
                    return process
                self._alive.discard(process)
            # In a session of its own, Ctrl-C in the service's terminal does not reach it.
            pipe = subprocess.PIPE
            process = subprocess.Popen(self._command, stdin=pipe, stdout=pipe, start_new_session=True)
            self._alive.add(process)
            return process

    def _end(self, process: _Process) -> None:
        with self._lock, suppress(OSError), process:
            self._alive.discard(process)
            _kill(process)


def _kill(process: _Process) -> None:
    """Kill a worker, and any process that it has started."""
    if sys.platform != "win32" and process.returncode is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


@contextmanager
def _watched(process: _Process, caller_has_gone: Callable[[], bool]) -> Iterator[None]:
    """Kill the process if the caller goes meanwhile, or if the solve runs far past any time limit."""
    done = threading.Event()
    overdue = time.monotonic() + _OVERDUE_SECONDS

    def watch() -> None:
        while not done.wait(_LOOK_SECONDS):
            if caller_has_gone() or time.monotonic() > overdue:
                _kill(process)

    watchdog = threading.Thread(target=watch, daemon=True)
    watchdog.start()
    try:
        yield
    finally:
        done.set()
        watchdog.join()  # so that it cannot kill the process in its next solve


def _ask(process: _Process, body: bytes, charset: str | None) -> Reply:
    assert process.stdin
    assert process.stdout
    pickle.dump((body, charset), process.stdin)
    process.stdin.flush()
    return Reply(*pickle.load(process.stdout))


def _busy(shortage: str) -> BusyError:
    return BusyError(f"the service is busy: {shortage}; try again shortly")
