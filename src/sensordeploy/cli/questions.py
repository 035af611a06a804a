"""The console's `ask` and `replan`: options typed as words, such as `target 95% redundancy 2`."""

import shlex
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sensordeploy.cli.flags import option_fields
from sensordeploy.deployment.replan import Replan
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.schema.declarations import Declared
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import unknown

_QUESTION: dict[str, Any] = {"goal": None, "target": None, "budget": None}
"""To name one of these is to ask afresh, so the others are dropped. All other options carry over."""
_YES_OR_NO = {"yes": True, "no": False, "true": True, "false": False, "on": True, "off": False}


def asked_again(scenario: Scenario, text: str) -> Scenario:
    """The scenario with those options. A value of `default` takes an option back."""
    options = dict(_options(_words(text), option_fields(Scenario)))
    fresh = _QUESTION if options.keys() & _QUESTION.keys() else {}
    if "budget" in options and not options.keys() & {"goal", "target"}:
        fresh = fresh | {"goal": "area"}  # or a zone's own target would still mean cheapest
    return replace(scenario, **fresh | options)


def replan_request(text: str) -> Replan:
    """From the names of the lost sensors, and then options such as `moves 3`."""
    words, fields = _words(text), [each for each in option_fields(Replan) if each.name != "lost"]
    words = [word for word in words if word != "--lost"]
    end = next((at for at, word in enumerate(words) if _field(word, fields)), len(words))
    return Replan(lost=words[:end], **dict(_options(words[end:], fields)))


def _words(text: str) -> list[str]:
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise InputError(f"the line cannot be read: {str(error).lower()}") from None
    return [part for word in words for part in word.split("=", 1)]


def _options(words: list[str], fields: list[Declared]) -> Iterator[tuple[str, Any]]:
    while words:
        word = words.pop(0)
        field = _field(word, fields)
        if field is None:
            raise InputError(unknown("option", word, [each.flag[2:] for each in fields]))
        if field.rule.type == "boolean" and (not words or _field(words[0], fields)):
            yield field.name, True
        elif not words:
            raise InputError(f"{word} has no value; expected one after it. {field.help.rstrip('.')}")
        elif (value := words.pop(0)).lower() == "default":
            yield field.name, field.default
        else:
            yield field.name, _YES_OR_NO.get(value.lower(), value) if field.rule.type == "boolean" else value


def _field(word: str, fields: list[Declared]) -> Declared | None:
    """In any spelling: timeLimit, time-limit or --time-limit."""
    key = word.replace("-", "").replace("_", "").lower()
    return next((field for field in fields if field.key.lower() == key), None)
