"""The user who waits for a plan at a terminal: sees the best so far, and may stop the search and keep that.

Ctrl-C does not break into a search that has a plan. It makes the time run out, so the plan is finished,
measured and checked in the usual way. Before there is a plan, and the second time, it interrupts as ever.
"""

import logging
import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from operator import truediv
from types import FrameType

import click

from sensordeploy.deployment.progress import PlanSoFar, watched_by
from sensordeploy.model.plan import Deployment
from sensordeploy.numerics.deadline import clock
from sensordeploy.schema.wording import figure, percent

_log = logging.getLogger("sensordeploy.progress")

_STOPPED_NOTE = "Ctrl-C brought the time limit forward."


class WaitingUser:
    """The audience of a search at a terminal. `end_spinner` clears the line for a question."""

    def __init__(self, end_spinner: Callable[[], None]) -> None:
        self._end_spinner = end_spinner
        self._best: PlanSoFar | None = None
        self._may_stop = False
        self._has_stopped = False

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Hear of the searches within, and take over Ctrl-C if the user is there to answer a question."""
        is_main_thread = threading.current_thread() is threading.main_thread()
        is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        takes_over = is_main_thread and is_usual and sys.stdin and sys.stdin.isatty()
        if takes_over:
            signal.signal(signal.SIGINT, self._on_interrupt)
        try:
            with watched_by(self):
                yield
        finally:
            if takes_over:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def hear(self, plan: PlanSoFar) -> None:
        """Show the best plan so far. A cost is shown as enough for the targets only once it is measured."""
        if self._has_stopped:
            return
        self._may_stop = True
        if plan.goal.kind == "cheapest" and plan.meets_targets and not plan.is_measured:
            return
        is_new_search = self._best is None or self._best.goal is not plan.goal
        if self._best is None or is_new_search or plan.rank() > self._best.rank():
            self._best = plan
        _log.info("best so far: %s", _summary(self._best))

    def accept(self, deployment: Deployment) -> Deployment:
        """Ask whether to keep the plan of a search that the user has stopped."""
        self._may_stop = False
        if not self._has_stopped:
            return deployment
        from sensordeploy.views.answers import answer

        self._end_spinner()
        if not deployment.has_plan:
            raise KeyboardInterrupt
        click.echo(f"Stopped. {answer(deployment)}", err=True)
        if not click.confirm("Keep this plan?", default=False, err=True):
            raise KeyboardInterrupt
        self._has_stopped = False
        if deployment.stopped_by != "timeLimit":
            return deployment
        return replace(deployment, notes=(*deployment.notes, _STOPPED_NOTE))

    def _on_interrupt(self, _number: int, _frame: FrameType | None) -> None:
        if not self._may_stop:
            raise KeyboardInterrupt
        self._may_stop = False
        self._has_stopped = True
        clock.run_out()
        _log.info("finishing the best plan so far; Ctrl-C again drops it")


def _summary(plan: PlanSoFar) -> str:
    share = percent(math.fsum(plan.covered), math.fsum(plan.areas))
    if plan.goal.kind == "fairest":
        worst_share = min(map(truediv, plan.covered, plan.areas))
        return f"{share}, and {percent(worst_share, 1)} of the worst zone"
    if plan.goal.kind == "cheapest":
        return f"{share} at a cost of {figure(plan.cost)}"
    return share
