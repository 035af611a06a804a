"""The content of a message to a record, as its elements stream past."""

import base64
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import listed, quoted, unknown
from sensordeploy.soap.schema import NAMESPACE, Field, Type

_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
_MOST_SKIPPED = 10_000
_DEEPEST_SKIPPED = 32
_VALUES: dict[str, Callable[[str], Any]] = {
    "double": float,
    "int": int,
    "long": int,
    "boolean": lambda text: text.strip() in ("true", "1"),
}


@dataclass(slots=True)
class _Open:
    """An element with fields, whose end has not come yet."""

    type: Type
    label: str
    held_in: Field | None = None
    record: Record = field(default_factory=dict)
    has_blanks: bool = False


class ContentReader(ABC):
    """An lxml parser target. A subclass reads the envelope, and says where the content begins.

    A request's values stay text, and an unknown element is an error. A reply's get their types, and an
    unknown element is passed over.
    """

    def __init__(self, *, is_request: bool) -> None:
        self._is_request = is_request
        self._open: list[_Open] = []
        self._leaf: Field | None = None
        self._leaf_is_base64 = False
        self._text: list[str] = []
        self._skipping = 0  # how deep inside an element that is passed over
        self._skipped = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        """An element begins."""
        if self._skipping:
            self._skip()
        elif self._leaf:
            raise self._error(f"{self._leaf.name} holds an element; expected text, one value to an element")
        elif self._open:
            self._start_field(tag, attributes)
        else:
            self._start_outside(tag, attributes)

    def data(self, text: str) -> None:
        """Some of an element's text."""
        if self._leaf:
            self._text.append(text)
        elif self._open and not self._skipping and not text.isspace():
            raise self._stray_text(text)

    def end(self, tag: str) -> None:
        """An element ends."""
        if self._skipping:
            self._skipping -= 1
        elif self._leaf:
            self._end_leaf(self._leaf)
        elif self._open:
            self._end_open(self._open.pop())
        else:
            self._end_outside()

    @abstractmethod
    def _start_outside(self, tag: str, attributes: Mapping[str, str]) -> None: ...

    @abstractmethod
    def _end_outside(self) -> None: ...

    def _begin_content(self, kind: Type) -> Record:
        """The record that the elements from here on will fill."""
        self._open.append(_Open(kind, ""))
        return self._open[0].record

    def _start_field(self, tag: str, attributes: Mapping[str, str]) -> None:
        parent = self._open[-1]
        found = parent.type.by_tag.get(tag)
        if found is None and self._is_request:
            name, names = tag.rpartition("}")[2], [each.name for each in parent.type.fields]
            misplaced = f"{name} is in the wrong namespace; expected {NAMESPACE}"
            raise self._error(misplaced if name in names else unknown("field", name, names))
        is_nil = self._leaf_is_base64 = False
        if attributes:
            self._refuse_reference(tag.rpartition("}")[2], attributes)
            is_nil = is_true(attributes.get(_NIL))
            self._leaf_is_base64 = attributes.get(_TYPE, "").endswith("base64Binary")
        if found is None or is_nil:
            self._skipping = 1
        elif isinstance(found.type, str):
            self._leaf = found
        else:
            place = f"[{len(parent.record.get(found.name, ()))}]" if found.most > 1 else ""
            self._open.append(_Open(found.type, found.name + place, found))

    def _end_open(self, ended: _Open) -> None:
        if ended.has_blanks:
            _drop_blanks(ended.record)
        if ended.held_in:
            self._keep(ended.held_in, ended.record or (None if self._is_request else {}))

    def _end_leaf(self, leaf: Field) -> None:
        text = "".join(self._text)
        self._text.clear()
        self._leaf = None
        if self._leaf_is_base64:
            text = self._decoded(leaf, text)
        if self._is_request:
            self._keep(leaf, text if text and not text.isspace() else None)
            return
        try:
            self._keep(leaf, _VALUES.get(str(leaf.type), str)(text))
        except ValueError:
            raise self._error(f"{leaf.name} is {quoted(text)}; expected a number") from None

    def _decoded(self, leaf: Field, text: str) -> str:
        """Perl's SOAP::Lite sends any text but ASCII in base64: as UTF-8, or else as Latin-1."""
        try:
            data = base64.b64decode("".join(text.split()), validate=True)
        except ValueError:
            raise self._error(f"{leaf.name} is {quoted(text)}; expected base64, as its type says") from None
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("latin-1")

    def _keep(self, found: Field, value: object) -> None:
        """None is an empty element, which some clients send for an absent one. It counts towards limits."""
        record = self._open[-1].record
        if value is None:
            self._open[-1].has_blanks = True
        if found.most > 1:
            values = record.setdefault(found.name, [])
            values.append(value)
            if len(values) > found.most:
                raise self._error(f"{found.name} are too many; the limit is {found.most:,}")
        elif found.name in record:
            raise self._error(f"{found.name} is given twice; expected it once")
        else:
            record[found.name] = value

    def _skip(self) -> None:
        self._skipping += 1
        self._skipped += self._is_request
        if self._skipping > _DEEPEST_SKIPPED or self._skipped > _MOST_SKIPPED:
            raise InputError(
                f"the headers are too large; the limit is {_MOST_SKIPPED:,} elements, {_DEEPEST_SKIPPED} deep"
            )

    def _refuse_reference(self, name: str, attributes: Mapping[str, str]) -> None:
        if "href" in attributes:
            raise self._error(f"{quoted(name)} has an href; expected its value in place (document/literal)")

    def _stray_text(self, text: str) -> InputError:
        names = listed([each.name for each in self._open[-1].type.fields])
        return self._error(f"found the text {quoted(text.strip())}; expected elements: {names}")

    def _error(self, text: str) -> InputError:
        return InputError(": ".join([*(each.label for each in self._open[1:]), text]))


def _drop_blanks(record: Record) -> None:
    for name, held in list(record.items()):
        if isinstance(held, list):
            record[name] = [each for each in held if each is not None]
        if not record[name]:
            del record[name]


def is_true(text: str | None) -> bool:
    """Whether an xsd:boolean is there, and true."""
    return text is not None and text.strip() in ("true", "1")
