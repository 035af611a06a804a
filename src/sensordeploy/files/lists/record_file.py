"""The lists and options of a JSON file in our own vocabulary."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from sensordeploy.files.formats.layer import Basis, System
from sensordeploy.files.lists.list_kinds import CORNERS, ListKind
from sensordeploy.files.lists.plan_system import PlanSystem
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
    lists: dict[ListKind, Sequence[Any]]
    options: Record
    """By their Python names."""

    @classmethod
    def of(cls, source: object, record: object, listings: Sequence[ListKind], settings: Settings) -> Self:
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

    def holds(self, listing: ListKind) -> bool:
        """Whether it has any entry of that list."""
        return bool(self.lists[listing])

    def entries(self, listing: ListKind, frame: PlanSystem) -> Sequence[Any]:
        """In the frame's system."""
        if self.crs() in (None, frame.crs):
            return self.lists[listing]
        from sensordeploy.files.lists.pending_entries import PendingEntries, PendingEntry

        def draft(number: int, entry: object) -> PendingEntry:
            record = records.to_record(entry)
            place = {key: record.pop(key) for key in _PLACE if key in record}
            return PendingEntry(number, record, place, System(Basis.OPTION, self.crs()))

        def label(draft: PendingEntry) -> str:
            return entry_label(listing.field.key, draft.number, draft.record.get("id"))

        drafts = PendingEntries(
            self.source, listing, [draft(*each) for each in enumerate(self.lists[listing])], label
        )
        drafts.convert(frame)
        with located(self.source):
            return _built(listing, [record for _, record in drafts.records()], {})


def _built(listing: ListKind, given: object, defaults: Record) -> Sequence[Any]:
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
