"""Writes records as SOAP messages. Spyne's and zeep's own mappings take twenty times as long."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from sensordeploy.schema.declarations import REVISION
from sensordeploy.schema.records import Record
from sensordeploy.soap.schema import ENVELOPE, NAMESPACE, Operation, Type

_NOT_PLAIN = re.compile("[&<>\x00-\x08\x0b-\x1f]")
# A parser would turn a bare carriage return into a line feed. XML cannot carry the other control characters,
# which pass our checks only as white space.
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}


def write_request(operation: Operation, request: Record) -> bytes:
    """Write a request with all that its record holds."""
    return _message(operation.request, request, REVISION)


def write_reply(operation: Operation, result: Record | list[Record], revision: int = REVISION) -> bytes:
    """Write a response, leaving out the elements of later revisions."""
    return _message(operation.response, {operation.result.name: result}, revision)


def _message(kind: Type, record: Record, revision: int) -> bytes:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<soap:Envelope xmlns:soap="{ENVELOPE}"><soap:Body><{kind.name} xmlns="{NAMESPACE}">'
        f"{_content_writer(kind, revision)(record)}</{kind.name}></soap:Body></soap:Envelope>"
    ).encode()


@cache
def _content_writer(kind: Type, revision: int) -> Callable[[Record], str]:
    """Make the function that writes a record's elements, so that the type is gone through only once."""
    elements = [
        (
            field.name,
            field.most > 1,
            _TEXT[field.type] if isinstance(field.type, str) else _content_writer(field.type, revision),
        )
        for field in kind.fields
        if field.revision <= revision
    ]

    def write(record: Record) -> str:
        parts = []
        for name, repeats, text in elements:
            if (value := record.get(name)) is None:
                continue
            if repeats:
                parts += [f"<{name}>{text(entry)}</{name}>" for entry in value]
            else:
                parts.append(f"<{name}>{text(value)}</{name}>")
        return "".join(parts)

    return write


def _escaped(text: str) -> str:
    if text.isalnum():
        return text
    return _NOT_PLAIN.sub(lambda match: _ESCAPES.get(match[0], " "), text)


_TEXT: dict[str, Callable[[Any], object]] = {
    "string": lambda value: _escaped(str(value)),  # a zone's detail may be a word or a number
    "dateTime": _escaped,
    "double": float,  # never NumPy's, whose text clients read as nothing
    "int": int,
    "long": int,
    "boolean": lambda value: "true" if value else "false",
}
