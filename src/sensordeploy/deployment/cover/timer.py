"""Deadlines that leave time for slow steps, and remember whether one of them has cut a step short."""

from collections.abc import Iterator
from contextlib import contextmanager

from sensordeploy.numerics.deadline import Deadline, clock


class Timer(Deadline):
    """A deadline that remembers whether it, or one made from it, was ever found to have passed.

    A search that was never told that time is up has not depended on the clock, and so repeats itself.
    """

    def __init__(self, seconds: float, parent: "Timer | None" = None, measurements: float = 0) -> None:
        """Make a timer that passes early by the time of this many `measurements` of a plan."""
        super().__init__(seconds)
        self._root: Timer = parent._root if parent else self
        self._measurements = measurements
        self._pace = 0.0
        """The seconds that one measurement takes. Only the root timer keeps this."""
        self.has_cut = False
        """Whether any timer was found to have passed. Only the root timer keeps this."""

    @property
    def remaining(self) -> float:
        """The seconds that are left, and 0 once the timer has passed."""
        return max(0.0, super().remaining - self._measurements * self._root._pace)

    @property
    def passed(self) -> bool:
        """Whether time is up. Ask only if there is work that would otherwise be done."""
        passed = not self.remaining
        self._root.has_cut |= passed
        return passed

    @contextmanager
    def pacing(self) -> Iterator[None]:
        """Time one measurement of a plan."""
        began = clock.now()
        yield
        self._root._pace = clock.now() - began

    def shifted(self, seconds: float, measurements: float = 0) -> "Timer":
        """Return a timer that ends `seconds` later, or earlier if that is negative."""
        timer = Timer(0, self, self._measurements + measurements)
        timer._end = self._end + seconds
        return timer

    def at_least(self, seconds: float) -> "Timer":
        """Return a timer that ends with this one, but no sooner than `seconds` from now."""
        return Timer(max(seconds, self.remaining), self)

    def part(self, share: float) -> "Timer":
        """Return a timer that ends after this share of the time that is left."""
        return self.shifted((share - 1) * self.remaining)
