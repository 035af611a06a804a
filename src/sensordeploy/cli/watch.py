"""Keeps the console aware of the current plan, which other commanders may change at any time."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.deployment.plan import Deployment
from sensordeploy.schema.errors import ConflictError, SensorDeployError
from sensordeploy.schema.status import Status
from sensordeploy.views import captions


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

    @contextmanager
    def guarding(self, way_on: str) -> Iterator[int | None]:
        """Yield the `if_current` for a call that stores a plan. A conflict is told with the `way_on`."""
        if self.current_id is None:  # no `if_current` can ask that the store is still empty
            self.look()
            if self.current_id is not None:
                raise ConflictError(f"nothing was stored. {way_on}")
        known = self.current_id
        try:
            yield known
        except ConflictError as conflict:
            with suppress(SensorDeployError):
                self.look()
            is_told = self.current_id != known
            raise ConflictError(f"{'nothing was stored' if is_told else conflict}. {way_on}") from None
