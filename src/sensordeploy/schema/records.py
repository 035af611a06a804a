"""Dataclasses to and from records: the camelCase dictionaries that JSON, tables and SOAP all share."""

import dataclasses
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.fields import wrong
from sensordeploy.schema.wording import entry_label, quoted, unknown

Record = dict[str, Any]
T = TypeVar("T")


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


def field_names(kind: type) -> dict[str, str]:
    """The Python name of each of a dataclass' fields, by its name in records."""
    return _field_names(kind)


@cache
def _field_names(kind: type) -> dict[str, str]:
    return {camel_case(field.name): field.name for field in dataclasses.fields(kind)}


@cache
def _required(kind: type) -> dict[str, None]:
    return {field.name: None for field in dataclasses.fields(kind) if field.default is dataclasses.MISSING}


def required_fields(kind: type) -> set[str]:
    return {camel_case(name) for name in _required(kind)}


def arguments(kind: type, record: object) -> dict[str, Any]:
    """A record as keyword arguments of `kind`.

    Null means absent. An absent field with no default is passed as None, for the type to complain of.
    """
    if not isinstance(record, Mapping):
        raise InputError(f"found {quoted(record)}; expected an object with named fields")
    names = field_names(kind)
    given: dict[str, Any] = dict(_required(kind))
    for key, value in record.items():
        if key not in names:
            raise InputError(unknown("field", str(key), list(names)))
        if value is not None:
            given[names[key]] = value
    return given


def build(kind: type[T], record: object) -> T:
    return kind(**arguments(kind, record))


def build_all(kind: type[T], entries: object, field: str, limit: int) -> tuple[T, ...]:
    """The list in `field`, whose entries are records or already of their kind."""
    if not isinstance(entries, list | tuple):
        raise wrong(field, entries, "a list")
    limits.at_most(limit, len(entries), field)
    built: list[T] = []
    for position, entry in enumerate(entries):
        try:
            built.append(entry if isinstance(entry, kind) else build(kind, entry))
        except InputError as error:
            name = entry.get("id") if isinstance(entry, Mapping) else None
            raise InputError(f"{entry_label(field, position, name)}: {error}") from None
    return tuple(built)


def to_record(instance: object) -> Record:
    """A dataclass as a record. Fields that are None are left out."""
    record, values = {}, vars(instance)
    for key, name in field_names(instance.__class__).items():
        if (value := values[name]) is None:
            continue
        if type(value) is tuple:
            value = list(value if not value or isinstance(value[0], str) else map(to_record, value))
        record[key] = value
    return record


def restore(kind: type[T], record: Record) -> T:
    """A result that we wrote ourselves. Fields that a newer service has added are passed over."""
    names = field_names(kind)
    known = ((names[key], value) for key, value in record.items() if key in names)
    return kind(**{name: tuple(value) if isinstance(value, list) else value for name, value in known})
