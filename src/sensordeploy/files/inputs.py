"""The files and flags of one command, gathered for a scenario or a tasking."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sensordeploy.files.formats.layer import Layer, Wanted
from sensordeploy.files.formats.opening import open_document, open_list
from sensordeploy.files.lists.header import header_score
from sensordeploy.files.lists.list_kinds import LINES, OBSTACLES, POINTS, POLYGONS, ZONES, ListKind
from sensordeploy.files.lists.names import joined
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.lists.record_file import RecordFile
from sensordeploy.files.lists.settings import Settings
from sensordeploy.schema.declarations import checked
from sensordeploy.schema.errors import located

if TYPE_CHECKING:
    from sensordeploy.files.lists.list_file import ListFile

FilePath = str | os.PathLike[str]
FilePaths = FilePath | Iterable[FilePath] | None
RASTERS = ("elevation", "surface")
"""The fields of a scenario that may be read from raster files."""


class Inputs:
    """The files and flags of one command.

    Add the files, settle the coordinate system, and then take each list's `entries`.
    """

    def __init__(self, list_kinds: Sequence[ListKind], flags: Mapping[str, Any]) -> None:
        self._list_kinds = list_kinds
        self.settings = Settings(list_kinds, flags)
        self.files: list[RecordFile | ListFile] = []

    @property
    def records(self) -> list[RecordFile]:
        """The files that may also hold options."""
        return [file for file in self.files if isinstance(file, RecordFile)]

    @property
    def source(self) -> str:
        """The names of all the files, for a message that may be about any of them."""
        return ", ".join(dict.fromkeys(str(file.source) for file in self.files)) or "the input"

    def add_document(self, path: Path, list_kind: ListKind) -> None:
        """Add a file that no flag introduces. If it is a map layer, it holds this kind of list."""
        with located(path):
            content = open_document(path, self._wanted(list_kind), f"{list_kind.field.flag} or --sensors")
        self._add(path, content, list_kind)

    def add_lists(self, paths: FilePaths, list_kind: ListKind) -> None:
        """Add the files that follow a list's flag."""
        for path in paths_of(paths):
            with located(path):
                content = open_list(path, self._wanted(list_kind))
            self._add(
                path, {list_kind.field.key: content} if isinstance(content, list) else content, list_kind
            )

    def entries(self, list_kind: ListKind, plan_system: PlanSystem) -> list[Any]:
        """Return one list's entries from all the files, in the plan's system."""
        holding = (file for file in self.files if file.holds(list_kind))
        return joined(
            list_kind.noun, [(file.source, file.entries(list_kind, plan_system)) for file in holding]
        )

    def _wanted(self, list_kind: ListKind) -> Wanted:
        """Describe what to look for in a file. With a --width, zones are likelier lines than polygons."""
        is_thin = list_kind is ZONES and "width" in self.settings.defaults(list_kind)
        dimensions = ((LINES, POINTS), (POLYGONS,)) if is_thin else list_kind.dimensions
        return Wanted(
            list_kind.noun,
            dimensions,
            partial(header_score, list_kind, self.settings),
            self.settings.encoding,
        )

    def _add(self, path: Path, content: object, list_kind: ListKind) -> None:
        if isinstance(content, Layer):
            from sensordeploy.files.formats.osm_tags import only_obstacles, only_paths
            from sensordeploy.files.lists.list_file import ListFile  # which loads NumPy and shapely

            if list_kind is OBSTACLES:
                content = only_obstacles(path, content)
            elif list_kind.name == "paths":
                content = only_paths(path, content)
            self.files.append(ListFile(path, content, list_kind, self.settings))
            return
        file = RecordFile.of(path, content, self._list_kinds, self.settings)
        heeded = {
            name: value
            for name, value in file.options.items()
            if name == "crs" or name not in self.settings.options
        }
        with located(path):
            file.options = {
                name: _option(path, list_kind.whole, name, value) for name, value in heeded.items()
            }
        self.files.append(file)


def paths_of(given: FilePaths) -> list[Path]:
    """Return a list of paths, whether one, several or none are given."""
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(file) for file in given or ()]


def _option(path: Path, whole: type, name: str, value: Any) -> Any:
    """Check a file's option. A raster may be named, and is then found from that file's folder."""
    tiles = value if isinstance(value, list) else [value]
    if name in RASTERS and tiles and all(isinstance(tile, str) for tile in tiles):
        return [path.parent / tile for tile in tiles]
    return checked(whole, name, value)
