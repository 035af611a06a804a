"""One scenario from any mix of files and flags."""

from dataclasses import replace
from typing import Any

from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.sensor import Sensor
from sensordeploy.deployment.sight import unknown_sight_names
from sensordeploy.files.inputs import FilePath, FilePaths, Inputs, paths_of
from sensordeploy.files.lists.list_kinds import OF_SCENARIOS, SENSORS, SITES, ZONES
from sensordeploy.files.lists.omissions import omissions
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.lists.record_file import RecordFile
from sensordeploy.files.lists.settings import Settings
from sensordeploy.files.lists.suspect_coordinates import doubt_scenario
from sensordeploy.files.warning import warn
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import declared
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import quoted


def read_scenario(
    *files: FilePath,
    zones: FilePaths = None,
    sensors: FilePaths = None,
    obstacles: FilePaths = None,
    sites: FilePaths = None,
    keep_out: FilePaths = None,
    elevation: FilePaths = None,
    elevation_unit: str | None = None,
    elevation_crs: str | None = None,
    sea_level: float | None = None,
    example: str | None = None,
    **flags: Any,
) -> Scenario:
    """The scenario that `sensordeploy deploy` makes of these files and flags.

    Each list is a path or several. The other flags go by their names in snake_case, such as `needs`,
    `radius`, `crs`, `time_limit` and `column={"id": "camera_id"}`. `sea_level` raises the elevation's
    voids and lower ground to that height. Assumptions are told as InputWarnings.
    """
    inputs = Inputs(OF_SCENARIOS, flags)
    if tiles := paths_of(elevation):
        inputs.settings.options["elevation"] = tiles
    if example:
        inputs.files.append(_example(example, inputs.settings))
    for path in paths_of(files):
        inputs.add_document(path, ZONES)
    for listing, paths in zip(OF_SCENARIOS, (zones, sensors, obstacles, sites, keep_out), strict=True):
        inputs.add_lists(paths, listing)
    inputs.settings.check_columns()
    return _scenario(inputs, elevation_unit, elevation_crs, sea_level)


def read_sensors(paths: FilePaths, crs: str | None, **flags: Any) -> list[Sensor]:
    """For a plan that is already in `crs`. The flags are those that serve lists of sensors."""
    inputs = Inputs(OF_SCENARIOS, flags)
    inputs.add_lists(paths, SENSORS)
    inputs.settings.check_columns()
    return inputs.entries(SENSORS, PlanSystem(crs))


def _example(name: str, settings: Settings) -> RecordFile:
    """Its sensors name all they need, so here the flags for sensors outrank them."""
    from sensordeploy.deployment.examples import EXAMPLES

    ready = EXAMPLES[fields.choice("example", name, list(EXAMPLES))]()
    given = {
        each.name: value
        for each in declared(Scenario).values()
        if (value := getattr(ready, each.name)) != each.default
    }
    lists = {listing: given.pop(listing.name, ()) for listing in OF_SCENARIOS}
    changes = {SENSORS.fields[key].name: value for key, value in settings.defaults(SENSORS).items()}
    lists[SENSORS] = [replace(sensor, **changes) for sensor in lists[SENSORS]]
    return RecordFile(f"example {name}", lists, given)


def _scenario(inputs: Inputs, unit: str | None, raster_crs: str | None, sea_level: float | None) -> Scenario:
    flagged_crs = inputs.settings.options.get("crs")
    frame = PlanSystem(flagged_crs or _crs(inputs), is_flagged=bool(flagged_crs))
    options = _options(inputs, frame)
    tiles = options.pop("elevation") if isinstance(options.get("elevation"), list) else None
    if not tiles and (unit or raster_crs):
        raise InputError("--elevation-unit and --elevation-crs describe an elevation file, but none is named")
    lists = _lists(inputs, frame)
    with located(inputs.source):
        scenario = Scenario(**lists, **options)
    doubt_scenario(inputs.source, scenario)
    for doubt in (*omissions(scenario, inputs.settings), *unknown_sight_names(scenario)):
        warn(inputs.source, doubt)
    if not tiles:
        return scenario if sea_level is None else _flooded(scenario, sea_level)
    from sensordeploy.files.elevation.reading import read_elevation

    elevation = read_elevation(tiles, scenario, unit=unit, crs=raster_crs, sea_level=sea_level)
    return replace(scenario, elevation=elevation)


def _flooded(scenario: Scenario, sea_level: float) -> Scenario:
    if scenario.elevation is None:
        raise InputError(
            "--sea-level raises the low ground of an elevation, but none is given; add --elevation"
        )
    from sensordeploy.files.elevation.voids import with_sea

    return replace(scenario, elevation=with_sea(scenario.elevation, sea_level))


def _crs(inputs: Inputs) -> str | None:
    """That of the first scenario or list of zones that names one. A scenario without one is a flat map."""
    leading = (each for each in inputs.files if isinstance(each, RecordFile) or each.holds(ZONES))
    crs, first = next(((crs, each.source) for each in leading if (crs := each.crs())), (None, None))
    for each in inputs.records:
        if crs and each.holds(ZONES) and not each.crs():
            raise InputError(
                f"crs is absent in {each.source} but {quoted(crs)} in {first}; settle it with --crs"
            )
    return crs


def _options(inputs: Inputs, frame: PlanSystem) -> Record:
    chosen: dict[str, RecordFile] = {}
    for file in inputs.records:
        ground = file.options.get("elevation")
        if ground and not isinstance(ground, list) and not ground.crs and file.crs() not in (None, frame.crs):
            file.options["elevation"] = replace(ground, crs=file.crs())  # its edges are not converted
        for name in (name for name in file.options if name not in ("crs", *inputs.settings.options)):
            _refuse_conflict(name, chosen.setdefault(name, file), file)
    return (
        {name: file.options[name] for name, file in chosen.items()}
        | inputs.settings.options
        | {"crs": frame.crs}
    )


def _refuse_conflict(name: str, first: RecordFile, later: RecordFile) -> None:
    if first is later or first.options[name] == later.options[name]:
        return
    field = declared(Scenario)[name]
    one, other = (
        ("one ground", "another")
        if name == "elevation"
        else (quoted(each.options[name]) for each in (first, later))
    )
    raise InputError(
        f"{field.key} is {one} in {first.source} but {other} in {later.source}; settle it with {field.flag}"
    )


def _lists(inputs: Inputs, frame: PlanSystem) -> Record:
    zones = inputs.entries(ZONES, frame)
    others = {
        each.name: inputs.entries(each, replace(frame, zones=zones))
        for each in OF_SCENARIOS
        if each is not ZONES
    }
    for file in inputs.files:
        if file.holds(SITES) and not others[SITES.name]:
            raise InputError(f"{file.source}: found no sites; leave out --sites to allow any place")
    return {ZONES.name: zones} | others
