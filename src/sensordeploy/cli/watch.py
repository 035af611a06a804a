"""Keeps the console aware of the current plan, which other commanders may change at any time."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.deployment.plan import Deployment
from sensordeploy.schema.errors import ConflictError, EarlierReleaseError, SensorDeployError
from sensordeploy.schema.status import Status
from sensordeploy.views import captions

if TYPE_CHECKING:
    from sensordeploy.planner import Planner
    from sensordeploy.soap.client import Client

Storing = Callable[["Planner | Client", int | None], Deployment]
"""A call that stores a plan, given the planner and the `if_current` to send."""
_NONE_CURRENT = 0


class PlanWatch:
    """Knows which plan the commander was last told is current, and tells them when that changes."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._has_looked = False
        self.current_id: int | None = None

    def look(self) -> None:
        """Ask which plan is current, and tell of any change."""
        known = self.current_id
        self.note(self._connection.call("Fetching", lambda planner: planner.get_current_deployment(known)))

    def note(self, current: Deployment) -> None:
        """Take in the current plan, and tell of it if it is news."""
        if current.status is not Status.UNCHANGED and current.id not in (None, self.current_id):
            plan = captions.signed_name(current)
            if self._has_looked:
                click.secho(f"Someone else has changed the plan: {plan} is now current.", fg="yellow")
            else:
                click.echo(f"{plan} is current.")
        self.current_id = current.id
        self._has_looked = True

    def store(self, doing: str, work: Storing, way_on: str) -> Deployment:
        """Store a plan, unless the current one has changed. A conflict names the `way_on`."""
        known = self.current_id
        try:
            stored = self._call_if_current(doing, work)
        except ConflictError as conflict:
            with suppress(SensorDeployError):
                self.look()
            is_told = self.current_id != known
            raise ConflictError(f"{'nothing was stored' if is_told else conflict}. {way_on}") from None
        if stored.id and not stored.draft:
            self.current_id = stored.id
        return stored

    def _call_if_current(self, doing: str, work: Storing) -> Deployment:
        known = self.current_id
        try:
            return self._connection.call(doing, lambda planner: work(planner, known or _NONE_CURRENT))
        except EarlierReleaseError:  # that service has no ifCurrent, so look just before instead
            self.look()
            if self.current_id != known:
                raise ConflictError("the current plan has changed") from None
            return self._connection.call(doing, lambda planner: work(planner, None))
