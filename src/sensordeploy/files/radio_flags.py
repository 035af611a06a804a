"""The flags that describe the radio. Each overrules its like in a scenario's file."""

from dataclasses import MISSING, asdict
from typing import Any

from sensordeploy.model.radio import Radio
from sensordeploy.schema.declarations import checked, declared
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record


def take_radio_flags(flags: dict[str, Any]) -> Record:
    """Remove the radio's flags from the others, and return those that are given, checked."""
    given = {}
    for name, field in declared(Radio).items():
        if (value := flags.pop(name, None)) is not None:
            with located(field.flag):
                given[name] = checked(Radio, name, value)
    return given


def flagged_radio(radio: Radio | None, flags: Record) -> Radio | None:
    """Return the radio of the files, if any, as the flags change or complete it."""
    if not flags:
        return radio
    values = (asdict(radio) if radio else {}) | flags
    fields = declared(Radio)
    if lacking := [
        field.flag for name, field in fields.items() if field.default is MISSING and name not in values
    ]:
        raise InputError(
            f"{fields[next(iter(flags))].flag} describes a radio, which lacks {' and '.join(lacking)}; "
            "expected both, such as --frequency 868 --link-budget 137"
        )
    return Radio(**values)
