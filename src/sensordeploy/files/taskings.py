"""One tasking from a JSON file, tables of sensors and missions, or both."""

from pathlib import Path
from typing import Any

from sensordeploy.files.json_text import read_json
from sensordeploy.files.tables import read_table
from sensordeploy.missions.tasking import DeployedSensor, Mission, Tasking
from sensordeploy.schema import records
from sensordeploy.schema.errors import InputError, located


class TaskingReader:
    """Add the JSON file, the sensors and the missions, in that order and at most one of each, then `join`."""

    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._given: dict[str, Any] = {}
        self._sources: list[Path] = []

    @property
    def uses_deployment(self) -> bool:
        return not self._given.get("sensors") and not self._given.get("offers")

    def add_file(self, path: Path) -> None:
        if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
            raise InputError(f"{path}: this is a table; expected it after --missions or --sensors")
        try:
            record = read_json(path, self._encoding)
        except InputError as error:
            if str(error).endswith("extra data"):  # as numbers in a row are, after the first
                raise InputError(f"{error}; for an OR-Library file, give --format orlib") from None
            raise
        with located(path):
            self._given = records.arguments(Tasking, record)
        self._sources.append(path)

    def add_sensors(self, path: Path) -> None:
        self._add_table(path, "sensors", DeployedSensor, crs=None)
        if not self._given["sensors"]:
            raise InputError(f"{path}: found no sensors; leave out --sensors to use the current deployment")

    def add_missions(self, path: Path, crs: str | None) -> None:
        self._add_table(path, "missions", Mission, crs)

    def join(self, options: dict[str, Any]) -> Tasking:
        """The options, by their Python names, outrank those in the file."""
        Tasking(**options)  # so that a wrong option is not blamed on a file
        with located(", ".join(map(str, self._sources))):
            return Tasking(**self._given | options)

    def _add_table(self, path: Path, field: str, kind: type, crs: str | None) -> None:
        if self._given.get(field):
            raise InputError(
                f"{field} are given both in {self._sources[0]} and in {path}; expected them in one"
            )
        self._given[field] = read_table(path, kind, crs=crs, encoding=self._encoding)
        self._sources.append(path)


def read_tasking(file: Any = None, *, missions: Any = None, sensors: Any = None, **flags: Any) -> Tasking:
    """The tasking that `sensordeploy assign` makes of these files and flags."""
    reader = TaskingReader(flags.pop("encoding", None))
    if file:
        reader.add_file(Path(file))
    if sensors:
        reader.add_sensors(Path(sensors))
    if missions:
        reader.add_missions(Path(missions), None)
    return reader.join({name: value for name, value in flags.items() if value is not None})
