"""Solve, check, store: what every front calls."""

import os
from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.replan import Replan
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.detections.detection import Detection, Receipt, Report, StoredDetection
from sensordeploy.detections.selection import Removal, Selection, all_pages
from sensordeploy.schema import fields, records
from sensordeploy.schema.status import Status
from sensordeploy.store.deployments import Stamp, Store, store_path
from sensordeploy.store.detections import DetectionStore

if TYPE_CHECKING:
    from sensordeploy.missions.allocation import Allocation
    from sensordeploy.missions.tasking import Tasking


class Planner:
    """The service's operations, in process, on a store file: by default the one in the user's data folder."""

    def __init__(self, store: str | os.PathLike[str] | None = None) -> None:
        self._store = Store(store_path(store))
        self._detections = DetectionStore(self._store.database)

    def compute_deployment(self, scenario: Scenario) -> Deployment:
        """A plan is stored and becomes current, unless the scenario is a dry run."""
        from sensordeploy.deployment.solve import deploy

        if scenario.dry_run:
            return deploy(scenario)
        self._store.current()  # a store that will be refused should not cost a solve first
        deployment = deploy(scenario)
        return self._store.add(scenario, deployment) if deployment.has_plan else deployment

    def replan_deployment(self, replan: Replan) -> Deployment:
        """Plans a stored scenario again, by default the current one. It is stored unless it is a dry run."""
        from sensordeploy.deployment.replanning import solve

        before = self.get_current_deployment() if replan.id is None else self.get_deployment(replan.id)
        if before.id is None:
            return before
        scenario, after = solve.replan(replan, self.get_scenario(before.id), before)
        return self._store.add(scenario, after) if after.has_plan and not replan.dry_run else after

    def get_current_deployment(self, unless_id: int | None = None) -> Deployment:
        """Its status is NONE if nothing is stored, and UNCHANGED if its id is `unless_id`."""
        found = find_current(self._store, unless_id)
        return self._load(found) if isinstance(found, Stamp) else found

    def get_deployment(self, id: int) -> Deployment:
        """A stored deployment."""
        return self._load(self._store.stamp(fields.deployment_id("id", id)))

    def get_scenario(self, id: int) -> Scenario:
        """The scenario of a stored deployment, as it was asked."""
        return records.build(Scenario, self._store.scenario(fields.deployment_id("id", id)))

    def restore_deployment(self, id: int) -> Deployment:
        """Makes a stored deployment current again. It keeps its id."""
        return self._load(self._store.make_current(fields.deployment_id("id", id)))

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

    def _load(self, stamp: Stamp) -> Deployment:
        return Deployment.from_record(self._store.deployment(stamp))


def find_current(store: Store, unless_id: object) -> Stamp | Deployment:
    """Which deployment to load, or the short answer that makes loading needless."""
    held = None if unless_id is None else fields.deployment_id("unlessId", unless_id)
    stamp = store.current()
    if stamp is None:
        return Deployment(status=Status.NONE, notes=("No deployment is stored yet.",))
    return Deployment(status=Status.UNCHANGED, id=held) if stamp.id == held else stamp
