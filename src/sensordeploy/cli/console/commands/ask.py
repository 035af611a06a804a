"""The commands that plan the last scenario again with other options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.command import ConsoleCommand
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.option_words import ASK_OPTIONS, read_options, split_at_equals
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.deployment.layout import choose_layout
from sensordeploy.model.scenario import LAYOUTS, Scenario
from sensordeploy.schema.errors import InputError

_QUESTION = frozenset({"goal", "target", "budget"})
"""The options that make up the question. Naming one drops the others; all further options carry over."""


def _ask(desk: Desk, line: TypedLine) -> None:
    results, words = shell.results_and_rest(line.words)
    desk.deploy_again(lambda scenario: _with_options(scenario, words), results)


def _layout(desk: Desk, line: TypedLine) -> None:
    _ask(desk, line._replace(subject=f"layout {line.subject}"))


def _with_options(scenario: Scenario, words: Sequence[str]) -> Scenario:
    options = read_options(split_at_equals(words), ASK_OPTIONS)
    asked = _QUESTION.intersection(options)
    resets: dict[str, Any] = dict.fromkeys(_QUESTION) if asked else {}
    if asked == {"budget"}:
        resets["goal"] = "area"  # Otherwise a zone's own target would still imply the goal cheapest.
    changed = replace(scenario, **resets | options)
    if "layout" not in options and _outgrows_grid(changed):
        return replace(changed, layout="auto")
    return changed


def _outgrows_grid(scenario: Scenario) -> bool:
    """Tell whether the grid, which the command `new` chooses unasked, cannot take the question."""
    if scenario.layout != "grid":
        return False
    try:
        choose_layout(scenario)
    except InputError:
        return True
    return False


LAYOUT = ConsoleCommand(
    "layout",
    _layout,
    "deploy the last scenario as grid, cover or siting",
    subject="NAME",
    flags_of=shell.RESULT_FLAGS,
    suggestions=LAYOUTS,
)
ASK = ConsoleCommand(
    "ask",
    _ask,
    "deploy it with other options, as in: ask target 95%",
    subject="OPTIONS",
    flags_of=shell.RESULT_FLAGS,
    options=ASK_OPTIONS,
)
