"""The commands that change a plan by hand, and that compare two plans."""

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.command import ConsoleCommand, as_in_shell
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.cli.edit import check_forms, request_from
from sensordeploy.cli.results import Results


def _edit(desk: Desk, line: TypedLine) -> None:
    flags = shell.parse("edit", [_as_flag(word) for word in line.words[:1]] + line.words[1:])
    results = Results.taken_from(flags)
    request = request_from(flags)
    check_forms(results, request, desk.connection)
    desk.edit(request, results)


def _as_flag(word: str) -> str:
    """Let the first flag go without its dashes, as in `edit remove mic-1`."""
    return f"--{word}" if word in ("move", "turn", "tilt", "remove") else word


EDIT = ConsoleCommand(
    "edit", _edit, "change a plan by hand, as in: edit --move mic-1=40,25", subject="[ID]", flags_of="edit"
)
COMPARE = as_in_shell("compare", "compare two stored deployments", subject="ID ID")
