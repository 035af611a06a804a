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


class Inputs:
    """Add the files, settle the coordinate system, and then take each list's `entries`."""

    def __init__(self, listings: Sequence[ListKind], flags: Mapping[str, Any]) -> None:
        self._listings = listings
        self.settings = Settings(listings, flags)
        self.files: list[RecordFile | ListFile] = []

    @property
    def records(self) -> list[RecordFile]:
        """The files that may also hold options."""
        return [each for each in self.files if isinstance(each, RecordFile)]

    @property
    def source(self) -> str:
        """For a message that may be about any of the files."""
        return ", ".join(dict.fromkeys(str(each.source) for each in self.files)) or "the input"

    def add_document(self, path: Path, listing: ListKind) -> None:
        """A file that no flag introduces. If it is a map layer, it holds this list."""
        with located(path):
            held = open_document(path, self._wanted(listing), f"{listing.field.flag} or --sensors")
        self._add(path, held, listing)

    def add_lists(self, paths: FilePaths, listing: ListKind) -> None:
        """The files after a list's flag."""
        for path in paths_of(paths):
            with located(path):
                held = open_list(path, self._wanted(listing))
            self._add(path, {listing.field.key: held} if isinstance(held, list) else held, listing)

    def entries(self, listing: ListKind, frame: PlanSystem) -> list[Any]:
        """Of all the files, in the frame's system."""
        holding = (each for each in self.files if each.holds(listing))
        return joined(listing.noun, [(each.source, each.entries(listing, frame)) for each in holding])

    def _wanted(self, listing: ListKind) -> Wanted:
        """With a --width, zones are likelier to be lines than polygons."""
        is_thin = listing is ZONES and "width" in self.settings.defaults(listing)
        dimensions = ((LINES, POINTS), (POLYGONS,)) if is_thin else listing.dimensions
        return Wanted(
            listing.noun, dimensions, partial(header_score, listing, self.settings), self.settings.encoding
        )

    def _add(self, path: Path, held: object, listing: ListKind) -> None:
        if isinstance(held, Layer):
            from sensordeploy.files.formats.osm_tags import without_open_ground
            from sensordeploy.files.lists.list_file import ListFile  # which loads NumPy and shapely

            if listing is OBSTACLES:
                held = without_open_ground(path, held)
            self.files.append(ListFile(path, held, listing, self.settings))
            return
        file = RecordFile.of(path, held, self._listings, self.settings)
        heeded = {
            name: value
            for name, value in file.options.items()
            if name == "crs" or name not in self.settings.options
        }
        with located(path):
            file.options = {name: _option(path, listing.whole, name, value) for name, value in heeded.items()}
        self.files.append(file)


def paths_of(given: FilePaths) -> list[Path]:
    """One path, several, or none."""
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given or ()]


def _option(path: Path, whole: type, name: str, value: Any) -> Any:
    """In a file, `elevation` may be the path of a raster, or a list of them, from that file's folder."""
    tiles = value if isinstance(value, list) else [value]
    if name == "elevation" and tiles and all(isinstance(tile, str) for tile in tiles):
        return [path.parent / tile for tile in tiles]
    return checked(whole, name, value)
