"""A field is declared once, beside its type. Checks, records, the WSDL, table columns and flags follow.

radius: Annotated[float, Field(rules.LENGTH, "How far it senses, in metres.")]
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

REVISION = 3
"""The revision of the newest fields. SOAP stubs throw on an element of a later revision than their own."""


class Unit(Enum):
    """What a value measures. It decides which units a table may state, and how a flag is shown."""

    METRES = auto()
    COORDINATE = auto()
    """The value is in the unit of the coordinate system."""
    DEGREES = auto()
    SECONDS = auto()
    SHARE = auto()


@dataclass(frozen=True)
class Rule:
    """The values that a field may hold."""

    type: str | type
    """The name of an XML Schema type, or a dataclass of declared fields."""
    check: Callable[[str, Any], Any] | None = None
    """Takes the field's name and any value, and returns the normal form or raises InputError.

    The fields of results have no check.
    """
    unit: Unit | None = None
    most: int = 1
    """If this is above 1, the field is a list of at most this many."""
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Field:
    """What an annotation says of a field."""

    rule: Rule
    help: str
    revision: int = 1
    required: bool = False
    """Whether a SOAP message must hold the field, even though Python has a default."""


class Declared(NamedTuple):
    """A field of one dataclass."""

    name: str
    """The field's name in Python."""
    key: str
    """The field's name in JSON, tables and SOAP."""
    rule: Rule
    help: str
    revision: int
    required: bool
    default: Any
    """The default value, or `dataclasses.MISSING` where there is none."""

    @property
    def flag(self) -> str:
        """The field's name on the command line."""
        return f"--{self.name.replace('_', '-')}"

    def is_recorded(self, value: object) -> bool:
        """Tell whether a record holds this value.

        None is left out, and so is the default of a newer field, which an older release would refuse.
        """
        return value is not None and not (self.revision > 1 and value == self.default)


def camel_case(name: str) -> str:
    """Spell a Python name as files and SOAP do."""
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


class ClassFields(NamedTuple):
    """A dataclass' declarations, sorted out once for the loops that run over every sensor."""

    fields: dict[str, Declared]
    names: dict[str, str]
    """The Python name of each key."""
    defaults: dict[str, Any]
    """The default of each Python name, or None where it has none, for the field's check to complain of."""
    checks: list[tuple[str, str, Callable[[str, Any], Any], Any]]
    """The name, key, check and default of each field that has a check."""
    special: list[Declared]
    """The fields that a record does not hold just as they are: lists, dataclasses, and newer defaults."""


_FIELDS_BY_CLASS: dict[type, ClassFields] = {}


def fields_of(kind: type) -> ClassFields:
    """Return the declarations of any dataclass. A field with no declaration counts as text."""
    if kind not in _FIELDS_BY_CLASS:
        found = sorted(map(_declared, dataclasses.fields(kind)), key=lambda each: each.revision)
        _FIELDS_BY_CLASS[kind] = ClassFields(
            {each.name: each for each in found},
            {each.key: each.name for each in found},
            {each.name: None if each.default is dataclasses.MISSING else each.default for each in found},
            [(each.name, each.key, each.rule.check, each.default) for each in found if each.rule.check],
            list(filter(_is_special, found)),
        )
    return _FIELDS_BY_CLASS[kind]


def declared(kind: type) -> dict[str, Declared]:
    """Return a dataclass' fields by their Python names, older revisions first."""
    return fields_of(kind).fields


def check_fields(instance: object) -> None:
    """Replace the fields of a frozen dataclass with their normal forms. Call it from `__post_init__`."""
    values = vars(instance)
    for name, key, check, default in fields_of(type(instance)).checks:
        if values[name] is not default:
            values[name] = check(key, values[name])


def checked(kind: type, name: str, value: object) -> Any:
    """Return one field's value in its normal form, without building the whole instance."""
    field = declared(kind)[name]
    return value if value is field.default or not field.rule.check else field.rule.check(field.key, value)


def described(field: Declared) -> str:
    """Return the field's help, with its default where that says anything."""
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
