"""The console's `ask` and `replan`: options typed as words, such as `target 95% redundancy 2`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from sensordeploy.cli import deploy
from sensordeploy.cli.flags import option_fields
from sensordeploy.cli.typed_line import console_options
from sensordeploy.deployment.layout import choose_layout
from sensordeploy.deployment.replan import Replan
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.schema.declarations import Declared
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import unknown

ASK_OPTIONS = option_fields(Scenario)
REPLAN_OPTIONS = [field for field in option_fields(Replan) if field.name != "lost"]

_QUESTION: dict[str, Any] = {"goal": None, "target": None, "budget": None}
"""To name one of these is to ask afresh, so the others are dropped. All other options carry over."""
_YES_OR_NO = {"yes": True, "no": False, "true": True, "false": False, "on": True, "off": False}


def asked_again(scenario: Scenario, words: Sequence[str]) -> Scenario:
    """The scenario with those options. A value of `default` takes an option back."""
    options = dict(_options(_parted(words), ASK_OPTIONS))
    fresh = _QUESTION if options.keys() & _QUESTION.keys() else {}
    if "budget" in options and not options.keys() & {"goal", "target"}:
        fresh = fresh | {"goal": "area"}  # or a zone's own target would still mean cheapest
    asked = replace(scenario, **fresh | options)
    if "layout" not in options and _outgrows_grid(asked):
        return replace(asked, layout="auto")
    return asked


def replan_request(words: Sequence[str]) -> Replan:
    """From the names of the lost sensors, and then options such as `moves 3`."""
    words = [word for word in _parted(words) if word != "--lost"]
    end = next(
        (at for at, word in enumerate(words) if word.startswith("--") or _field(word, REPLAN_OPTIONS)),
        len(words),
    )
    return Replan(lost=words[:end], **dict(_options(words[end:], REPLAN_OPTIONS)))


def _outgrows_grid(scenario: Scenario) -> bool:
    """Whether the grid, which `new` chooses for the commander, cannot take the question."""
    if scenario.layout != "grid":
        return False
    try:
        choose_layout(scenario)
    except InputError:
        return True
    return False


def _parted(words: Sequence[str]) -> list[str]:
    return [part for word in words for part in word.split("=", 1)]


def _options(words: list[str], fields: list[Declared]) -> Iterator[tuple[str, Any]]:
    while words:
        word = words.pop(0)
        field = _field(word, fields)
        negated = _field(word.lstrip("-").removeprefix("no-"), fields)
        if field is None and negated and negated.rule.type == "boolean":
            yield negated.name, False
        elif field is None:
            raise InputError(_not_an_option(word, fields))
        elif field.rule.type == "boolean" and (not words or _field(words[0], fields)):
            yield field.name, True
        elif not words:
            raise InputError(f"{word} has no value; expected one after it. {field.help.rstrip('.')}")
        elif (value := words.pop(0)).lower() == "default":
            yield field.name, field.default
        else:
            yield field.name, _YES_OR_NO.get(value.lower(), value) if field.rule.type == "boolean" else value


def _not_an_option(word: str, fields: list[Declared]) -> str:
    """Say where a flag that a note may have advised does belong."""
    flag = f"--{word.lstrip('-')}"
    if _field(word, ASK_OPTIONS):
        return f"{flag} is no option of replan; expected it after ask, which plans all sensors anew"
    if _field(word, REPLAN_OPTIONS):
        return f"{flag} is no option of ask; expected it after replan"
    if any(flag in option.opts for option in console_options(deploy.command)):
        return f"{flag} is for reading a scenario; expected it after load FILE or deploy NAME"
    return unknown("option", word, [each.flag[2:] for each in fields])


def _field(word: str, fields: list[Declared]) -> Declared | None:
    """In any spelling: timeLimit, time-limit or --time-limit."""
    key = word.replace("-", "").replace("_", "").lower()
    return next((field for field in fields if field.key.lower() == key), None)
