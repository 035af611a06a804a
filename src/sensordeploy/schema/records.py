"""Dataclasses to and from records: the camelCase dictionaries that JSON, tables and SOAP all share."""

import dataclasses
import marshal
from collections.abc import Mapping
from functools import cache, partial
from typing import Any, Generic, TypeVar, cast

from sensordeploy.schema import limits
from sensordeploy.schema.declarations import declared, fields_of
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.fields import name as checked_name
from sensordeploy.schema.fields import wrong
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import entry_label, quoted, unknown

Record = dict[str, Any]
T = TypeVar("T")

_MOST_REMEMBERED = 1000
"""A list with more distinct entries than this repeats too few to be worth looking up."""


def field_names(kind: type) -> dict[str, str]:
    """Map the keys of a dataclass' records to the Python names of its fields."""
    return fields_of(kind).names


@cache
def _required(kind: type) -> dict[str, None]:
    return {field.name: None for field in dataclasses.fields(kind) if field.default is dataclasses.MISSING}


def arguments(kind: type, record: object) -> dict[str, Any]:
    """Turn a record into keyword arguments of `kind`.

    Null means absent. An absent field with no default is passed as None, for the type to complain of.
    """
    if type(record) is not dict and not isinstance(record, Mapping):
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
    """Make an instance from a record that comes from outside, and check it."""
    instance = assemble(kind, arguments(kind, record))
    if check := getattr(instance, "__post_init__", None):
        check()
    return instance


def assemble(kind: type[T], values: Mapping[str, Any]) -> T:
    """Make an instance from values by Python name, unchecked. A frozen `__init__` is several times slower."""
    state = _blank_state(cast("type", kind)).copy()
    state.update(values)
    return _with_state(kind, state)


def _with_state(kind: type[T], state: dict[str, Any]) -> T:
    instance = object.__new__(kind)
    object.__setattr__(instance, "__dict__", state)
    return instance


@cache
def _blank_state(kind: type) -> dict[str, Any]:
    """Return the defaults as an instance's own dictionary, whose copies share keys and take half the room."""
    blank: object = object.__new__(kind)
    for name, default in fields_of(kind).defaults.items():
        object.__setattr__(blank, name, default)
    return vars(blank)


class _AlikeBuilder(Generic[T]):
    """Checks once what several records share, where they differ in nothing but their ids."""

    def __init__(self, kind: type[T]) -> None:
        self._kind = kind
        self._first: dict[bytes, T] = {}

    def __call__(self, record: object) -> T:
        if type(record) is not dict or len(self._first) > _MOST_REMEMBERED:
            return build(self._kind, record)
        shared = record.copy()
        id = shared.pop("id", None)
        try:
            key = marshal.dumps(shared, 2)  # unlike equality, it tells true from 1
        except ValueError:
            return build(self._kind, record)
        if key not in self._first:
            return self._first.setdefault(key, build(self._kind, record))
        first = self._first[key]
        if id is None and vars(first)["id"] is None:
            return first
        state = vars(first).copy()
        state["id"] = id if id is None else checked_name("id", id)
        return _with_state(self._kind, state)


def build_all(kind: type[T], entries: object, field: str, limit: int) -> tuple[T, ...]:
    """Check the list in `field`, whose entries are records or already of their kind."""
    if not isinstance(entries, list | tuple):
        raise wrong(field, entries, "a list")
    limits.at_most(limit, len(entries), field)
    built: list[T] = []
    make = _AlikeBuilder(kind) if getattr(kind, "_often_alike", False) else partial(build, kind)
    for position, entry in enumerate(entries):
        try:
            if type(entry) is not kind and isinstance(entry, kind):  # a result's subclass skips the checks
                entry = {key: getattr(entry, name) for key, name in field_names(kind).items()}
            built.append(entry if type(entry) is kind else make(entry))
        except InputError as error:
            name = entry.get("id") if isinstance(entry, Mapping) else None
            raise InputError(f"{entry_label(field, position, name)}: {error}") from None
    return tuple(built)


def to_record(instance: object) -> Record:
    """Turn a dataclass into a record. If it uses nothing new, an older release can read the record."""
    known = fields_of(type(instance))
    values = vars(instance)
    record = {key: value for key, name in known.names.items() if (value := values[name]) is not None}
    for field in known.special:
        key, rule, value = field.key, field.rule, values[field.name]
        if not field.is_recorded(value):
            record.pop(key, None)
        elif isinstance(rule.type, type):
            record[key] = list(map(to_record, value)) if rule.most > 1 else to_record(value)
        elif rule.most > 1:
            record[key] = list(value)
    return record


def restore(kind: type[T], record: Record) -> T:
    """Make an instance from a result that we wrote ourselves. Fields of a newer service are ignored."""
    names = field_names(kind)
    fields = declared(kind)
    values = {}
    for key, value in record.items():
        if key not in names:
            continue
        entry_kind = fields[names[key]].rule.type
        if isinstance(entry_kind, type) and isinstance(value, list):
            value = tuple(restore(entry_kind, entry) for entry in value)
        elif isinstance(entry_kind, type):
            value = restore(entry_kind, value)
        elif type(value) is list:
            value = tuple(value)
        elif key == "status":
            value = Status(value)
        values[names[key]] = value
    return kind(**values)
