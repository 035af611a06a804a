"""The command that repairs the current plan after sensors are lost or added."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.command import ConsoleCommand
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.option_words import REPLAN_OPTIONS, field_called, read_options, split_at_equals
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.cli.results import Results
from sensordeploy.files.scenarios import read_sensors
from sensordeploy.model.replan import Replan


def _replan(desk: Desk, line: TypedLine) -> None:
    flags, words = shell.flags_and_rest(REPLAN.flags(), line.words)
    results = Results.taken_from(flags)
    request = _request(words)
    files = flags.pop("sensors")
    if files:
        request = replace(request, sensors=read_sensors(files, desk.current_crs(), **flags))
    desk.replan(request, results)


def _request(words: Sequence[str]) -> Replan:
    """Read the ids of the lost sensors, and then options such as `moves 3`."""
    words = [word for word in split_at_equals(words) if word != "--lost"]
    lost = list(takewhile(_is_sensor_id, words))
    return Replan(lost=lost, **read_options(words[len(lost) :], REPLAN_OPTIONS))


def _is_sensor_id(word: str) -> bool:
    return not word.startswith("--") and field_called(word, REPLAN_OPTIONS) is None


REPLAN = ConsoleCommand(
    "replan",
    _replan,
    "replace lost sensors, as in: replan mic-1 moves 2",
    subject="[LOST]",
    flags_of="replan",
    flags_in_subject=["lost"],
    options=REPLAN_OPTIONS,
)
