"""What one input file adds to a scenario or a tasking."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sensordeploy.files.formats.layer import Basis, Layer, System, Wanted
from sensordeploy.files.formats.opening import open_list
from sensordeploy.files.lists.frame import Frame
from sensordeploy.files.lists.header import header_score
from sensordeploy.files.lists.listings import CORNERS, LINES, POINTS, POLYGONS, ZONES, Listing
from sensordeploy.files.lists.settings import Settings
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import entry_label, unknown

if TYPE_CHECKING:
    from sensordeploy.files.lists.list_file import ListFile

FilePath = str | os.PathLike[str]
FilePaths = FilePath | Iterable[FilePath] | None


@dataclass
class Part:
    """The lists and options of a JSON file in our own vocabulary."""

    source: object
    lists: dict[Listing, Sequence[Any]] = field(default_factory=dict)
    options: Record = field(default_factory=dict)
    """By their Python names."""

    def crs(self) -> str | None:
        """The system that it names."""
        return self.options.get("crs")

    def entries(self, listing: Listing, frame: Frame) -> Sequence[Any]:
        """In the frame's system."""
        entries = self.lists.get(listing, ())
        if not entries or self.crs() in (None, frame.crs):
            return entries
        from sensordeploy.files.lists.drafts import Draft, Drafts

        system = System(Basis.PRESUMED, self.crs())
        given = [records.to_record(entry) for entry in entries]
        places = [
            {key: each.pop(key) for key in ("x", "y", *CORNERS, "outline") if key in each} for each in given
        ]
        drafts = Drafts(
            self.source,
            listing,
            [Draft(number, *pair, system) for number, pair in enumerate(zip(given, places, strict=True))],
            lambda draft: entry_label(listing.field.key, draft.number, draft.record.get("id")),
        )
        drafts.convert(frame)
        with located(self.source):
            return _built(listing, [record for _, record in drafts.records()])


@dataclass
class ListPart:
    """A table or a map layer."""

    source: object
    file: "ListFile"
    options: Record = field(default_factory=dict)

    def crs(self) -> str | None:
        """The system that it would give a plan."""
        return self.file.crs()

    def entries(self, listing: Listing, frame: Frame) -> Sequence[Any]:
        """In the frame's system."""
        return self.file.entries(frame) if listing is self.file.listing else ()


def paths_of(given: FilePaths) -> list[Path]:
    """One path, several, or none."""
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given or ()]


def wanted_for(listing: Listing, settings: Settings) -> Wanted:
    """With a --width, zones are likelier to be lines than polygons."""
    is_thin = listing is ZONES and "width" in settings.defaults(listing)
    dimensions = ((LINES, POINTS), (POLYGONS,)) if is_thin else listing.dimensions
    return Wanted(listing.noun, dimensions, partial(header_score, listing, settings), settings.encoding)


def read_list(path: Path, listing: Listing, settings: Settings) -> ListPart | Any:
    """The file after a list's flag. JSON in our own vocabulary comes back as a record."""
    with located(path):
        held = open_list(path, wanted_for(listing, settings))
    if isinstance(held, Layer):
        return list_part(path, held, listing, settings)
    return {listing.field.key: held} if isinstance(held, list) else held


def list_part(path: Path, layer: Layer, listing: Listing, settings: Settings) -> ListPart:
    """Only now are NumPy and shapely loaded."""
    from sensordeploy.files.lists.list_file import ListFile

    return ListPart(path, ListFile(path, layer, listing, settings))


def record_part(source: object, record: object, listings: Sequence[Listing], settings: Settings) -> Part:
    """Its lists are checked, and its options left as they are."""
    with located(source):
        given = records.arguments(listings[0].whole, record)
        lists: dict[Listing, Sequence[Any]] = {}
        for listing in listings:
            entries = given.pop(listing.name, None)
            if isinstance(entries, list) and (defaults := settings.defaults(listing)):
                entries = [_served(entry, defaults) for entry in entries]
            lists[listing] = _built(listing, () if entries is None else entries)
            if "id" in listing.fields:
                fields.unique(listing.field.key, (entry.id for entry in lists[listing] if entry.id))
    return Part(source, lists, given)


def sources_of(parts: Iterable[Part | ListPart]) -> str:
    """For a message that may be about any of them."""
    return ", ".join(dict.fromkeys(str(part.source) for part in parts))


def check_options(whole: type, options: Record) -> None:
    """Refuses a keyword that is no flag, as Python would if they were all spelt out."""
    known = list(records.field_names(whole).values())
    for name in options.keys() - set(known):
        raise InputError(unknown("option", name, known))


def _built(listing: Listing, entries: object) -> Sequence[Any]:
    return records.build_all(listing.kind, entries, listing.field.key, listing.field.rule.most)


def _served(entry: object, defaults: Record) -> object:
    if not isinstance(entry, dict):
        return entry
    absent = {key: value for key, value in defaults.items() if entry.get(key) in (None, "", [])}
    if "POLYGON" in str(entry.get("outline", "POLYGON"))[:40].upper():
        absent.pop("width", None)
    return entry | absent
