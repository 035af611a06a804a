"""A field is declared once, beside its type. Checks, records, the WSDL, table columns and flags follow.

radius: Annotated[float, Field(rules.LENGTH, "How far it senses, in metres.")]
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

REVISION = 3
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

    def is_recorded(self, value: object) -> bool:
        """Records leave out None, and the default of a newer field, which an older release would refuse."""
        return value is not None and not (self.revision > 1 and value == self.default)


def camel_case(name: str) -> str:
    """A Python name as files and SOAP spell it."""
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


class Shape(NamedTuple):
    """A dataclass' declarations, sorted out once for the loops that run over every sensor."""

    fields: dict[str, Declared]
    names: dict[str, str]
    """Python's, by key."""
    defaults: dict[str, Any]
    """By Python name. None where there is no default, for the field's check to complain of."""
    checks: list[tuple[str, str, Callable[[str, Any], Any], Any]]
    """The name, key, check and default of each field that has a check."""
    special: list[Declared]
    """The fields that a record does not hold just as they are: lists, dataclasses, and newer defaults."""


_SHAPES: dict[type, Shape] = {}


def shape_of(kind: type) -> Shape:
    """Of any dataclass. A field with no declaration counts as text."""
    if kind not in _SHAPES:
        found = sorted(map(_declared, dataclasses.fields(kind)), key=lambda each: each.revision)
        _SHAPES[kind] = Shape(
            {each.name: each for each in found},
            {each.key: each.name for each in found},
            {each.name: None if each.default is dataclasses.MISSING else each.default for each in found},
            [(each.name, each.key, each.rule.check, each.default) for each in found if each.rule.check],
            list(filter(_is_special, found)),
        )
    return _SHAPES[kind]


def declared(kind: type) -> dict[str, Declared]:
    """A dataclass' fields by their Python names, older revisions first."""
    return shape_of(kind).fields


def check_fields(instance: object) -> None:
    """Replaces the fields of a frozen dataclass with their normal forms, from its __post_init__."""
    values = vars(instance)
    for name, key, check, default in shape_of(type(instance)).checks:
        if values[name] is not default:
            values[name] = check(key, values[name])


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


def _is_special(field: Declared) -> bool:
    has_newer_default = field.revision > 1 and field.default is not None
    return has_newer_default or field.rule.most > 1 or isinstance(field.rule.type, type)


def _declared(field: "dataclasses.Field[Any]") -> Declared:
    said = getattr(field.type, "__metadata__", (Field(Rule("string"), ""),))[0]
    required = said.required or (field.default is dataclasses.MISSING and said.rule.most == 1)
    key = camel_case(field.name)
    return Declared(field.name, key, said.rule, said.help, said.revision, required, field.default)
