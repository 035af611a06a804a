"""SOAP messages to records.

No tree is built. Elements are checked against the contract as they stream past, so a message that is too deep
or too long is refused at the first element too many.
"""

import base64
import codecs
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lxml import etree

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import listed, printable, quoted, unknown
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.schema import ENVELOPE, NAMESPACE, Field, Operation, Type

_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
_NEXT_ACTOR = "http://schemas.xmlsoap.org/soap/actor/next"
_MOST_SKIPPED = 10_000
_DEEPEST_SKIPPED = 32
_CHUNK = 2**16
_FAULT = Type("Fault", "", (Field("faultcode", "string", ""), Field("faultstring", "string", "")))
_VALUES: dict[str, Callable[[str], Any]] = {
    "double": float,
    "int": int,
    "long": int,
    "boolean": lambda text: text.strip() in ("true", "1"),
}


class EnvelopeError(InputError):
    """A fault for which SOAP has a code of its own."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(text)
        self.code = code


class Message(NamedTuple):
    """The one element in a Body."""

    name: str
    record: Record


def read_request(body: bytes, charset: str | None = None) -> Message:
    """Values stay text, for the domain types to check."""
    return _Reader(_REQUESTS, is_request=True).read(body, charset)


def requested_operation(body: bytes, charset: str | None = None) -> Operation:
    """Reads no further than the operation's name."""
    return OPERATIONS[_Reader(_REQUESTS, is_request=True, name_only=True).read(body, charset).name]


def read_reply(operation: Operation, body: bytes) -> Message:
    """The operation's response, or a Fault. Elements that a newer service has added are passed over."""
    expected = {
        f"{{{NAMESPACE}}}{operation.response.name}": operation.response,
        f"{{{ENVELOPE}}}Fault": _FAULT,
    }
    return _Reader(expected, is_request=False).read(body, None)


_REQUESTS = {f"{{{NAMESPACE}}}{name}": operation.request for name, operation in OPERATIONS.items()}


class _Enough(Exception):
    """Stops the parser."""


@dataclass(slots=True)
class _Open:
    """An element with fields, whose end has not come yet."""

    type: Type
    label: str
    held_in: Field | None = None
    record: Record = field(default_factory=dict)
    has_blanks: bool = False


class _Reader:
    """An lxml parser target."""

    def __init__(self, expected: Mapping[str, Type], *, is_request: bool, name_only: bool = False) -> None:
        self._expected = expected
        self._is_request = is_request
        self._name_only = name_only
        self._message: Message | None = None
        self._frame: list[str] = []  # Envelope, then Header or Body
        self._open: list[_Open] = []
        self._leaf: Field | None = None
        self._leaf_is_base64 = False
        self._text: list[str] = []
        self._skipping = 0  # how deep inside an element that is passed over
        self._skipped = 0

    def read(self, body: bytes, charset: str | None) -> Message:
        if not body:
            raise InputError("the message is empty; expected a SOAP 1.1 Envelope")
        parser = self._parser(body, charset)
        try:
            with suppress(_Enough):
                for start in range(0, len(body), _CHUNK):
                    parser.feed(body[start : start + _CHUNK])
                parser.close()
        except etree.XMLSyntaxError as error:
            raise InputError(f"the message is not well-formed XML: {printable(error.msg[:200])}") from None
        if self._message is None:
            raise InputError(f"the Body is missing or empty; expected one of {', '.join(self._names())}")
        return self._message

    def _parser(self, body: bytes, charset: str | None) -> Any:
        if body.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            charset = None  # the mark outranks the header
        try:
            return etree.XMLParser(
                target=self,
                encoding=charset,
                resolve_entities=False,
                no_network=True,
                huge_tree=True,  # heights pass libxml2's 10 MB for one text, and depth has our own limit
            )
        except (LookupError, ValueError):
            raise InputError(f"charset is {quoted(charset)}; expected a known one, such as utf-8") from None

    def doctype(self, *_: object) -> None:
        raise InputError("the message has a DOCTYPE, which SOAP forbids")

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if self._skipping:
            self._skip()
        elif self._leaf:
            raise self._error(f"{self._leaf.name} holds an element; expected text, one value to an element")
        elif self._open:
            self._start_field(tag, attributes)
        else:
            self._start_in_frame(tag, attributes)

    def data(self, text: str) -> None:
        if self._leaf:
            self._text.append(text)
        elif self._open and not self._skipping and not text.isspace():
            raise self._stray_text(text)

    def end(self, tag: str) -> None:
        if self._skipping:
            self._skipping -= 1
        elif self._leaf:
            self._end_leaf(self._leaf)
        elif self._open:
            self._end_open(self._open.pop())
        else:
            self._frame.pop()

    def close(self) -> None:
        """lxml requires it."""

    def _start_in_frame(self, tag: str, attributes: Mapping[str, str]) -> None:
        namespace, _, name = tag.lstrip("{").rpartition("}")
        if not self._frame:
            if name != "Envelope":
                raise InputError(f"the message starts with {quoted(name)}; expected a SOAP 1.1 Envelope")
            if namespace != ENVELOPE:
                raise EnvelopeError("VersionMismatch", f"the Envelope is not SOAP 1.1; expected {ENVELOPE}")
            self._frame.append(name)
        elif len(self._frame) == 1 and namespace == ENVELOPE and name in ("Header", "Body"):
            self._frame.append(name)
        elif self._frame[-1] == "Body":
            self._start_message(tag, name, attributes)
        else:
            ours = attributes.get(f"{{{ENVELOPE}}}actor", _NEXT_ACTOR) == _NEXT_ACTOR
            if ours and _is_true(attributes.get(f"{{{ENVELOPE}}}mustUnderstand")):
                raise EnvelopeError("MustUnderstand", f"the header {quoted(name)} is not understood")
            self._skip()

    def _start_message(self, tag: str, name: str, attributes: Mapping[str, str]) -> None:
        if self._message:
            raise InputError(
                f"the Body holds {quoted(name)} after {self._message.name}; expected one element"
            )
        if tag not in self._expected:
            if name in self._names():
                raise InputError(f"{name} is in the wrong namespace; expected {NAMESPACE}")
            raise InputError(unknown("operation", name, self._names()))
        self._refuse_reference(name, attributes)
        self._open.append(_Open(self._expected[tag], ""))
        self._message = Message(name, self._open[0].record)
        if self._name_only:
            raise _Enough

    def _start_field(self, tag: str, attributes: Mapping[str, str]) -> None:
        parent = self._open[-1]
        found = parent.type.by_tag.get(tag)
        if found is None and self._is_request:
            name, names = tag.rpartition("}")[2], [each.name for each in parent.type.fields]
            misplaced = f"{name} is in the wrong namespace; expected {NAMESPACE}"
            raise self._error(misplaced if name in names else unknown("field", name, names))
        if attributes:
            self._refuse_reference(tag.rpartition("}")[2], attributes)
        if found is None or (attributes and _is_true(attributes.get(_NIL))):
            self._skipping = 1
        elif isinstance(found.type, str):
            self._leaf = found
            self._leaf_is_base64 = bool(attributes) and attributes.get(_TYPE, "").endswith("base64Binary")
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

    def _names(self) -> list[str]:
        return [each.name for each in self._expected.values()]

    def _error(self, text: str) -> InputError:
        return InputError(": ".join([*(each.label for each in self._open[1:]), text]))


def _drop_blanks(record: Record) -> None:
    for name, held in list(record.items()):
        if isinstance(held, list):
            record[name] = [each for each in held if each is not None]
        if not record[name]:
            del record[name]


def _is_true(text: str | None) -> bool:
    return text is not None and text.strip() in ("true", "1")
