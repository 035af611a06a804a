"""The commands that show, list, restore and remove stored deployments."""

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.command import ConsoleCommand, as_in_shell
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.schema import fields


def _show(desk: Desk, line: TypedLine) -> None:
    results = shell.parse_results(line.flags)
    desk.show(_typed_id(line), results)


def _restore(desk: Desk, line: TypedLine) -> None:
    results = shell.parse_results(line.flags)
    desk.restore(fields.deployment_id("id", line.subject or None), results)


def _typed_id(line: TypedLine) -> int | None:
    return fields.deployment_id("id", line.subject) if line.subject else None


CURRENT = ConsoleCommand("current", _show, "show the current deployment", flags_of=shell.RESULT_FLAGS)
SHOW = ConsoleCommand("show", _show, "show a stored deployment", subject="[ID]", flags_of=shell.RESULT_FLAGS)
HISTORY = as_in_shell("history", "list the stored deployments")
RESTORE = ConsoleCommand(
    "restore", _restore, "make a stored deployment current again", subject="ID", flags_of=shell.RESULT_FLAGS
)
REMOVE = as_in_shell("remove", "delete old deployments permanently", subject="ID...")
