"""Flags that follow from the fields' declarations."""

import dataclasses
from collections.abc import Callable, Iterable

import click

from sensordeploy.schema.declarations import Declared, declared, described

Command = Callable[..., None]


def option_fields(kind: type) -> list[Declared]:
    """The fields of a scenario or a tasking that hold a value, not entries."""
    return [field for field in declared(kind).values() if isinstance(field.rule.type, str)]


def declared_flags(fields: Iterable[Declared], lead: str = "") -> Callable[[Command], Command]:
    """Adds a flag for each field, with `lead` before its help. One that is not given is passed as None."""
    options = [_flag(field, lead) for field in fields]

    def with_flags(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return with_flags


def _flag(field: Declared, lead: str) -> Callable[[Command], Command]:
    rule = field.rule
    text = lead + (field.help if field.default is dataclasses.MISSING else described(field))
    if rule.type == "boolean":
        return click.option(f"{field.flag}/--no-{field.flag[2:]}", field.name, default=None, help=text)
    if rule.choices:
        choice = click.Choice(rule.choices, case_sensitive=False)
        return click.option(field.flag, field.name, type=choice, metavar="NAME", help=text)
    plain = {"double": "NUMBER", "string": "NAMES" if rule.most > 1 else "TEXT"}.get(str(rule.type), "N")
    return click.option(field.flag, field.name, metavar=rule.unit.name if rule.unit else plain, help=text)
