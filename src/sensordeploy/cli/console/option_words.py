"""Reads options that are typed as words, such as `target 95% redundancy 2`, for `ask` and `replan`."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from sensordeploy.cli.console import shell
from sensordeploy.cli.flags import option_fields
from sensordeploy.model.replan import Replan
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.declarations import Declared
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import unknown

ASK_OPTIONS = option_fields(Scenario)
REPLAN_OPTIONS = [field for field in option_fields(Replan) if field.name != "lost"]


_YES_OR_NO = {"yes": True, "no": False, "true": True, "false": False, "on": True, "off": False}


def split_at_equals(words: Sequence[str]) -> list[str]:
    """Turn each word such as `budget=2` into two."""
    return [part for word in words for part in word.split("=", 1)]


def read_options(words: Sequence[str], fields: list[Declared]) -> dict[str, Any]:
    """Return the values that the words give to these fields, by field name.

    A yes-or-no option needs no value, and `no-` before it turns it off. The value `default` resets an option.
    """
    options: dict[str, Any] = {}
    unread = deque(words)
    while unread:
        word = unread.popleft()
        field = field_called(word, fields)
        negated = field_called(word.lstrip("-").removeprefix("no-"), fields)
        if field:
            options[field.name] = _take_value(word, field, unread, fields)
        elif negated and negated.rule.type == "boolean":
            options[negated.name] = False
        else:
            raise InputError(_not_an_option(word, fields))
    return options


def _take_value(word: str, field: Declared, unread: deque[str], fields: list[Declared]) -> Any:
    """Take the value of the option that `word` names from the words that follow it."""
    is_switch = field.rule.type == "boolean"
    if is_switch and (not unread or field_called(unread[0], fields)):
        return True
    if not unread:
        raise InputError(f"{word} has no value; expected one after it. {field.help.rstrip('.')}")
    value = unread.popleft()
    if value.lower() == "default":
        return field.default
    return _YES_OR_NO.get(value.lower(), value) if is_switch else value


def _not_an_option(word: str, fields: list[Declared]) -> str:
    """Explain an unknown option. If it belongs to another command, say to which."""
    flag = f"--{word.lstrip('-')}"
    if field_called(word, ASK_OPTIONS):
        return f"{flag} is no option of replan; expected it after ask, which plans all sensors anew"
    if field_called(word, REPLAN_OPTIONS):
        return f"{flag} is no option of ask; expected it after replan"
    if any(flag in option.opts for option in shell.flags_of("deploy")):
        return f"{flag} is for reading a scenario; expected it after load FILE or deploy NAME"
    return unknown("option", word, [field.flag[2:] for field in fields])


def field_called(word: str, fields: list[Declared]) -> Declared | None:
    """Find the field that a word names, in any spelling: timeLimit, time-limit or --time-limit."""
    key = word.replace("-", "").replace("_", "").lower()
    return next((field for field in fields if field.key.lower() == key), None)
