"""Solve, check, store: what every front calls."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from sensordeploy.deployment.housekeeping import DeploymentRemoval, Restoration
from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.replan import Replan, longest_replan
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.detections.detection import Detection, Receipt, Report, StoredDetection
from sensordeploy.detections.selection import Removal, Selection, all_pages
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import ConflictError, InputError
from sensordeploy.schema.status import Status
from sensordeploy.store.deployments import Stamp, Store, conflict, store_path
from sensordeploy.store.detections import DetectionStore

if TYPE_CHECKING:
    from sensordeploy.missions.allocation import Allocation
    from sensordeploy.missions.tasking import Tasking

_Change = Callable[[Deployment, Scenario, Deployment], tuple[Scenario, Deployment]]
"""Makes a new scenario and plan. It takes the plan for which the change was asked, and then the scenario and
plan to change, which may be later ones."""


class Planner:
    """The service's operations, in process, on a store file: by default the one in the user's data folder."""

    def __init__(self, store: str | os.PathLike[str] | None = None) -> None:
        self._store = Store(store_path(store))
        self._detections = DetectionStore(self._store.database)

    def compute_deployment(self, scenario: Scenario) -> Deployment:
        """Plan the scenario. The plan is stored unless it is a dry run, and is current unless it is a draft.

        Raises a ConflictError if the scenario's `if_current` is not the current deployment.
        """
        from sensordeploy.deployment.solve import deploy

        if not scenario.dry_run or scenario.if_current is not None:
            self._store.expect(scenario.if_current)  # a plan that will be refused should not cost a solve
        return self._keep(scenario, scenario, deploy(scenario), scenario.if_current)

    def replan_deployment(self, replan: Replan) -> Deployment:
        """Plan a stored scenario again, by default the current one. It is stored unless it is a dry run.

        With no `id`, it never undoes a plan that became current meanwhile. It is done again on that plan if
        that descends from the same one, and otherwise raises a ConflictError.
        """
        from sensordeploy.deployment.replanning import solve

        def mend(first: Deployment, scenario: Scenario, before: Deployment) -> tuple[Scenario, Deployment]:
            gone_since = {each.id for each in first.sensors} - {each.id for each in before.sensors}
            lost = [name for name in replan.lost if name not in gone_since]
            return solve.replan(replace(replan, lost=lost), scenario, before)

        return self._revise(replan, mend, longest_replan(replan.time_limit) - replan.time_limit)

    def get_current_deployment(self, unless_id: int | None = None) -> Deployment:
        """Its status is NONE if no plan is current, and UNCHANGED if its id is `unless_id`."""
        found = find_current(self._store, unless_id)
        return self._load(found) if isinstance(found, Stamp) else found

    def get_deployment(self, id: int) -> Deployment:
        """A stored deployment."""
        return self._load(self._store.stamp(fields.deployment_id("id", id)))

    def get_scenario(self, id: int) -> Scenario:
        """The scenario of a stored deployment, as it was asked."""
        return records.build(Scenario, self._store.scenario(fields.deployment_id("id", id)))

    def restore_deployment(
        self, id: int, *, if_current: int | None = None, name: str | None = None, author: str | None = None
    ) -> Deployment:
        """Make a stored deployment current. It keeps its id, and its name and author unless those are given.

        Raises a ConflictError if `if_current` is not the current deployment.
        """
        return self._load(self._store.restore(Restoration(id, if_current, name, author)))

    def remove_deployments(self, ids: Sequence[int]) -> int:
        """Remove these deployments for good, and return how many. Their detections stay.

        Raises an InputError, and removes none, if any of them is unknown or current.
        """
        distinct = DeploymentRemoval(ids).ids
        self._store.remove(distinct)
        return len(distinct)

    def list_deployments(self, limit: int | None = None, before_id: int | None = None) -> list[Summary]:
        """Newest first."""
        return self._store.summaries(
            None if limit is None else fields.whole("limit", limit, 1, 2**31 - 1),
            None if before_id is None else fields.deployment_id("beforeId", before_id),
        )

    def assign_missions(self, tasking: "Tasking") -> "Allocation":
        """With neither sensors nor offers in the tasking, it draws on the current deployment."""
        from sensordeploy.missions.solve import assign

        return assign(tasking, self.get_current_deployment() if tasking.uses_deployment else None)

    def report_detections(self, source: str, detections: Sequence[Detection]) -> Receipt:
        """Stores all or none. A source and sequence that were reported before count once."""
        return self._detections.add(Report(source, detections))

    def list_detections(
        self,
        deployment: int | None = None,
        after_id: int | None = None,
        limit: int | None = None,
        *,
        newest: bool = False,
    ) -> list[StoredDetection]:
        """Oldest first: the first `limit` of them, or with `newest` the last."""
        selection = Selection(deployment, after_id, limit, newest)
        found = all_pages(selection, self._detections.page)
        if not found and selection.deployment is not None and selection.after_id is None:
            self._store.stamp(selection.deployment, "deployment")  # a mistyped id is not a quiet day
        return found

    def remove_detections(self, before: datetime | str, deployment: int | None = None) -> int:
        """Removes those of an earlier time, and returns how many. If they are sent again, they stay away."""
        return self._detections.remove(records.build(Removal, {"before": before, "deployment": deployment}))

    def _revise(self, request: Replan, change: _Change, patience: float) -> Deployment:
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
        if request.id is not None or request.if_current is not None or request.draft:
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
        self, request: Scenario | Replan, scenario: Scenario, deployment: Deployment, if_current: int | None
    ) -> Deployment:
        """Label the result as the request asks, and store it if it is a plan and no dry run."""
        labelled = replace(deployment, name=request.name, author=request.author)
        if request.dry_run or not deployment.has_plan:
            return labelled
        if scenario.name != request.name:
            scenario = replace(scenario, name=request.name)
        return self._store.add(scenario, replace(labelled, draft=request.draft), if_current)

    def _load(self, stamp: Stamp) -> Deployment:
        return Deployment.from_record(self._store.deployment(stamp))


def find_current(store: Store, unless_id: object) -> Stamp | Deployment:
    """Which deployment to load, or the short answer that makes loading needless."""
    held = None if unless_id is None else fields.deployment_id("unlessId", unless_id)
    stamp = store.current()
    if stamp is None:
        only_drafts = "No deployment is current yet: only drafts are stored. Restore one to make it current."
        note = only_drafts if store.summaries(1) else "No deployment is stored yet."
        return Deployment(status=Status.NONE, notes=(note,))
    return Deployment(status=Status.UNCHANGED, id=held) if stamp.id == held else stamp
