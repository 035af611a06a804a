"""Solves run in processes of their own, so that they never hold up a reader and can be stopped at once."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sensordeploy.schema import limits
from sensordeploy.schema.errors import BusyError, SensorDeployError
from sensordeploy.soap.service import Reply

RUNNING = 2
QUEUED = 4
WAIT_SECONDS = 30
_OVERDUE_SECONDS = limits.TIME_LIMIT + 120

_Process = subprocess.Popen[bytes]


class Workers:
    def __init__(self, store: Path) -> None:
        # -P: a stray module in the folder that we were started from must not shadow a real one.
        self._command = [sys.executable, "-P", "-m", "sensordeploy.service.worker", str(store.absolute())]
        self._admitted = threading.Semaphore(RUNNING + QUEUED)
        self._running = threading.Semaphore(RUNNING)
        self._lock = threading.Lock()
        self._alive: set[_Process] = set()
        self._idle: list[_Process] = []
        self._closed = False

    def answer(self, body: bytes, charset: str | None) -> Reply:
        full = f"{RUNNING} solves are running and {QUEUED} are waiting"
        slow = f"no solver came free in {WAIT_SECONDS} s"
        with _place(self._admitted, 0, full), _place(self._running, WAIT_SECONDS, slow):
            process = self._take()
            try:
                reply = _ask(process, body, charset)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._end(process)
                cause = "the service is stopping" if self._closed else "the solver's process died"
                raise SensorDeployError(f"the solve did not finish: {cause}") from None
            with self._lock:
                self._idle.append(process)
            return reply

    def close(self) -> None:
        """Solves under way end in a fault."""
        with self._lock:
            self._closed = True
            for process in self._alive:
                process.kill()
                process.wait()

    def _take(self) -> _Process:
        with self._lock:
            if self._closed:
                raise SensorDeployError("the solve did not start: the service is stopping")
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
            process.kill()


@contextmanager
def _place(places: threading.Semaphore, seconds: float, shortage: str) -> Iterator[None]:
    if not places.acquire(timeout=seconds):
        raise BusyError(f"the service is busy: {shortage}; try again shortly")
    try:
        yield
    finally:
        places.release()


def _ask(process: _Process, body: bytes, charset: str | None) -> Reply:
    assert process.stdin
    assert process.stdout
    watchdog = threading.Timer(_OVERDUE_SECONDS, process.kill)
    watchdog.daemon = True
    watchdog.start()
    try:
        pickle.dump((body, charset), process.stdin)
        process.stdin.flush()
        return Reply(*pickle.load(process.stdout))
    finally:
        watchdog.cancel()
