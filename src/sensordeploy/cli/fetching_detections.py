"""Asking a planner for detections: the latest, all those of an exercise, and each as it comes."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from sensordeploy.deployment.plan import Deployment
from sensordeploy.detections.detection import StoredDetection
from sensordeploy.detections.summary import DetectionSummary, summarise
from sensordeploy.schema import limits
from sensordeploy.schema.errors import AccessError, InputError, SensorDeployError

if TYPE_CHECKING:
    from sensordeploy.planner import Planner
    from sensordeploy.soap.client import Client

_POLL_SECONDS = 1.0


def exercise_summary(planner: "Planner | Client", id: int | None) -> DetectionSummary | None:
    """Of one deployment, or else of the current one and those that it was replanned from."""
    plans = [planner.get_current_deployment() if id is None else planner.get_deployment(id)]
    if not plans[0].has_plan:
        return None
    ids = [plans[0].id]
    while id is None and (earlier := _earlier_ids(planner, plans[0])):
        ids += earlier
        try:
            plans.insert(0, planner.get_deployment(earlier[-1]))
        except InputError:  # it was removed, as was every plan before it
            break
    return summarise(plans, (each for plan_id in reversed(ids) for each in _all_of(planner, plan_id)))


def systems_of(planner: "Planner | Client", detections: list[StoredDetection]) -> dict[int, str]:
    """The crs of each of their deployments that has one."""
    systems = {}
    for id in {each.deployment for each in detections}:
        with suppress(InputError):  # a report may name a deployment that this store never held
            if crs := planner.get_deployment(id).crs:
                systems[id] = crs
    return systems


def arrivals(planner: "Planner | Client", id: int | None, after_id: int) -> Iterator[list[StoredDetection]]:
    """Batches of later detections, without end. It waits out a service that is away, and misses none."""
    is_away = False
    while True:
        try:
            batch = planner.list_detections(id, after_id, limits.DETECTIONS)
        except (AccessError, InputError):
            raise
        except SensorDeployError as error:
            if not is_away:
                click.echo(f"Warning: {error}; still trying", err=True)
            batch, is_away = [], True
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
