"""The lists and options of a JSON file in our own vocabulary."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from sensordeploy.files.formats.layer import Basis, System
from sensordeploy.files.lists.frame import Frame
from sensordeploy.files.lists.listings import CORNERS, Listing
from sensordeploy.files.lists.settings import Settings
from sensordeploy.schema import fields, records
from sensordeploy.schema.errors import located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import entry_label

_PLACE = ("x", "y", *CORNERS, "outline")


@dataclass
class RecordFile:
    """A scenario or a tasking, or a part of one."""

    source: object
    lists: dict[Listing, Sequence[Any]]
    options: Record
    """By their Python names."""

    @classmethod
    def of(cls, source: object, record: object, listings: Sequence[Listing], settings: Settings) -> Self:
        """Its lists are checked, and its options left as they are."""
        with located(source):
            given = records.arguments(listings[0].whole, record)
            lists = {
                each: _built(each, given.pop(each.name, None), settings.defaults(each)) for each in listings
            }
        return cls(source, lists, given)

    def crs(self) -> str | None:
        """The system that it names."""
        return self.options.get("crs")

    def holds(self, listing: Listing) -> bool:
        """Whether it has any entry of that list."""
        return bool(self.lists[listing])

    def entries(self, listing: Listing, frame: Frame) -> Sequence[Any]:
        """In the frame's system."""
        if self.crs() in (None, frame.crs):
            return self.lists[listing]
        from sensordeploy.files.lists.drafts import Draft, Drafts

        def draft(number: int, entry: object) -> Draft:
            record = records.to_record(entry)
            place = {key: record.pop(key) for key in _PLACE if key in record}
            return Draft(number, record, place, System(Basis.OPTION, self.crs()))

        def label(draft: Draft) -> str:
            return entry_label(listing.field.key, draft.number, draft.record.get("id"))

        drafts = Drafts(
            self.source, listing, [draft(*each) for each in enumerate(self.lists[listing])], label
        )
        drafts.convert(frame)
        with located(self.source):
            return _built(listing, [record for _, record in drafts.records()], {})


def _built(listing: Listing, given: object, defaults: Record) -> Sequence[Any]:
    if isinstance(given, list) and defaults:
        given = [_served(entry, defaults) for entry in given]
    key = listing.field.key
    entries: Sequence[Any] = records.build_all(
        listing.kind, () if given is None else given, key, listing.field.rule.most
    )
    if "id" in listing.fields:
        fields.unique(key, (entry.id for entry in entries if entry.id))
    return entries


def _served(entry: object, defaults: Record) -> object:
    if not isinstance(entry, dict):
        return entry
    absent = {key: value for key, value in defaults.items() if entry.get(key) in (None, "", [])}
    if "POLYGON" in str(entry.get("outline", "POLYGON"))[:40].upper():
        absent.pop("width", None)
    return entry | absent
