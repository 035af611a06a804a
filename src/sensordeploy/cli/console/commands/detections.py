"""The commands that show what the sensors have seen."""

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.command import ConsoleCommand, as_in_shell
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.typed_line import TypedLine


def _follow(desk: Desk, line: TypedLine) -> None:
    shell.run("detections", [*line.words, "--follow"], desk.connection)


DETECTIONS = as_in_shell("detections", "show what the sensors saw, by sensor and zone", subject="[ID]")
FOLLOW = ConsoleCommand(
    "follow", _follow, "show detections as they arrive, until Ctrl-C", subject="[ID]", flags_of="detections"
)
