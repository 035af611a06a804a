"""The operations on stored plans. The commands, the console and the SOAP service all call these."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Any

from sensordeploy.deployment.progress import accepted
from sensordeploy.detections.detection import Detection, Receipt, Report, StoredDetection
from sensordeploy.detections.selection import DetectionQuery, Removal, all_pages
from sensordeploy.model.borrowed_ground import on_ground_of
from sensordeploy.model.changes import stations
from sensordeploy.model.edit import LONGEST_EDIT, Edit, EditRequest
from sensordeploy.model.housekeeping import DeploymentRemoval, Restoration
from sensordeploy.model.plan import Deployment, Summary
from sensordeploy.model.replan import Replan, longest_replan
from sensordeploy.model.route_request import RouteRequest, Team
from sensordeploy.model.routes import Routes, with_progress
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import ConflictError, InputError
from sensordeploy.schema.status import Status
from sensordeploy.store.deployments import Stamp, Store, conflict, store_path
from sensordeploy.store.detections import DetectionStore
from sensordeploy.store.last_ground import LastGround
from sensordeploy.store.routes import RouteStore

if TYPE_CHECKING:
    from sensordeploy.missions.allocation import Allocation
    from sensordeploy.missions.tasking import Tasking

_Change = Callable[[Deployment, Scenario, Deployment], tuple[Scenario, Deployment]]
"""A function that makes a new scenario and plan from stored ones.

It takes the plan for which the change was asked, and then the scenario and plan to change, which may be later
ones.
"""


class Planner:
    """Plans deployments in this process, and keeps them in a store file.

    One stored deployment is current: the one that the page, the game and `assign_missions` use. Threads and
    processes may share a store. `Client` has the same methods, for a running service.

    Every method raises an InputError for a wrong argument, and a SensorDeployError if the store cannot be
    read or written.

    Args:
        store: The SQLite file, which is made by the first write. By default it is `deployments.sqlite` in
            the user's data folder.

    Raises:
        SensorDeployError: The file is not a store, or is one of a newer release.

    Example:
        >>> from sensordeploy import Planner, Scenario, Sensor, Zone
        >>> planner = Planner("plans.sqlite")
        >>> yard = Zone("AUDIO", x_min=0, y_min=0, x_max=64, y_max=64)
        >>> planner.compute_deployment(Scenario([yard], [Sensor("AUDIO", radius=32)])).id
        1
        >>> [(sensor.x, sensor.y) for sensor in planner.get_current_deployment().sensors]
        [(32.0, 32.0)]
    """

    def __init__(self, store: str | os.PathLike[str] | None = None) -> None:
        self._store = Store(store_path(store))
        self._ground = LastGround()
        self._routes = RouteStore(self._store.database)
        self._detections = DetectionStore(self._store.database)

    def compute_deployment(self, scenario: Scenario) -> Deployment:
        """Plan a scenario, store the plan, and make it current.

        Args:
            scenario: The zones, sensors and options. With `dry_run` nothing is stored, and with `draft` the
                plan is stored but does not become current. With `ground_of` it takes the elevation, surface
                and obstacles of that stored deployment.

        Returns:
            The deployment, with an `id` if it was stored. A scenario that has no plan is no error: the
            `status` says so, and nothing is stored.

        Raises:
            ConflictError: The scenario's `if_current` is not the current deployment.
        """
        from sensordeploy.deployment.solve import deploy

        if not scenario.dry_run or scenario.if_current is not None:
            self._store.expect(scenario.if_current)  # a plan that will be refused should not cost a solve
        if scenario.ground_of is not None:
            lender = self._store.stamp(scenario.ground_of, "groundOf")
            scenario = on_ground_of(scenario, self.get_scenario(lender.id))
        return self._keep(scenario, scenario, deploy(scenario), scenario.if_current)

    def replan_deployment(self, replan: Replan) -> Deployment:
        """Plan a stored scenario again after a change, and store the plan as `compute_deployment` does.

        A replan of the current plan never undoes one that became current meanwhile. It is done again on that
        plan, if that descends from the one that it began with.

        Args:
            replan: What has changed, and the `id` of the deployment to start from: by default the current.

        Returns:
            The new deployment, whose `based_on` is the one that it started from. Its status is NONE if no
            `id` is given and no plan is current.

        Raises:
            InputError: The deployment, or a sensor that is named, is unknown.
            ConflictError: `if_current` is not the current deployment, or another plan became current
                meanwhile and the replan could not be done again on it.
        """
        from sensordeploy.deployment.replanning import solve

        def change(first: Deployment, scenario: Scenario, before: Deployment) -> tuple[Scenario, Deployment]:
            gone_since = {each.id for each in stations(first)} - {each.id for each in stations(before)}
            lost = [name for name in replan.lost if name not in gone_since]
            return solve.replan(replace(replan, lost=lost), scenario, before)

        patience = longest_replan(replan.time_limit) - replan.time_limit
        return self._revise(replan, change, patience)

    def edit_deployment(
        self,
        id: int | None = None,
        edits: Sequence[Edit] = (),
        *,
        dry_run: bool = False,
        if_current: int | None = None,
        name: str | None = None,
        author: str | None = None,
        draft: bool = False,
    ) -> Deployment:
        """Move, turn or remove sensors of a stored plan, measure it again, and store it as a new plan.

        Nothing else changes. An edited sensor is pinned. An edit that breaks a rule is kept, with a note.
        Like a replan, an edit of the current plan never undoes one that became current meanwhile.

        Args:
            id: The deployment to edit. By default it is the current one.
            edits: The changes, in order.
            dry_run: Whether to measure the plan without storing it.
            if_current: The id of the deployment that must be current when the result is stored.
            name: What to call the new plan in the history.
            author: Who made it.
            draft: Whether to store the plan without making it current.

        Returns:
            The new deployment, whose `based_on` is the edited one. Its status is NONE if no `id` is given and
            no plan is current.

        Raises:
            InputError: The deployment or a sensor is unknown, or a spare is turned.
            ConflictError: `if_current` is not the current deployment, or another plan became current
                meanwhile and the edits could not be made again on it.
        """
        from sensordeploy.deployment.editing.solve import edit

        request = EditRequest(
            id=id, edits=edits, dry_run=dry_run, if_current=if_current, name=name, author=author, draft=draft
        )
        return self._revise(
            request, lambda _, scenario, before: edit(request, scenario, before), LONGEST_EDIT
        )

    def plan_routes(self, id: int | None = None, teams: Sequence[Team] = (), **options: Any) -> Routes:
        """Plan who walks where to put a stored plan in place, so that the last team is back soonest.

        The routes are kept with the plan, in place of any earlier ones. If the plan is based on another,
        only what has changed is visited.

        Args:
            id: The deployment. By default it is the current one.
            teams: Who walks, and from where.
            options: The other fields of `planRoutes`, in snake_case: the lists `paths`, `no_go` and
                `hazards`, and `setup_time`, `max_slope`, `hazard_weight`, `afresh`, `time_limit`, `seed` and
                `dry_run`.

        Returns:
            The routes. Their `time` is None if no `id` is given and no plan is current.

        Raises:
            InputError: The deployment is unknown, or a team starts in a no-go area or off the ground.
        """
        from sensordeploy.routes.solve import plan_routes

        request = RouteRequest(id=id, teams=teams, **options)
        plan = self.get_current_deployment() if request.id is None else self.get_deployment(request.id)
        if plan.id is None:
            return Routes(notes=plan.notes)
        before = None if request.afresh else self._last_in_the_field(plan.id)
        routes = plan_routes(request, self.get_scenario(plan.id), plan, before)
        if not request.dry_run:
            self._routes.keep(routes)
        return routes

    def get_routes(self, id: int | None = None) -> Routes:
        """Return the routes that are kept with a deployment.

        Args:
            id: The deployment. By default it is the current one.

        Returns:
            The routes. Their `time` is None if none are kept, or if no plan is current.

        Raises:
            InputError: The deployment is unknown.
        """
        stamp = (
            find_current(self._store, None)
            if id is None
            else self._store.stamp(fields.deployment_id("id", id))
        )
        if not isinstance(stamp, Stamp):
            return Routes(notes=stamp.notes)
        routes = self._routes.kept(stamp.id)
        if routes is None:
            return Routes(deployment=stamp.id, notes=(f"No routes are kept with deployment {stamp.id}.",))
        return with_progress(routes, self._detections.placings(stamp.id))

    def get_current_deployment(self, unless_id: int | None = None) -> Deployment:
        """Return the current deployment.

        Args:
            unless_id: The id of a deployment that the caller already has, and need not be sent again.

        Returns:
            The deployment. It holds no plan if its status is NONE, because none is current, or UNCHANGED,
            because `unless_id` still is.
        """
        current = find_current(self._store, unless_id)
        return self._load(current) if isinstance(current, Stamp) else current

    def get_deployment(self, id: int) -> Deployment:
        """Return a stored deployment.

        Args:
            id: The deployment's id.

        Returns:
            The deployment as it was stored, with its present name and author.

        Raises:
            InputError: No such deployment is stored.
        """
        return self._load(self._store.stamp(fields.deployment_id("id", id)))

    def get_scenario(self, id: int) -> Scenario:
        """Return the scenario from which a stored deployment was planned.

        Args:
            id: The deployment's id.

        Returns:
            The scenario, without `if_current`, `author` and `draft`, which held for one request only.

        Raises:
            InputError: No such deployment is stored.
        """
        return self._ground.scenario(self._store.scenario(fields.deployment_id("id", id)))

    def restore_deployment(
        self, id: int, *, if_current: int | None = None, name: str | None = None, author: str | None = None
    ) -> Deployment:
        """Make a stored deployment current. A draft is then a draft no longer.

        Args:
            id: The deployment's id, which it keeps.
            if_current: The id of the deployment that must be current now, or 0 if none may be.
            name: A new name for the plan. By default it keeps its own.
            author: A new author for the plan. By default it keeps its own.

        Returns:
            The deployment that is now current.

        Raises:
            InputError: No such deployment is stored.
            ConflictError: `if_current` is not the current deployment.
        """
        return self._load(self._store.restore(Restoration(id, if_current, name, author)))

    def remove_deployments(self, ids: Sequence[int]) -> int:
        """Remove deployments for good. Their detections stay, and their ids are not used again.

        Args:
            ids: The deployments' ids. One that comes twice counts once.

        Returns:
            The number of deployments removed.

        Raises:
            InputError: One of them is unknown or current. None is then removed.
        """
        distinct = DeploymentRemoval(ids).ids
        self._store.remove(distinct)
        return len(distinct)

    def list_deployments(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        """List the stored deployments, newest first.

        Args:
            limit: The most to list. By default all are listed.
            before_id: An id below which to start, such as the last one of the call before.

        Returns:
            A summary of each deployment: its id, time and status, its counts and its covered area.
        """
        return self._store.summaries(
            None if limit is None else fields.whole("limit", limit, 1, 2**31 - 1),
            None if before_id is None else fields.deployment_id("beforeId", before_id),
        )

    def assign_missions(self, tasking: "Tasking") -> "Allocation":
        """Share sensors among missions. Nothing is stored.

        Args:
            tasking: The missions and options. If it has neither sensors nor offers, the sensors are those of
                the current deployment.

        Returns:
            The allocation, which says which sensor serves which mission. Its status is NONE if it needs
            the current deployment and none is current.
        """
        from sensordeploy.missions.solve import assign

        return assign(tasking, self.get_current_deployment() if tasking.uses_deployment else None)

    def report_detections(self, source: str, detections: Sequence[Detection]) -> Receipt:
        """Store a batch of detections, all or none. It is safe to report the same batch again.

        Args:
            source: The name of the reporter. Each `sequence` number of a source counts once.
            detections: The detections to store.

        Returns:
            A receipt, which counts those that were `stored` and those that were `repeated`.
        """
        return self._detections.add(Report(source, detections))

    def list_detections(
        self,
        deployment: int | None = None,
        after_id: int | None = None,
        limit: int | None = None,
        *,
        newest: bool = False,
    ) -> list[StoredDetection]:
        """List stored detections.

        Args:
            deployment: The id of the deployment whose detections to list. By default all are listed.
            after_id: A detection's id above which to start, such as the last one of the call before.
            limit: The most to list.
            newest: Whether `limit` keeps the newest detections rather than the oldest.

        Returns:
            The detections, oldest first, each with its `id` and `source`.

        Raises:
            InputError: `deployment` is not stored and has no detections. With `after_id` this is not checked.
        """
        selection = DetectionQuery(deployment, after_id, limit, newest)
        detections = all_pages(selection, self._detections.page)
        if not detections and selection.deployment is not None and selection.after_id is None:
            self._store.stamp(selection.deployment, "deployment")  # a mistyped id is not a quiet day
        return detections

    def remove_detections(self, before: datetime | str, deployment: int | None = None) -> int:
        """Remove old detections for good. If they are reported again, they are not stored again.

        Args:
            before: A time with its zone, as a datetime or ISO 8601 text. Earlier detections are removed.
            deployment: The id of the deployment whose detections to remove. By default those of all are.

        Returns:
            The number of detections removed.
        """
        return self._detections.remove(records.build(Removal, {"before": before, "deployment": deployment}))

    def _revise(self, request: Replan | EditRequest, change: _Change, patience: float) -> Deployment:
        """Store a change to a stored plan. If it is overtaken within `patience` seconds, make it again.

        No lock is held while the change is worked out. Instead, a change to the current plan is written only
        if that plan is still current.
        """
        self._store.expect(request.if_current)
        first = self.get_current_deployment() if request.id is None else self.get_deployment(request.id)
        if first.id is None:
            return first
        if request.id is None and request.if_current not in (None, first.id):
            raise conflict(self._store.stamp(first.id), request.if_current or 0)
        last_start = time.monotonic() + patience
        scenario, after = change(first, self.get_scenario(first.id), first)
        follows_current = request.id is None and request.if_current is None and not request.draft
        if not follows_current:
            return self._keep(request, scenario, after, request.if_current)
        base = first.id
        while True:
            try:
                return self._keep(request, scenario, after, base)
            except ConflictError:
                newer = self._store.current()
                if not newer or first.id not in self._store.lineage(newer.id):
                    raise conflict(newer, base) from None
                if time.monotonic() > last_start:
                    raise
            try:
                scenario, after = change(first, self.get_scenario(newer.id), self._load(newer))
            except InputError as error:  # the request suited the plan for which it was made
                raise ConflictError(f"{conflict(newer, base)} (on it, {error})") from None
            base = newer.id
            note = f"Deployment {base} became current meanwhile, so this was done again on that plan."
            after = replace(after, notes=(*after.notes, note))

    def _keep(
        self,
        request: Scenario | Replan | EditRequest,
        scenario: Scenario,
        deployment: Deployment,
        if_current: int | None,
    ) -> Deployment:
        """Label the result as the request asks, and store it if it is a plan and no dry run."""
        deployment = accepted(deployment)
        labelled = replace(deployment, name=request.name, author=request.author)
        if request.dry_run or not deployment.has_plan:
            return labelled
        if scenario.name != request.name:
            scenario = replace(scenario, name=request.name)
        self._ground.keep(scenario)
        return self._store.add(scenario, replace(labelled, draft=request.draft), if_current)

    def _last_in_the_field(self, id: int) -> Deployment | None:
        """Find the nearest ancestor of a deployment that is still stored and was ever current."""
        for ancestor in self._store.lineage(id)[1:]:
            with suppress(InputError):
                if not (stamp := self._store.stamp(ancestor)).draft:
                    return self._load(stamp)
        return None

    def _load(self, stamp: Stamp) -> Deployment:
        return Deployment.from_record(self._store.deployment(stamp))


def find_current(store: Store, unless_id: object) -> Stamp | Deployment:
    """Return the current deployment's stamp, or the answer NONE or UNCHANGED, which needs no loading."""
    held = None if unless_id is None else fields.deployment_id("unlessId", unless_id)
    stamp = store.current()
    if stamp is None:
        only_drafts = "No deployment is current yet: only drafts are stored. Restore one to make it current."
        note = only_drafts if store.summaries(1) else "No deployment is stored yet."
        return Deployment(status=Status.NONE, notes=(note,))
    return Deployment(status=Status.UNCHANGED, id=held) if stamp.id == held else stamp
