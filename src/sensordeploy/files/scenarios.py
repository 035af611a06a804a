"""One scenario from any mix of JSON files, GeoJSON and tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.sensor import Sensor
from sensordeploy.deployment.zone import Zone
from sensordeploy.files.geojson import geojson_crs, geojson_zones, is_geojson
from sensordeploy.files.json_text import parse_json
from sensordeploy.files.tables import parse_table
from sensordeploy.files.text import decode, read_bytes
from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.declarations import camel_case, checked
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import quoted

Entry = TypeVar("Entry", Zone, Sensor)

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")


@dataclass
class _Part:
    """What one file holds."""

    source: object
    zones: Sequence[Zone] = ()
    sensors: Sequence[Sensor] = ()
    options: Record = field(default_factory=dict)


@dataclass
class ScenarioReader:
    """Add the files, then `join` them."""

    options: Record = field(default_factory=dict)
    """By their Python names. They outrank those in the files."""
    needs: str | None = None
    """For zones that name none."""
    encoding: str | None = None
    _parts: list[_Part] = field(default_factory=list, init=False)
    _tables: list[tuple[bytes, Path, type]] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self._defaults = {} if self.needs is None else {"needs": fields.capabilities("needs", self.needs)}

    def add_record(self, source: object, record: object) -> None:
        with located(source):
            given = records.arguments(Scenario, record)
            zones, sensors = given.pop("zones"), given.pop("sensors", ())
            if isinstance(zones, list):
                zones = [self._with_needs(zone) for zone in zones]
            part = _Part(
                source,
                records.build_all(Zone, () if zones is None else zones, "zones", limits.ZONES),
                records.build_all(Sensor, sensors, "sensors", limits.SENSORS),
                {name: checked(Scenario, name, value) for name, value in given.items()},
            )
            fields.unique("zones", (zone.id for zone in part.zones if zone.id))
            fields.unique("sensors", (sensor.id for sensor in part.sensors if sensor.id))
        if part.zones:
            part.options.setdefault("crs", None)  # a flat map, which a file on the globe cannot join
        self._parts.append(part)

    def add_file(self, path: Path, holding: type | None = None) -> None:
        """`holding` is Zone or Sensor for a file of only those, which may then be a table or a JSON list."""
        with located(path):
            data = read_bytes(path)
            if holding and not _is_json(path, data):
                self._tables.append((data, path, holding))
                return
            if not holding and path.suffix.lower() in _TABLE_SUFFIXES:
                raise InputError("this is a table; expected it after --zones or --sensors")
            document = parse_json(decode(data, self.encoding))
            if is_geojson(document):
                if holding is Sensor:
                    raise InputError(
                        "this is GeoJSON; expected sensors in a table, with x and y for a position"
                    )
                crs = self.options.get("crs") or geojson_crs(document)
                self._parts.append(_Part(path, geojson_zones(document, self._defaults), options={"crs": crs}))
                return
        listing = "zones" if holding is Zone else "sensors"
        self.add_record(path, {listing: document} if holding and isinstance(document, list) else document)

    def join(self) -> Scenario:
        options = self._joined_options()
        parts = [*self._parts, *(self._table(*table, options.get("crs")) for table in self._tables)]
        zones = _joined("zone", [(part.source, zone) for part in parts for zone in part.zones])
        sensors = _joined("sensor", [(part.source, sensor) for part in parts for sensor in part.sensors])
        with located(", ".join(dict.fromkeys(str(part.source) for part in parts))):
            return Scenario(zones, sensors, **options)

    def _table(self, data: bytes, path: Path, kind: type, crs: str | None) -> _Part:
        """Read last, since what a unit in its header means depends on the crs."""
        defaults = self._defaults if kind is Zone else {}
        entries: list[Any] = parse_table(data, path, kind, defaults, crs=crs, encoding=self.encoding)
        return _Part(path, zones=entries) if kind is Zone else _Part(path, sensors=entries)

    def _with_needs(self, zone: object) -> object:
        return (
            zone | self._defaults if isinstance(zone, dict) and zone.get("needs") in (None, "", []) else zone
        )

    def _joined_options(self) -> Record:
        chosen: dict[str, _Part] = {}
        for part in self._parts:
            for name, value in part.options.items():
                first = chosen.setdefault(name, part)
                if name not in self.options and first.options[name] != value:
                    one, other = (f"{_shown(each.options[name])} in {each.source}" for each in (first, part))
                    flag = name.replace("_", "-")
                    raise InputError(f"{camel_case(name)} is {one} but {other}; settle it with --{flag}")
        flags = {name: checked(Scenario, name, value) for name, value in self.options.items()}
        return {name: part.options[name] for name, part in chosen.items()} | flags


def _is_json(path: Path, data: bytes) -> bool:
    opening = data[:64].strip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n")[:1]  # in any Unicode encoding
    return path.suffix.lower() in (".json", ".geojson") or opening in (b"{", b"[")


def _joined(what: str, entries: Sequence[tuple[object, Entry]]) -> list[Entry]:
    """Named entries that come again unchanged count once. Unnamed ones all count."""
    first_use: dict[str, tuple[object, Entry]] = {}
    joined = []
    for source, entry in entries:
        if entry.id is None or entry.id not in first_use:
            joined.append(entry)
            first_use[entry.id or ""] = source, entry
        elif entry != first_use[entry.id][1]:
            raise InputError(
                f"{source}: {what} {quoted(entry.id)} differs from the one in {first_use[entry.id][0]}; "
                "expected one meaning for each id"
            )
    return joined


def _shown(value: object) -> str:
    return "absent" if value is None else quoted(value)


def read_scenario(*files: Any, zones: Any = (), sensors: Any = (), **flags: Any) -> Scenario:
    """The scenario that `sensordeploy deploy` makes of these files and flags."""
    needs, encoding = flags.pop("needs", None), flags.pop("encoding", None)
    reader = ScenarioReader(
        {name: value for name, value in flags.items() if value is not None}, needs, encoding
    )
    for holding, paths in ((None, files), (Zone, zones), (Sensor, sensors)):
        for path in [paths] if isinstance(paths, str | Path) else paths:
            reader.add_file(Path(path), holding)
    return reader.join()
