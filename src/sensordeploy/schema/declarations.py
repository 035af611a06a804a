"""A field is declared once, beside its type. Checks, records, the WSDL, table columns and flags follow.

radius: Annotated[float, Field(rules.LENGTH, "How far it senses, in metres.")]
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

REVISION = 2
"""Of the newest fields. SOAP stubs throw on an element of a later revision than their own."""


class Unit(Enum):
    """What a value measures. It decides which units a table may state, and how a flag is shown."""

    METRES = auto()
    COORDINATE = auto()
    """In the unit of the coordinate system."""
    DEGREES = auto()
    SECONDS = auto()
    SHARE = auto()


@dataclass(frozen=True)
class Rule:
    """The values that a field may hold."""

    type: str | type
    """The name of an XML Schema type, or a dataclass of declared fields."""
    check: Callable[[str, Any], Any] | None = None
    """From the field's name and any value to the normal form, or an InputError. Results have none."""
    unit: Unit | None = None
    most: int = 1
    """Above 1, the field is a list, of at most this many."""
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Field:
    """What an annotation says of a field."""

    rule: Rule
    help: str
    revision: int = 1
    required: bool = False
    """In a SOAP message, even though Python has a default."""


class Declared(NamedTuple):
    """A field of one dataclass."""

    name: str
    """In Python."""
    key: str
    """In JSON, tables and SOAP."""
    rule: Rule
    help: str
    revision: int
    required: bool
    default: Any
    """dataclasses.MISSING where there is none."""

    @property
    def flag(self) -> str:
        """On the command line."""
        return f"--{self.name.replace('_', '-')}"


def camel_case(name: str) -> str:
    """A Python name as files and SOAP spell it."""
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


_DECLARED: dict[type, dict[str, Declared]] = {}


def declared(kind: type) -> dict[str, Declared]:
    """A dataclass' fields by their Python names, older revisions first."""
    if kind not in _DECLARED:
        found = sorted(map(_declared, dataclasses.fields(kind)), key=lambda each: each.revision)
        _DECLARED[kind] = {each.name: each for each in found}
    return _DECLARED[kind]


def check_fields(instance: object) -> None:
    """Replaces the fields of a frozen dataclass with their normal forms, from its __post_init__."""
    values = vars(instance)
    for name, key, rule, _, _, _, default in declared(type(instance)).values():
        if values[name] is not default and rule.check:
            values[name] = rule.check(key, values[name])


def checked(kind: type, name: str, value: object) -> Any:
    """One field's value in its normal form, without building the whole."""
    field = declared(kind)[name]
    return value if value is field.default or not field.rule.check else field.rule.check(field.key, value)


def described(field: Declared) -> str:
    """The field's help, with its default where that says anything."""
    default = field.default
    if field.required or default in (dataclasses.MISSING, None, ()):
        return field.help
    shown = "/".join(default) if isinstance(default, tuple) else str(default).lower().removesuffix(".0")
    return f"{field.help} Default: {shown}."


def _declared(field: "dataclasses.Field[Any]") -> Declared:
    said = getattr(field.type, "__metadata__", (Field(Rule("string"), ""),))[0]
    required = said.required or (field.default is dataclasses.MISSING and said.rule.most == 1)
    key = camel_case(field.name)
    return Declared(field.name, key, said.rule, said.help, said.revision, required, field.default)
