"""One tasking from a JSON file, lists of sensors and missions, or both."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sensordeploy.files.inputs import FilePath, FilePaths, Inputs, paths_of
from sensordeploy.files.lists.list_kinds import DEPLOYED_SENSORS, MISSIONS, OF_TASKINGS
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.lists.suspect_coordinates import warn_of_tasking
from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.plan import Deployment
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
    """Read the tasking that `sensordeploy assign` makes of the same files and flags.

    Each list is a path or several: a table, a map layer or JSON. Whatever is assumed of a file is reported as
    an `InputWarning`.

    Args:
        file: A tasking in JSON, or a map layer of missions.
        missions: The lists of missions.
        sensors: The lists of sensors to share out. Without any, the tasking is for a deployment's sensors.
        deployment: That deployment, in whose system the missions' plain coordinates are read. It may be a
            function that fetches the deployment, which is called only if it is needed.
        **flags: The command's other flags, in snake_case. Options such as `crs` and `time_limit` overrule
            the file. Fields such as `demand` serve the entries that lack their own.
            `column={"id": "task"}` names a field's column, and `encoding` a code page.

    Returns:
        The checked tasking, with its sensors and missions in one coordinate system.

    Raises:
        InputError: A file cannot be read, a value is wrong, or a list is given both in `file` and apart.

    Example:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     table = Path(folder, "missions.csv")
        ...     _ = table.write_text("id,x,y,demand\\ngate,10,20,2")
        ...     tasking = read_tasking(missions=table)
        >>> tasking.missions[0].id
        'gate'
    """
    inputs = Inputs(OF_TASKINGS, flags)
    if file:
        _add_document(inputs, Path(file))
    documents = list(inputs.files)
    for list_kind, paths in ((DEPLOYED_SENSORS, paths_of(sensors)), (MISSIONS, paths_of(missions))):
        if paths and any(added.holds(list_kind) for added in documents):
            raise InputError(
                f"{list_kind.name} are given both in {file} and in {paths[0]}; expected them in one"
            )
        inputs.add_lists(paths, list_kind)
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
    options = {name: value for added in reversed(inputs.records) for name, value in added.options.items()}
    options |= inputs.settings.options
    holders = [added.source for added in inputs.files if added.holds(DEPLOYED_SENSORS)]
    has_own_sensors = holders or options.get("offers")
    plan_system = _plan_system(inputs, options, None if has_own_sensors else deployment)
    options["sensors"] = inputs.entries(DEPLOYED_SENSORS, plan_system)
    if holders and not options["sensors"]:
        raise InputError(f"{holders[0]}: found no sensors; leave out --sensors to use the current deployment")
    options |= {
        "missions": inputs.entries(MISSIONS, plan_system),
        "crs": None if plan_system.zones else plan_system.crs,
    }
    with located(inputs.source):
        tasking = Tasking(**options)
    warn_of_tasking(inputs.source, tasking, plan_system)
    return tasking


def _plan_system(inputs: Inputs, options: Record, deployment: Deployed) -> PlanSystem:
    """Choose the stated system, else the deployment's, else that of the first list that names one."""
    if options.get("crs"):
        return PlanSystem(options["crs"], is_flagged="crs" in inputs.settings.options)
    if deployment and len(inputs.records) < len(inputs.files):
        plan = deployment() if callable(deployment) else deployment
        if plan.has_plan:
            return PlanSystem(plan.crs, zones=plan.zones)
    return PlanSystem(next(filter(None, (added.crs() for added in inputs.files)), None))
