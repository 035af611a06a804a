"""Deadlines that leave time for slow steps, and remember whether one of them has cut a step short."""

from collections.abc import Iterator
from contextlib import contextmanager

from sensordeploy.numerics.deadline import Deadline, clock


class Timer(Deadline):
    """A search that was never told that time is up has not depended on the clock, and so repeats itself."""

    def __init__(self, seconds: float, parent: "Timer | None" = None, measurements: float = 0) -> None:
        """It passes early by the time that it takes to measure a plan so many times."""
        super().__init__(seconds)
        self._root: Timer = parent._root if parent else self
        self._measurements = measurements
        self._pace = 0.0
        """Of the first timer: the seconds of one measurement."""
        self.has_cut = False
        """Of the first timer: whether it, or any made from it, was found to have passed."""

    @property
    def remaining(self) -> float:
        """Seconds, and 0 once it has passed."""
        return max(0.0, super().remaining - self._measurements * self._root._pace)

    @property
    def passed(self) -> bool:
        """Whether time is up. Ask only if there is work that would otherwise be done."""
        passed = not self.remaining
        self._root.has_cut |= passed
        return passed

    @contextmanager
    def pacing(self) -> Iterator[None]:
        """Times one measurement of a plan."""
        began = clock.now()
        yield
        self._root._pace = clock.now() - began

    def shifted(self, seconds: float, measurements: float = 0) -> "Timer":
        """One that ends so much later, or earlier if negative."""
        timer = Timer(0, self, self._measurements + measurements)
        timer._end = self._end + seconds
        return timer

    def at_least(self, seconds: float) -> "Timer":
        """One that ends with this one, but not within so many seconds."""
        return Timer(max(seconds, self.remaining), self)

    def part(self, share: float) -> "Timer":
        """One that ends after this share of what is left."""
        return self.shifted((share - 1) * self.remaining)
