"""Builds flags from the declarations of fields, so that a new field gets its flag automatically."""

import dataclasses
from collections.abc import Callable, Iterable

import click

from sensordeploy.schema.declarations import Declared, declared, described

Command = Callable[..., None]


def option_fields(kind: type) -> list[Declared]:
    """List the fields of a request that hold plain values, and not entries such as zones."""
    return [field for field in declared(kind).values() if isinstance(field.rule.type, str)]


def declared_flags(fields: Iterable[Declared]) -> Callable[[Command], Command]:
    """Return a decorator that adds a flag for each field. A flag that is not given is passed as None."""
    options = [_flag(field) for field in fields]

    def with_flags(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return with_flags


def _flag(field: Declared) -> Callable[[Command], Command]:
    text = field.help if field.default is dataclasses.MISSING else described(field)
    if field.rule.type == "boolean":
        negation = f"--no-{field.flag.removeprefix('--')}"
        return click.option(f"{field.flag}/{negation}", field.name, default=None, help=text)
    if field.rule.choices:
        choice = click.Choice(field.rule.choices, case_sensitive=False)
        return click.option(field.flag, field.name, type=choice, metavar="NAME", help=text)
    return click.option(field.flag, field.name, metavar=_metavar(field), help=text)


def _metavar(field: Declared) -> str:
    """Return the word that stands for the flag's value in the help."""
    rule = field.rule
    if rule.unit:
        return rule.unit.name
    if rule.type == "string":
        return "NAMES" if rule.most > 1 else "TEXT"
    return "NUMBER" if rule.type == "double" else "N"
