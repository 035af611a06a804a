"""The moment at which a search must hand over what it has."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sensordeploy.numerics.threads import stop_if_called_off

_LEAP = 1e6
"""More seconds than any time limit has."""


class _Clock:
    """A clock of seconds that stands still while code is being compiled."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0
        self._paused_at = 0.0
        self._lost = 0.0
        self._leapt = 0.0

    def now(self) -> float:
        stop_if_called_off()
        with self._lock:
            return (self._paused_at if self._pauses else time.monotonic()) - self._lost + self._leapt

    def run_out(self) -> None:
        """Make every deadline that is set pass now. This takes no lock, so a signal handler may do it."""
        self._leapt += _LEAP

    def set_back(self, seconds: float) -> None:
        with self._lock:
            self._lost += seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()

    def pause(self) -> None:
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._paused_at = time.monotonic()

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if not self._pauses:
                self._lost += time.monotonic() - self._paused_at


clock = _Clock()


class Deadline:
    """A moment that lies the given number of seconds ahead."""

    def __init__(self, seconds: float) -> None:
        self._end = clock.now() + seconds

    @property
    def remaining(self) -> float:
        """The seconds that are left, or 0 once the deadline has passed."""
        return max(0.0, self._end - clock.now())

    @property
    def passed(self) -> bool:
        """Whether time is up."""
        return clock.now() >= self._end

    @contextmanager
    def sparing(self, seconds: float) -> Iterator[None]:
        """Charge the work within to the time limit, but not to its last `seconds`."""
        spared = min(seconds, self.remaining)
        began = clock.now()
        yield
        now = clock.now()
        overdrawn = spared - (self._end - now)
        if now - began < _LEAP:
            clock.set_back(min(max(overdrawn, 0), now - began))
