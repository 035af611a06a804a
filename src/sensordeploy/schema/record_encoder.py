"""Dataclasses as the JSON of their records, without making the records.

A long list is encoded a field at a time, and each distinct value once. That is several times as fast as
`json.dumps(to_record(...))`, whose text it equals.
"""

import json
from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import is_, itemgetter
from typing import Any

from sensordeploy.schema.declarations import Declared, declared

_ENTRIES_AT_ONCE = 2048
"""Few enough to stay in the processor's cache while each field is read."""


class RecordEncoder:
    """Writes JSON with no spaces and in ASCII if it is `compact`, and otherwise as people like to read it."""

    def __init__(self, *, compact: bool) -> None:
        self._comma, self._colon = (",", ":") if compact else (", ", ": ")
        options: dict[str, Any] = {"ensure_ascii": compact, "allow_nan": False}
        self._encode = json.JSONEncoder(separators=(self._comma, self._colon), **options).encode
        # A NUL never stands raw in JSON, so it can mark where items part.
        self._encode_marked = json.JSONEncoder(separators=("\0", ""), **options).encode

    def text(self, instance: object) -> str:
        """Encode one instance, on one line."""
        return self.texts([instance])[0]

    def texts(self, entries: Sequence[object]) -> list[str]:
        """Encode each of the entries, which are all of one dataclass."""
        distinct = dict(zip(map(id, entries), entries, strict=True))
        if len(distinct) < len(entries):
            known = dict(zip(distinct, self.texts(list(distinct.values())), strict=True))
            return [known[id(entry)] for entry in entries]
        texts = []
        first = len(self._comma)  # each member begins with a comma, which the first does not need
        for start in range(0, len(entries), _ENTRIES_AT_ONCE):
            members = zip(*self._columns(entries[start : start + _ENTRIES_AT_ONCE]), strict=True)
            texts += [f"{{{line[first:]}}}" for line in map("".join, members)]
        return texts

    def _columns(self, entries: Sequence[object]) -> Iterator[list[str]]:
        """Yield, for each field, every entry's `, "key": value`, or "" where its record has no such key."""
        yield [""] * len(entries)
        fields = declared(type(entries[0]))
        rows = map(itemgetter(*fields), map(vars, entries))
        columns = zip(*rows, strict=True) if len(fields) > 1 else [tuple(rows)]
        for field, values in zip(fields.values(), columns, strict=True):
            if not all(map(is_, values, repeat(values[0]))):
                yield self._members(field, values)
            elif field.is_recorded(values[0]):
                yield self._members(field, values[:1]) * len(values)

    def _members(self, field: Declared, values: Sequence[Any]) -> list[str]:
        lead = f"{self._comma}{self._encode(field.key)}{self._colon}"
        if isinstance(field.rule.type, type):
            return [lead + self._nested(field, each) if field.is_recorded(each) else "" for each in values]
        try:
            members = dict.fromkeys(values, "")
        except TypeError:  # a list, in a result that a program made
            return [lead + self._encode(each) if field.is_recorded(each) else "" for each in values]
        kept = list(filter(field.is_recorded, members))
        members.update(zip(kept, [lead + text for text in self._plain(field, kept)], strict=True))
        return list(map(members.__getitem__, values))

    def _nested(self, field: Declared, value: Any) -> str:
        return f"[{self._comma.join(self.texts(value))}]" if field.rule.most > 1 else self.text(value)

    def _plain(self, field: Declared, values: list[Any]) -> list[str]:
        if field.rule.most > 1 or not values:
            return list(map(self._encode, values))
        return self._encode_marked(values)[1:-1].split("\0")
