"""The scenario that a commander has in hand at the console, and the calls that store plans.

Each such call goes ahead only if the current plan is still the one that the commander was last told of.
A scenario that came from a stored plan is stale once someone else has changed the current one, since it
may hold a sensor that they have reported lost. It is not planned again until the commander has looked.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.console.cover_hint import cover_would_do_more
from sensordeploy.cli.console.watch import PlanWatch
from sensordeploy.cli.deploy import with_ground
from sensordeploy.cli.edit import send
from sensordeploy.cli.options import default_author
from sensordeploy.cli.results import Results, scenario_to_draw
from sensordeploy.cli.warned import take_warnings
from sensordeploy.model.edit import EditRequest
from sensordeploy.model.plan import Deployment
from sensordeploy.model.replan import Replan
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import ConflictError, InputError, SensorDeployError

Request = TypeVar("Request", Scenario, Replan, EditRequest)

_LOOK_FIRST = "Type current to see the newer plan, and then give this command again"
_SCENARIO_IS_KEPT = "Your scenario is kept: current shows the newer plan, and deploy stores yours after all"


@dataclass(frozen=True)
class _Work:
    """The last scenario, with what is known about it."""

    scenario: Scenario | None = None
    """The scenario. That of a stored plan is fetched only when it is needed."""
    deployment: Deployment | None = None
    warnings: Sequence[str] = ()
    """The assumptions made in reading the scenario, which bear on every plan of it."""
    is_unstored: bool = False
    """Whether the scenario was typed or loaded and has no stored plan yet. Looking at plans then keeps it."""
    current_id: int | None = None
    """The id of the plan that was current when this work was last stored or shown."""


class Desk:
    """Holds the last scenario and its plan, and stores new plans for the console's commands."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._call = connection.call
        self._work = _Work()
        self.watch = PlanWatch(connection)

    @property
    def deployment(self) -> Deployment | None:
        """The plan of the last scenario, if it has been planned."""
        return self._work.deployment

    def scenario(self) -> Scenario:
        """Return the last scenario."""
        if self._work.scenario:
            return self._work.scenario
        id = self.deployment.id if self.deployment else None
        if not id:
            raise InputError("there is no scenario yet; make one with new, load, deploy or restore")
        scenario = _unnamed(self._call("Fetching", lambda planner: planner.get_scenario(id)))
        self._work = replace(self._work, scenario=scenario)
        return scenario

    def current_crs(self) -> str | None:
        """Return the coordinate system of the current plan."""
        return self._call("Fetching", lambda planner: planner.get_current_deployment()).crs

    def check_results(self, id: int | None, results: Results) -> None:
        """Refuse forms that do not suit a stored plan, by default the current one, before any is stored."""
        if not results.depends_on_place:
            return
        plan = self._call(
            "Fetching",
            lambda planner: planner.get_current_deployment() if id is None else planner.get_deployment(id),
        )
        if plan.has_plan:
            results.check_against(plan)

    def deploy(self, scenario: Scenario, results: Results) -> None:
        """Plan a scenario that was just typed or read. It is kept, whatever goes wrong."""
        self._work = _Work(replace(scenario, if_current=None), warnings=take_warnings(), is_unstored=True)
        self._plan(scenario, results, _SCENARIO_IS_KEPT)

    def deploy_again(self, changed: Callable[[Scenario], Scenario], results: Results) -> None:
        """Plan the last scenario with a change, unless it is stale."""
        scenario = changed(self.scenario())
        is_stale = not self._work.is_unstored and self._work.current_id != self.watch.current_id
        if is_stale:
            raise ConflictError(
                f"the last scenario is from before deployment {self.watch.current_id} became current, "
                f"so nothing was planned. {_LOOK_FIRST}"
            )
        self._plan(scenario, results, _LOOK_FIRST)

    def replan(self, request: Replan, results: Results) -> None:
        """Repair the current plan."""
        self.check_results(request.id, results)
        deployment = self.watch.store(
            "Planning", lambda planner, id: planner.replan_deployment(_signed(request, id)), _LOOK_FIRST
        )
        self._show_and_keep(deployment, results)

    def edit(self, request: EditRequest, results: Results) -> None:
        """Change a stored plan by hand."""
        deployment = self.watch.store(
            "Measuring", lambda planner, id: send(_signed(request, id), planner), _LOOK_FIRST
        )
        self._show_and_keep(deployment, results)

    def restore(self, id: int, results: Results) -> None:
        """Make a stored plan current again."""
        self.check_results(id, results)
        deployment = self.watch.store(
            "Restoring", lambda planner, known: planner.restore_deployment(id, if_current=known), _LOOK_FIRST
        )
        self._show_and_keep(deployment, results)

    def show(self, id: int | None, results: Results) -> None:
        """Show a stored plan, by default the current one."""
        if id is None:
            deployment = self._call("Fetching", lambda planner: planner.get_current_deployment())
            self.watch.note(deployment)
        else:
            deployment = self._call("Fetching", lambda planner: planner.get_deployment(id))
        if self._work.is_unstored:
            routes = results.routes_to_report(deployment, self.connection)
            results.show(deployment, scenario_to_draw(deployment, self.connection), routes=routes)
        else:
            self._show_and_keep(deployment, results)
        is_superseded = deployment.id not in (None, self.watch.current_id) and not deployment.draft
        if is_superseded and not results.as_json:
            click.echo(f"This is not the current plan; deployment {self.watch.current_id} is.")

    def show_again(self, results: Results) -> None:
        """Show the last plan in other forms, without planning it anew."""
        if self.deployment is None:
            raise InputError(
                "there is no plan to show yet; make one with new, load or deploy, or type current"
            )
        scenario = self._work.scenario and with_ground(self._work.scenario, self.connection)
        routes = results.routes_to_report(self.deployment, self.connection)
        results.show(self.deployment, scenario, self._work.warnings, routes)

    def _plan(self, scenario: Scenario, results: Results, after_conflict: str) -> None:
        results.check_against(scenario)
        try:
            deployment = self.watch.store(
                "Planning",
                lambda planner, id: planner.compute_deployment(_signed(scenario, id)),
                after_conflict,
            )
        except ConflictError:
            raise
        except SensorDeployError as error:
            raise SensorDeployError(f"{error}. The scenario is kept: save FILE writes it") from None
        self._work = replace(
            self._work,
            scenario=replace(scenario, if_current=None),
            deployment=deployment,
            is_unstored=self._work.is_unstored and deployment.id is None,
            current_id=self.watch.current_id,
        )
        results.show(deployment, with_ground(scenario, self.connection), self._work.warnings)
        if cover_would_do_more(scenario, deployment) and not results.as_json:
            click.echo("The cover layout may do better. To try that, type: layout cover")

    def _show_and_keep(self, deployment: Deployment, results: Results) -> None:
        """Show a plan, and make its scenario the last one if it is stored."""
        scenario = scenario_to_draw(deployment, self.connection)
        if deployment.id:
            self._work = _Work(scenario and _unnamed(scenario), deployment, current_id=self.watch.current_id)
        results.show(
            deployment, scenario, take_warnings(), results.routes_to_report(deployment, self.connection)
        )


def _signed(request: Request, current_id: int | None) -> Request:
    """Add the plan that is expected to be current, and the author, unless the commander gave them."""
    if_current = current_id if request.if_current is None else request.if_current
    return replace(request, if_current=if_current, author=request.author or default_author())


def _unnamed(scenario: Scenario) -> Scenario:
    """Drop the name, which belongs to the one plan that was stored of the scenario."""
    return replace(scenario, name=None) if scenario.name else scenario
