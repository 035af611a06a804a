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
    """A file that holds a scenario or a tasking, or a part of one."""

    source: object
    lists: dict[ListKind, Sequence[Any]]
    options: Record
    """The fields other than the lists, by their Python names."""

    @classmethod
    def of(cls, source: object, record: object, list_kinds: Sequence[ListKind], settings: Settings) -> Self:
        """Read parsed JSON. The lists are checked, and the options are left as they are."""
        with located(source):
            given = records.arguments(list_kinds[0].whole, record)
            lists = {
                list_kind: _built(list_kind, given.pop(list_kind.name, None), settings.defaults(list_kind))
                for list_kind in list_kinds
            }
        return cls(source, lists, given)

    def crs(self) -> str | None:
        """Return the coordinate system that the file names, if it names one."""
        return self.options.get("crs")

    def holds(self, list_kind: ListKind) -> bool:
        """Tell whether the file has any entry of this list."""
        return bool(self.lists[list_kind])

    def entries(self, list_kind: ListKind, plan_system: PlanSystem) -> Sequence[Any]:
        """Return the list's entries, in the plan's system."""
        if self.crs() in (None, plan_system.crs):
            return self.lists[list_kind]
        from sensordeploy.files.lists.pending_entries import PendingEntries, PendingEntry

        def label(entry: PendingEntry) -> str:
            return entry_label(list_kind.field.key, entry.number, entry.record.get("id"))

        system = System(Basis.OPTION, self.crs())
        entries = []
        for index, record in enumerate(map(records.to_record, self.lists[list_kind])):
            place = {key: record.pop(key) for key in _PLACE if key in record}
            entries.append(PendingEntry(index, record, place, system))
        pending = PendingEntries(self.source, list_kind, entries, label)
        pending.convert(plan_system)
        with located(self.source):
            return _built(list_kind, [record for _, record in pending.records()], {})


def _built(list_kind: ListKind, given: object, defaults: Record) -> Sequence[Any]:
    if isinstance(given, list) and defaults:
        given = [_with_defaults(entry, defaults) for entry in given]
    key = list_kind.field.key
    entries: Sequence[Any] = records.build_all(
        list_kind.kind, () if given is None else given, key, list_kind.field.rule.most
    )
    if "id" in list_kind.fields:
        fields.unique(key, (entry.id for entry in entries if entry.id))
    return entries


def _with_defaults(entry: object, defaults: Record) -> object:
    """Fill an entry's empty fields from the flags. Only lines and points take a width."""
    if not isinstance(entry, dict):
        return entry
    absent = {key: value for key, value in defaults.items() if entry.get(key) in (None, "", [])}
    if "POLYGON" in str(entry.get("outline", "POLYGON"))[:40].upper():
        absent.pop("width", None)
    return entry | absent
