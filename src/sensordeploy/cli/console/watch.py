"""Keeps the console aware of the current plan, which other commanders may change at any time."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.model.plan import Deployment
from sensordeploy.schema.errors import ConflictError, EarlierReleaseError, SensorDeployError
from sensordeploy.schema.status import Status
from sensordeploy.views import captions

if TYPE_CHECKING:
    from sensordeploy.planner import Planner
    from sensordeploy.soap.client import Client

StoringCall = Callable[["Planner | Client", int | None], Deployment]
"""A call that stores a plan, given the planner and the `if_current` to send."""
_NONE_CURRENT = 0
"""The value of `if_current` which expects that no plan is stored yet."""


class PlanWatch:
    """Knows which plan the commander was last told is current, and tells them when that changes."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._has_looked = False
        self.current_id: int | None = None

    def look(self) -> None:
        """Ask which plan is current, and announce any change."""
        known = self.current_id
        self.note(self._connection.call("Fetching", lambda planner: planner.get_current_deployment(known)))

    def note(self, current: Deployment) -> None:
        """Record the current plan, and announce it if the commander does not know of it yet."""
        if current.status is not Status.UNCHANGED and current.id not in (None, self.current_id):
            plan = captions.signed_name(current)
            if self._has_looked:
                click.secho(f"Someone else has changed the plan: {plan} is now current.", fg="yellow")
            else:
                click.echo(f"{plan} is current.")
        self.current_id = current.id
        self._has_looked = True

    def store(self, doing: str, work: StoringCall, advice: str) -> Deployment:
        """Store a plan, unless the current one has changed. A conflict's error ends with the `advice`."""
        known = self.current_id
        try:
            stored = self._call_if_current(doing, work)
        except ConflictError as conflict:
            with suppress(SensorDeployError):
                self.look()
            was_announced = self.current_id != known
            problem = "nothing was stored" if was_announced else str(conflict)
            raise ConflictError(f"{problem}. {advice}") from None
        if stored.id and not stored.draft:
            self.current_id = stored.id
        return stored

    def _call_if_current(self, doing: str, work: StoringCall) -> Deployment:
        known = self.current_id
        try:
            return self._connection.call(doing, lambda planner: work(planner, known or _NONE_CURRENT))
        except EarlierReleaseError:  # That service has no ifCurrent, so look just before storing instead.
            self.look()
            if self.current_id != known:
                raise ConflictError("the current plan has changed") from None
            return self._connection.call(doing, lambda planner: work(planner, None))
