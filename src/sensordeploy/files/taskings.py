"""One tasking from a JSON file, lists of sensors and missions, or both."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sensordeploy.deployment.plan import Deployment
from sensordeploy.files.inputs import FilePath, FilePaths, Inputs, paths_of
from sensordeploy.files.lists.list_kinds import DEPLOYED_SENSORS, MISSIONS, OF_TASKINGS
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.lists.suspect_coordinates import doubt_tasking
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record

Deployed = Deployment | Callable[[], Deployment] | None


def read_tasking(
    file: FilePath | None = None,
    *,
    missions: FilePaths = None,
    sensors: FilePaths = None,
    deployment: Deployed = None,
    **flags: Any,
) -> Tasking:
    """The tasking that `sensordeploy assign` makes of these files and flags.

    Each list is a path or several, and the other flags go by their names in snake_case. If the missions are
    for the sensors of a `deployment`, plain coordinates are read in its system. It may be a function that
    fetches it, and is then called only if need be. Assumptions are told as InputWarnings.
    """
    inputs = Inputs(OF_TASKINGS, flags)
    if file:
        _add_document(inputs, Path(file))
    documents = list(inputs.files)
    for listing, paths in ((DEPLOYED_SENSORS, paths_of(sensors)), (MISSIONS, paths_of(missions))):
        if paths and any(each.holds(listing) for each in documents):
            raise InputError(
                f"{listing.name} are given both in {file} and in {paths[0]}; expected them in one"
            )
        inputs.add_lists(paths, listing)
    inputs.settings.check_columns()
    return _tasking(inputs, deployment)


def _add_document(inputs: Inputs, path: Path) -> None:
    try:
        inputs.add_document(path, MISSIONS)
    except InputError as error:
        if str(error).endswith("extra data"):  # as numbers in a row are, after the first
            raise InputError(f"{error}; for an OR-Library file, give --format orlib") from None
        raise


def _tasking(inputs: Inputs, deployment: Deployed) -> Tasking:
    options = {name: value for each in reversed(inputs.records) for name, value in each.options.items()}
    options |= inputs.settings.options
    holders = [each.source for each in inputs.files if each.holds(DEPLOYED_SENSORS)]
    frame = _frame(inputs, options, None if holders or options.get("offers") else deployment)
    options["sensors"] = inputs.entries(DEPLOYED_SENSORS, frame)
    if holders and not options["sensors"]:
        raise InputError(f"{holders[0]}: found no sensors; leave out --sensors to use the current deployment")
    options |= {"missions": inputs.entries(MISSIONS, frame), "crs": None if frame.zones else frame.crs}
    with located(inputs.source):
        tasking = Tasking(**options)
    doubt_tasking(inputs.source, tasking, frame)
    return tasking


def _frame(inputs: Inputs, options: Record, deployment: Deployed) -> PlanSystem:
    """The stated system, else the deployment's, else that of the first list that names one."""
    if options.get("crs"):
        return PlanSystem(options["crs"], is_flagged="crs" in inputs.settings.options)
    if deployment and len(inputs.records) < len(inputs.files):
        plan = deployment() if callable(deployment) else deployment
        if plan.has_plan:
            return PlanSystem(plan.crs, zones=plan.zones)
    return PlanSystem(next(filter(None, (each.crs() for each in inputs.files)), None))
