"""How a search tells somebody who is waiting what it has so far.

Nobody is told anything unless an audience is set, as a command does at a terminal. The audience also sees the
finished plan before it is stored, so that one which cut the search short can still turn the plan down.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, Protocol

from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import Deployment


class PlanSoFar(NamedTuple):
    """The figures of a plan that a search holds. The sequences have one entry for each zone."""

    goal: Goal
    covered: Sequence[float]
    areas: Sequence[float]
    priorities: Sequence[float]
    cost: float
    is_measured: bool
    """Whether `covered` is final, or else the search's own estimate."""

    def rank(self) -> tuple[float, ...]:
        """Return the goal's key, by which the better of two plans is the greater."""
        return self.goal.rank(self.covered, self.areas, self.priorities, self.cost)

    @property
    def meets_targets(self) -> bool:
        return not self.goal.shortfall(self.covered, self.areas)


class Audience(Protocol):
    """Somebody who waits for a plan."""

    def hear(self, plan: PlanSoFar) -> None:
        """Learn of a plan, which need not be better than the last."""

    def accept(self, deployment: Deployment) -> Deployment:
        """Return the finished plan as it is to be kept, or raise KeyboardInterrupt if it is not wanted."""


_audience: ContextVar[Audience | None] = ContextVar("audience", default=None)


@contextmanager
def watched_by(audience: Audience) -> Iterator[None]:
    """Set the audience of the searches that this thread runs."""
    token = _audience.set(audience)
    try:
        yield
    finally:
        _audience.reset(token)


def current_audience() -> Audience | None:
    return _audience.get()


def accepted(deployment: Deployment) -> Deployment:
    """Show the finished plan to the audience, if there is one, and return it as it is to be kept."""
    audience = _audience.get()
    return audience.accept(deployment) if audience else deployment
