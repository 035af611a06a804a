"""One tasking from a JSON file, lists of sensors and missions, or both."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sensordeploy.deployment.plan import Deployment
from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.formats.opening import open_document
from sensordeploy.files.lists.doubts import doubt_tasking
from sensordeploy.files.lists.frame import Frame
from sensordeploy.files.lists.listings import DEPLOYED_SENSORS, MISSIONS, OF_TASKINGS, Listing
from sensordeploy.files.lists.names import joined
from sensordeploy.files.lists.settings import Settings
from sensordeploy.files.parts import (
    FilePath,
    FilePaths,
    ListPart,
    Part,
    check_options,
    list_part,
    paths_of,
    read_list,
    record_part,
    sources_of,
    wanted_for,
)
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema.declarations import checked
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record


def read_tasking(
    file: FilePath | None = None,
    *,
    missions: FilePaths = None,
    sensors: FilePaths = None,
    deployment: Deployment | Callable[[], Deployment] | None = None,
    **flags: Any,
) -> Tasking:
    """The tasking that `sensordeploy assign` makes of these files and flags.

    Each list is a path or several, and the other flags go by their names in snake_case. If the missions are
    for the sensors of a `deployment`, plain coordinates are read in its system. It may be a function that
    fetches it, and is then called only if need be. Assumptions are told as InputWarnings.
    """
    settings = Settings(OF_TASKINGS, flags)
    check_options(Tasking, settings.options)
    options = {name: checked(Tasking, name, value) for name, value in settings.options.items()}
    parts = [_document(Path(file), settings)] if file else []
    for listing, paths in ((DEPLOYED_SENSORS, sensors), (MISSIONS, missions)):
        _refuse_twice(parts[:1] if file else [], listing, paths_of(paths))
        parts += [_list(path, listing, settings) for path in paths_of(paths)]
    settings.check_columns()
    given = {name: value for part in reversed(parts) for name, value in part.options.items()} | options
    is_deployed = not (paths_of(sensors) or given.get("offers") or _has(parts, DEPLOYED_SENSORS))
    frame = _frame(parts, given, "crs" in options, deployment if is_deployed else None)
    return _tasking(parts, given, frame, paths_of(sensors))


def _document(path: Path, settings: Settings) -> Part | ListPart:
    try:
        with located(path):
            held = open_document(path, wanted_for(MISSIONS, settings), "--missions or --sensors")
    except InputError as error:
        if str(error).endswith("extra data"):  # as numbers in a row are, after the first
            raise InputError(f"{error}; for an OR-Library file, give --format orlib") from None
        raise
    return (
        list_part(path, held, MISSIONS, settings)
        if isinstance(held, Layer)
        else _record(path, held, settings)
    )


def _list(path: Path, listing: Listing, settings: Settings) -> Part | ListPart:
    held = read_list(path, listing, settings)
    return held if isinstance(held, ListPart) else _record(path, held, settings)


def _record(path: Path, record: object, settings: Settings) -> Part:
    part = record_part(path, record, OF_TASKINGS, settings)
    with located(path):
        part.options |= {"crs": checked(Tasking, "crs", part.crs())} if part.crs() is not None else {}
    return part


def _refuse_twice(parts: list[Part | ListPart], listing: Listing, paths: list[Path]) -> None:
    if paths and _has(parts, listing):
        raise InputError(
            f"{listing.name} are given both in {parts[0].source} and in {paths[0]}; expected them in one"
        )


def _has(parts: list[Part | ListPart], listing: Listing) -> bool:
    return any(isinstance(part, Part) and part.lists[listing] for part in parts)


def _frame(
    parts: list[Part | ListPart],
    given: Record,
    is_flagged: bool,
    deployment: Deployment | Callable[[], Deployment] | None,
) -> Frame:
    """The stated system, else the deployment's, else that of the first list that names one."""
    if given.get("crs"):
        return Frame(given["crs"], is_flagged)
    if deployment and any(isinstance(part, ListPart) for part in parts):
        plan = deployment() if callable(deployment) else deployment
        if plan.has_plan:
            return Frame(plan.crs, zones=plan.zones)
    return Frame(next(filter(None, (part.crs() for part in parts)), None))


def _tasking(parts: list[Part | ListPart], given: Record, frame: Frame, sensor_files: list[Path]) -> Tasking:
    lists = {}
    for listing in OF_TASKINGS:
        lists[listing.name] = joined(
            listing.noun, [(part.source, part.entries(listing, frame)) for part in parts]
        )
        if sensor_files and not lists["sensors"]:
            raise InputError(
                f"{sensor_files[0]}: found no sensors; leave out --sensors to use the current deployment"
            )
    with located(sources_of(parts) or "the tasking"):
        tasking = Tasking(**given | lists | {"crs": None if frame.zones else frame.crs})
    doubt_tasking(sources_of(parts), tasking, frame)
    return tasking
