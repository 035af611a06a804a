"""The command that shares the deployed sensors among missions."""

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.command import ConsoleCommand
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.typed_line import TypedLine


def _assign(desk: Desk, line: TypedLine) -> None:
    shell.run("assign", line.file_and_flags, desk.connection)


ASSIGN = ConsoleCommand(
    "assign", _assign, "share the deployed sensors among a file's missions", subject="FILE", flags_of="assign"
)
