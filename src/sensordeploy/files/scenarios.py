"""One scenario from any mix of files and flags."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.sensor import Sensor
from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.formats.opening import open_document
from sensordeploy.files.lists.doubts import doubt_scenario
from sensordeploy.files.lists.frame import Frame
from sensordeploy.files.lists.listings import OF_SCENARIOS, SENSORS, SITES, ZONES, Listing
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
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import camel_case, checked, declared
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
    example: str | None = None,
    **flags: Any,
) -> Scenario:
    """The scenario that `sensordeploy deploy` makes of these files and flags.

    Each list is a path or several. The other flags go by their names in snake_case, such as `needs`,
    `radius`, `crs`, `time_limit` and `column={"id": "camera_id"}`. Assumptions are told as InputWarnings.
    """
    settings = Settings(OF_SCENARIOS, flags)
    check_options(Scenario, settings.options)
    options = {name: checked(Scenario, name, value) for name, value in settings.options.items()}
    parts: list[Part | ListPart] = [_example(example, settings)] if example else []
    parts += [_document(path, settings) for path in paths_of(files)]
    for listing, paths in zip(OF_SCENARIOS, (zones, sensors, obstacles, sites, keep_out), strict=True):
        parts += [_list(path, listing, settings) for path in paths_of(paths)]
    settings.check_columns()
    if tiles := paths_of(elevation):
        options["elevation"] = tiles
    return _scenario(parts, options, elevation_unit, elevation_crs)


def read_sensors(paths: FilePaths, crs: str | None, **flags: Any) -> list[Sensor]:
    """For a plan that is already in `crs`. The flags are those that serve lists of sensors."""
    settings = Settings(OF_SCENARIOS, flags)
    parts = [_list(path, SENSORS, settings) for path in paths_of(paths)]
    settings.check_columns()
    return _entries(parts, SENSORS, Frame(crs))


def _example(name: str, settings: Settings) -> Part:
    """Its sensors name all they need, so here the flags for sensors outrank them."""
    from sensordeploy.deployment.examples import EXAMPLES

    ready = EXAMPLES[fields.choice("example", name, list(EXAMPLES))]()
    changes = {SENSORS.fields[key].name: value for key, value in settings.defaults(SENSORS).items()}
    lists = {listing: getattr(ready, listing.name) for listing in OF_SCENARIOS}
    lists[SENSORS] = [replace(sensor, **changes) for sensor in ready.sensors]
    others = (
        field for field in declared(Scenario).values() if field.rule.most == 1 or field.rule.type == "string"
    )
    options = {each.name: value for each in others if (value := getattr(ready, each.name)) != each.default}
    return Part(f"example {name}", lists, options)


def _document(path: Path, settings: Settings) -> Part | ListPart:
    with located(path):
        held = open_document(path, wanted_for(ZONES, settings), "--zones or --sensors")
    return (
        list_part(path, held, ZONES, settings) if isinstance(held, Layer) else _record(path, held, settings)
    )


def _list(path: Path, listing: Listing, settings: Settings) -> Part | ListPart:
    held = read_list(path, listing, settings)
    return held if isinstance(held, ListPart) else _record(path, held, settings)


def _record(path: Path, record: object, settings: Settings) -> Part:
    part = record_part(path, record, OF_SCENARIOS, settings)
    with located(path):
        part.options = {name: _option(path, name, value) for name, value in part.options.items()}
    return part


def _option(path: Path, name: str, value: Any) -> Any:
    """In a file, `elevation` may be the path of a raster, or a list of them, from that file's folder."""
    tiles = value if isinstance(value, list) else [value]
    if name == "elevation" and tiles and all(isinstance(tile, str) for tile in tiles):
        return [path.parent / tile for tile in tiles]
    return checked(Scenario, name, value)


def _scenario(
    parts: list[Part | ListPart], flags: Record, unit: str | None, raster_crs: str | None
) -> Scenario:
    frame = Frame(flags.get("crs") or _crs(parts), "crs" in flags)
    options = _options(parts, flags, frame) | {"crs": frame.crs}
    tiles = options.pop("elevation") if isinstance(options.get("elevation"), list) else None
    if not tiles and (unit or raster_crs):
        raise InputError("--elevation-unit and --elevation-crs describe an elevation file, but none is named")
    zones = _entries(parts, ZONES, frame)
    lists = {
        listing.name: _entries(parts, listing, replace(frame, zones=zones)) for listing in OF_SCENARIOS[1:]
    }
    with located(sources_of(parts) or "the scenario"):
        scenario = Scenario(zones, **lists, **options)  # type: ignore[arg-type]
    doubt_scenario(sources_of(parts), scenario)
    if not tiles:
        return scenario
    from sensordeploy.files.elevation.reading import read_elevation

    return replace(scenario, elevation=read_elevation(tiles, scenario, unit=unit, crs=raster_crs))


def _crs(parts: list[Part | ListPart]) -> str | None:
    """That of the first scenario or list of zones that names one."""
    leading = (part for part in parts if isinstance(part, Part) or part.file.listing is ZONES)
    crs, first = next(((crs, part) for part in leading if (crs := part.crs())), (None, None))
    for part in parts:
        if first and isinstance(part, Part) and part.lists[ZONES] and not part.crs():
            raise InputError(
                f"crs is absent in {part.source} but {quoted(crs)} in {first.source}; settle it with --crs"
            )
    return crs


def _options(parts: list[Part | ListPart], flags: Record, frame: Frame) -> Record:
    chosen: dict[str, Part | ListPart] = {}
    for part in parts:
        ground = part.options.get("elevation")
        if ground and not isinstance(ground, list) and not ground.crs and part.crs() not in (None, frame.crs):
            part.options["elevation"] = replace(ground, crs=part.crs())
        for name, value in part.options.items():
            first = chosen.setdefault(name, part)
            if name != "crs" and name not in flags and first.options[name] != value:
                one, other = (
                    f"{_shown(name, each.options[name])} in {each.source}" for each in (first, part)
                )
                flag = declared(Scenario)[name].flag
                raise InputError(f"{camel_case(name)} is {one} but {other}; settle it with {flag}")
    return {name: part.options[name] for name, part in chosen.items()} | flags


def _entries(parts: Sequence[Part | ListPart], listing: Listing, frame: Frame) -> list[Any]:
    lists = [(part.source, part.entries(listing, frame)) for part in parts]
    entries = joined(listing.noun, lists)
    for part in parts:
        if listing is SITES and not entries and isinstance(part, ListPart) and part.file.listing is SITES:
            raise InputError(f"{part.source}: found no sites; leave out --sites to allow any place")
    return entries


def _shown(name: str, value: object) -> str:
    return "one thing" if name == "elevation" else quoted(value)
