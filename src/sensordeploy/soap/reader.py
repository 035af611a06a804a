"""Reads SOAP messages into records.

No tree is built. Elements are checked against the contract as they stream past, so a message that is too deep
or too long is refused at the first element too many.
"""

import codecs
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from lxml import etree

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import printable, quoted, unknown
from sensordeploy.soap.content import ContentReader, is_true
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.schema import ENVELOPE, NAMESPACE, Element, Operation, Type

_NEXT_ACTOR = "http://schemas.xmlsoap.org/soap/actor/next"
_CHUNK_BYTES = 2**16
_FAULT = Type("Fault", "", (Element("faultcode", "string", ""), Element("faultstring", "string", "")))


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
    """Read a request. Its values stay text, for the domain's types to check."""
    return _Reader(_REQUESTS, is_request=True).read(body, charset)


def requested_operation(body: bytes, charset: str | None = None) -> Operation:
    """Return the operation that a request calls, reading no further than its name."""
    return OPERATIONS[_Reader(_REQUESTS, is_request=True, name_only=True).read(body, charset).name]


def read_reply(operation: Operation, body: bytes) -> Message:
    """Read an operation's response, or a Fault. Elements that a newer service has added are ignored."""
    expected = {
        f"{{{NAMESPACE}}}{operation.response.name}": operation.response,
        f"{{{ENVELOPE}}}Fault": _FAULT,
    }
    return _Reader(expected, is_request=False).read(body, None)


_REQUESTS = {f"{{{NAMESPACE}}}{name}": operation.request for name, operation in OPERATIONS.items()}


class _NameFound(Exception):
    """The signal that stops the parser once the operation's name is known."""


class _Reader(ContentReader):
    """Reads the Envelope and its headers, and finds the one message in the Body."""

    def __init__(self, expected: Mapping[str, Type], *, is_request: bool, name_only: bool = False) -> None:
        super().__init__(is_request=is_request)
        self._expected = expected
        self._name_only = name_only
        self._message: Message | None = None
        self._envelope_path: list[str] = []  # Envelope, then Header or Body

    def read(self, body: bytes, charset: str | None) -> Message:
        if not body:
            raise InputError("the message is empty; expected a SOAP 1.1 Envelope")
        parser = self._parser(body, charset)
        try:
            with suppress(_NameFound):
                for start in range(0, len(body), _CHUNK_BYTES):
                    parser.feed(body[start : start + _CHUNK_BYTES])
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

    def close(self) -> None:
        """Do nothing. lxml requires every parser target to have this method."""

    def _start_outside(self, tag: str, attributes: Mapping[str, str]) -> None:
        namespace, _, name = tag.lstrip("{").rpartition("}")
        if not self._envelope_path:
            if name != "Envelope":
                raise InputError(f"the message starts with {quoted(name)}; expected a SOAP 1.1 Envelope")
            if namespace != ENVELOPE:
                raise EnvelopeError("VersionMismatch", f"the Envelope is not SOAP 1.1; expected {ENVELOPE}")
            self._envelope_path.append(name)
        elif len(self._envelope_path) == 1 and namespace == ENVELOPE and name in ("Header", "Body"):
            self._envelope_path.append(name)
        elif self._envelope_path[-1] == "Body":
            self._start_message(tag, name, attributes)
        else:
            is_for_us = attributes.get(f"{{{ENVELOPE}}}actor", _NEXT_ACTOR) == _NEXT_ACTOR
            if is_for_us and is_true(attributes.get(f"{{{ENVELOPE}}}mustUnderstand")):
                raise EnvelopeError("MustUnderstand", f"the header {quoted(name)} is not understood")
            self._skip()

    def _end_outside(self) -> None:
        self._envelope_path.pop()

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
        self._message = Message(name, self._begin_content(self._expected[tag]))
        if self._name_only:
            raise _NameFound

    def _names(self) -> list[str]:
        return [each.name for each in self._expected.values()]
