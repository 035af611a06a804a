"""Fetches detections from a planner: all those of an exercise, or each as it arrives."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from sensordeploy.detections.detection import StoredDetection
from sensordeploy.detections.summary import DetectionSummary, summarise
from sensordeploy.model.plan import Deployment
from sensordeploy.schema import limits
from sensordeploy.schema.errors import AccessError, InputError, SensorDeployError

if TYPE_CHECKING:
    from sensordeploy.planner import Planner
    from sensordeploy.soap.client import Client

_POLL_SECONDS = 1.0


def exercise_summary(planner: "Planner | Client", id: int | None) -> DetectionSummary | None:
    """Summarise the detections of one deployment, or return None if no plan is stored.

    With no id, the summary is of the current deployment and those that it was replanned from.
    """
    plans = [planner.get_current_deployment() if id is None else planner.get_deployment(id)]
    if not plans[0].has_plan:
        return None
    ids = [plans[0].id]
    while id is None and (earlier := _earlier_ids(planner, plans[0])):
        ids += earlier
        try:
            plans.insert(0, planner.get_deployment(earlier[-1]))
        except InputError:  # It was removed, as was every plan before it.
            break
    detections = (detection for plan_id in reversed(ids) for detection in _all_of(planner, plan_id))
    return summarise(plans, detections)


def systems_of(planner: "Planner | Client", detections: list[StoredDetection]) -> dict[int, str]:
    """Return the coordinate system of each deployment that the detections name, where it has one."""
    systems = {}
    for id in {detection.deployment for detection in detections}:
        with suppress(InputError):  # A report may name a deployment that this store never held.
            if crs := planner.get_deployment(id).crs:
                systems[id] = crs
    return systems


def arrivals(planner: "Planner | Client", id: int | None, after_id: int) -> Iterator[list[StoredDetection]]:
    """Yield batches of later detections, without end. If the service is away, wait for it and miss none."""
    is_away = False
    while True:
        try:
            batch = planner.list_detections(id, after_id, limits.DETECTIONS)
        except (AccessError, InputError):
            raise
        except SensorDeployError as error:
            if not is_away:
                click.echo(f"Warning: {error}; still trying", err=True)
            batch = []
            is_away = True
        else:
            if is_away:
                click.echo("Following again.", err=True)
            is_away = False
        if batch:
            yield batch
            after_id = batch[-1].id
        if len(batch) < limits.DETECTIONS:
            time.sleep(_POLL_SECONDS)


def _earlier_ids(planner: "Planner | Client", plan: Deployment) -> list[int]:
    """List the plans that this one was replanned from, back to the first that is still stored."""
    if plan.id is None or plan.based_on is None:
        return []
    summaries = planner.list_deployments(1, plan.id + 1)
    return [plan.based_on, *(id for summary in summaries for id in summary.ancestors)]


def _all_of(planner: "Planner | Client", id: int | None) -> Iterator[StoredDetection]:
    after_id = 0
    while page := planner.list_detections(id, after_id, limits.DETECTIONS):
        yield from page
        after_id = page[-1].id
