"""Reads the content of a message into a record, as its elements stream past."""

import base64
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import listed, quoted, unknown
from sensordeploy.soap.schema import NAMESPACE, Element, Type

_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
_MOST_SKIPPED = 10_000
_DEEPEST_SKIPPED = 32
_PARSERS: dict[str, Callable[[str], Any]] = {
    "double": float,
    "int": int,
    "long": int,
    "boolean": lambda text: text.strip() in ("true", "1"),
}


@dataclass(slots=True)
class _OpenElement:
    """An element with fields, whose end has not come yet."""

    type: Type
    label: str
    """The element's name in an error, such as `zones[2]`."""
    held_in: Element | None = None
    """The field of the parent that this element fills. The message itself has none."""
    record: Record = field(default_factory=dict)
    has_blanks: bool = False


class ContentReader(ABC):
    """An lxml parser target that fills a record. A subclass reads the envelope round the content.

    In a request, values stay text, and an unknown element is an error. In a reply, values get their types,
    and an unknown element is ignored.
    """

    def __init__(self, *, is_request: bool) -> None:
        self._is_request = is_request
        self._open: list[_OpenElement] = []
        self._leaf: Element | None = None
        self._leaf_is_base64 = False
        self._text: list[str] = []
        self._skip_depth = 0  # how deep the parser is inside an ignored element
        self._skipped = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        """Take the start of an element from the parser."""
        if self._skip_depth:
            self._skip()
        elif self._leaf:
            raise self._error(f"{self._leaf.name} holds an element; expected text, one value to an element")
        elif self._open:
            self._start_field(tag, attributes)
        else:
            self._start_outside(tag, attributes)

    def data(self, text: str) -> None:
        """Take a piece of an element's text from the parser."""
        if self._leaf:
            self._text.append(text)
        elif self._open and not self._skip_depth and not text.isspace():
            raise self._stray_text(text)

    def end(self, tag: str) -> None:
        """Take the end of an element from the parser."""
        if self._skip_depth:
            self._skip_depth -= 1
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
        """Return the record that the elements from here on will fill."""
        self._open.append(_OpenElement(kind, ""))
        return self._open[0].record

    def _start_field(self, tag: str, attributes: Mapping[str, str]) -> None:
        parent = self._open[-1]
        member = parent.type.by_tag.get(tag)
        if member is None and self._is_request:
            name = _local_name(tag)
            names = [known.name for known in parent.type.fields]
            misplaced = f"{name} is in the wrong namespace; expected {NAMESPACE}"
            raise self._error(misplaced if name in names else unknown("field", name, names))
        is_nil = False
        self._leaf_is_base64 = False
        if attributes:
            self._refuse_reference(_local_name(tag), attributes)
            is_nil = is_true(attributes.get(_NIL))
            self._leaf_is_base64 = attributes.get(_TYPE, "").endswith("base64Binary")
        if member is None or is_nil:
            self._skip_depth = 1
        elif isinstance(member.type, str):
            self._leaf = member
        else:
            index = f"[{len(parent.record.get(member.name, ()))}]" if member.most > 1 else ""
            self._open.append(_OpenElement(member.type, member.name + index, member))

    def _end_open(self, ended: _OpenElement) -> None:
        if ended.has_blanks:
            _drop_blanks(ended.record)
        if ended.held_in:
            self._keep(ended.held_in, ended.record or (None if self._is_request else {}))

    def _end_leaf(self, leaf: Element) -> None:
        text = "".join(self._text)
        self._text.clear()
        self._leaf = None
        if self._leaf_is_base64:
            text = self._decoded(leaf, text)
        if self._is_request:
            self._keep(leaf, text if text and not text.isspace() else None)
            return
        try:
            self._keep(leaf, _PARSERS.get(str(leaf.type), str)(text))
        except ValueError:
            raise self._error(f"{leaf.name} is {quoted(text)}; expected a number") from None

    def _decoded(self, leaf: Element, text: str) -> str:
        """Decode base64, in which Perl's SOAP::Lite sends any text but ASCII: as UTF-8, or else Latin-1."""
        try:
            data = base64.b64decode("".join(text.split()), validate=True)
        except ValueError:
            raise self._error(f"{leaf.name} is {quoted(text)}; expected base64, as its type says") from None
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("latin-1")

    def _keep(self, member: Element, value: object) -> None:
        """Put a value into the record of the open element.

        None stands for an empty element, which some clients send for an absent one. It counts towards the
        limits, and is dropped when the open element ends.
        """
        record = self._open[-1].record
        if value is None:
            self._open[-1].has_blanks = True
        if member.most > 1:
            values = record.setdefault(member.name, [])
            values.append(value)
            if len(values) > member.most:
                raise self._error(f"{member.name} are too many; the limit is {member.most:,}")
        elif member.name in record:
            raise self._error(f"{member.name} is given twice; expected it once")
        else:
            record[member.name] = value

    def _skip(self) -> None:
        self._skip_depth += 1
        if self._is_request:
            self._skipped += 1
        if self._skip_depth > _DEEPEST_SKIPPED or self._skipped > _MOST_SKIPPED:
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
    for name, value in list(record.items()):
        if isinstance(value, list):
            record[name] = [each for each in value if each is not None]
        if not record[name]:
            del record[name]


def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def is_true(text: str | None) -> bool:
    """Tell whether an xsd:boolean is present and true."""
    return text is not None and text.strip() in ("true", "1")
