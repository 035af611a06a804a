"""Deadlines that remember whether one of them has cut a step short."""

from sensordeploy.numerics.deadline import Deadline


class Timer(Deadline):
    """A search that was never told that time is up has not depended on the clock, and so repeats itself."""

    def __init__(self, seconds: float, parent: "Timer | None" = None) -> None:
        super().__init__(seconds)
        self._root: Timer = parent._root if parent else self
        self.has_cut = False
        """Of the first timer: whether it, or any made from it, was found to have passed."""

    @property
    def passed(self) -> bool:
        """Whether time is up. Ask only if there is work that would otherwise be done."""
        passed = super().passed
        self._root.has_cut |= passed
        return passed

    def shifted(self, seconds: float) -> "Timer":
        """One that ends so much later, or earlier if negative."""
        timer = Timer(0, self)
        timer._end = self._end + seconds
        return timer

    def at_least(self, seconds: float) -> "Timer":
        """One that ends with this one, but not within so many seconds."""
        return Timer(max(seconds, self.remaining), self)

    def part(self, share: float) -> "Timer":
        """One that ends after this share of what is left."""
        return Timer(share * self.remaining, self)
