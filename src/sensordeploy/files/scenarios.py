"""One scenario from any mix of files and flags."""

from dataclasses import replace
from typing import Any

from sensordeploy.files.inputs import RASTERS, FilePath, FilePaths, Inputs, paths_of
from sensordeploy.files.lists.list_kinds import OF_SCENARIOS, SENSORS, SITES, ZONES
from sensordeploy.files.lists.omissions import omissions
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.lists.record_file import RecordFile
from sensordeploy.files.lists.settings import Settings
from sensordeploy.files.lists.suspect_coordinates import warn_of_scenario
from sensordeploy.files.radio_flags import flagged_radio, take_radio_flags
from sensordeploy.files.warning import warn
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.sight import unknown_sight_names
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
    bases: FilePaths = None,
    relays: FilePaths = None,
    elevation: FilePaths = None,
    surface: FilePaths = None,
    elevation_unit: str | None = None,
    elevation_crs: str | None = None,
    sea_level: float | None = None,
    example: str | None = None,
    **flags: Any,
) -> Scenario:
    """Read the scenario that `sensordeploy deploy` makes of the same files and flags.

    Each list is a path or several: a table, a map layer or JSON. `FILE#LAYER` picks one layer of a file.
    Whatever is assumed of a file is reported as an `InputWarning`.

    Args:
        *files: Scenario files in JSON, or map layers of zones.
        zones: The lists of zones to watch.
        sensors: The lists of sensors. A sensor with a position is already standing there.
        obstacles: The lists of buildings and walls.
        sites: The lists of places where new sensors may stand.
        keep_out: The lists of areas where they may not.
        bases: The lists of places where the sensors' reports must arrive by radio.
        relays: The lists of repeaters. A relay with a position is already standing there.
        elevation: A raster of the terrain's heights, or several tiles.
        surface: A raster of the tops of trees and roofs, or several tiles. It needs an elevation.
        elevation_unit: The unit of the heights in both, such as "ft". It overrules the rasters' own.
        elevation_crs: The coordinate system of both. It overrules the rasters' own.
        sea_level: The height in metres to which voids and lower ground are raised.
        example: The name of a built-in scenario to start from, such as "base".
        **flags: The command's other flags, in snake_case. Options such as `crs` and `time_limit` overrule
            the files. Fields such as `needs` and `radius` serve the entries that lack their own.
            `column={"id": "camera_id"}` names a field's column, and `encoding` a code page.

    Returns:
        The checked scenario, with all its lists in one coordinate system.

    Raises:
        InputError: A file cannot be read, a value is wrong, or two files contradict each other.

    Example:
        >>> read_scenario(example="base", time_limit=5).time_limit
        5.0
    """
    radio_flags = take_radio_flags(flags)
    inputs = Inputs(OF_SCENARIOS, flags)
    for name, rasters in zip(RASTERS, (elevation, surface), strict=True):
        if tiles := paths_of(rasters):
            inputs.settings.options[name] = tiles
    if example:
        inputs.files.append(_example(example, inputs.settings))
    for path in paths_of(files):
        inputs.add_document(path, ZONES)
    lists = zones, sensors, obstacles, sites, keep_out, bases, relays
    for list_kind, paths in zip(OF_SCENARIOS, lists, strict=True):
        inputs.add_lists(paths, list_kind)
    if radio_flags:
        of_files = next((file.options["radio"] for file in inputs.records if "radio" in file.options), None)
        inputs.settings.options["radio"] = flagged_radio(
            inputs.settings.options.get("radio", of_files), radio_flags
        )
    inputs.settings.check_columns()
    return _scenario(inputs, elevation_unit, elevation_crs, sea_level)


def read_sensors(paths: FilePaths, crs: str | None, **flags: Any) -> list[Sensor]:
    """Read sensors for a plan that is already in `crs`. The flags are those for lists of sensors."""
    inputs = Inputs(OF_SCENARIOS, flags)
    inputs.add_lists(paths, SENSORS)
    inputs.settings.check_columns()
    return inputs.entries(SENSORS, PlanSystem(crs))


def _example(name: str, settings: Settings) -> RecordFile:
    """Return a built-in example as a file. Its sensors lack no field, so the flags overrule theirs."""
    from sensordeploy.examples.catalogue import EXAMPLES

    example = EXAMPLES[fields.choice("example", name, list(EXAMPLES))]()
    given = {
        field.name: value
        for field in declared(Scenario).values()
        if (value := getattr(example, field.name)) != field.default
    }
    lists = {list_kind: given.pop(list_kind.name, ()) for list_kind in OF_SCENARIOS}
    changes = {SENSORS.fields[key].name: value for key, value in settings.defaults(SENSORS).items()}
    lists[SENSORS] = [replace(sensor, **changes) for sensor in lists[SENSORS]]
    return RecordFile(f"example {name}", lists, given)


def _scenario(inputs: Inputs, unit: str | None, raster_crs: str | None, sea_level: float | None) -> Scenario:
    flagged_crs = inputs.settings.options.get("crs")
    plan_system = PlanSystem(flagged_crs or _crs(inputs), is_flagged=bool(flagged_crs))
    options = _options(inputs, plan_system)
    tiles = {name: options.pop(name) for name in RASTERS if isinstance(options.get(name), list)}
    if not tiles and (unit or raster_crs):
        raise InputError("--elevation-unit and --elevation-crs describe an elevation file, but none is named")
    lists = _lists(inputs, plan_system)
    with located(inputs.source):
        scenario = Scenario(**lists, **options)
    warn_of_scenario(inputs.source, scenario)
    for warning in (*omissions(scenario, inputs.settings), *unknown_sight_names(scenario)):
        warn(inputs.source, warning)
    if "elevation" in tiles:
        from sensordeploy.files.elevation.reading import read_elevation

        elevation = read_elevation(
            tiles["elevation"], scenario, unit=unit, crs=raster_crs, sea_level=sea_level
        )
        scenario = replace(scenario, elevation=elevation)
    elif sea_level is not None:
        scenario = _flooded(scenario, sea_level)
    if "surface" in tiles:
        from sensordeploy.files.elevation.reading import read_surface

        scenario = replace(
            scenario, surface=read_surface(tiles["surface"], scenario, unit=unit, crs=raster_crs)
        )
    return scenario


def _flooded(scenario: Scenario, sea_level: float) -> Scenario:
    if scenario.elevation is None:
        raise InputError(
            "--sea-level raises the low ground of an elevation, but none is given; add --elevation"
        )
    from sensordeploy.files.elevation.voids import with_sea

    return replace(scenario, elevation=with_sea(scenario.elevation, sea_level))


def _crs(inputs: Inputs) -> str | None:
    """Return the system of the first scenario or list of zones that names one."""
    for file in inputs.files:
        if not (isinstance(file, RecordFile) or file.holds(ZONES)):
            continue
        if crs := file.crs():
            _refuse_flat_zones(inputs, crs, file.source)
            return crs
    return None


def _refuse_flat_zones(inputs: Inputs, crs: str, source: object) -> None:
    """Refuse a scenario file that has zones but no crs: it is a flat map, which cannot join one in `crs`."""
    for file in inputs.records:
        if file.holds(ZONES) and not file.crs():
            raise InputError(
                f"crs is absent in {file.source} but {quoted(crs)} in {source}; settle it with --crs"
            )


def _options(inputs: Inputs, plan_system: PlanSystem) -> Record:
    """Merge the files' options with the flags, which overrule them."""
    first_with: dict[str, RecordFile] = {}
    for file in inputs.records:
        for name in RASTERS:
            raster = file.options.get(name)
            lacks_crs = raster and not isinstance(raster, list) and not raster.crs
            if lacks_crs and file.crs() not in (None, plan_system.crs):
                # Its edges are not converted, so it keeps the system of its file.
                file.options[name] = replace(file.options[name], crs=file.crs())
        for name in file.options:
            if name != "crs" and name not in inputs.settings.options:
                _refuse_conflict(name, first_with.setdefault(name, file), file)
    from_files = {name: file.options[name] for name, file in first_with.items()}
    return from_files | inputs.settings.options | {"crs": plan_system.crs}


def _refuse_conflict(name: str, first: RecordFile, later: RecordFile) -> None:
    if first is later or first.options[name] == later.options[name]:
        return
    field = declared(Scenario)[name]
    if name == "radio":
        raise InputError(f"radio differs between {first.source} and {later.source}; expected it in one file")
    if name in RASTERS:
        one, other = "one ground" if name == "elevation" else "one raster", "another"
    else:
        one, other = quoted(first.options[name]), quoted(later.options[name])
    raise InputError(
        f"{field.key} is {one} in {first.source} but {other} in {later.source}; settle it with {field.flag}"
    )


def _lists(inputs: Inputs, plan_system: PlanSystem) -> Record:
    zones = inputs.entries(ZONES, plan_system)
    others = {
        list_kind.name: inputs.entries(list_kind, replace(plan_system, zones=zones))
        for list_kind in OF_SCENARIOS
        if list_kind is not ZONES
    }
    for file in inputs.files:
        if file.holds(SITES) and not others[SITES.name]:
            raise InputError(f"{file.source}: found no sites; leave out --sites to allow any place")
    return {ZONES.name: zones} | others
