"""The commands that plan a new scenario: typed in, an example, or read from files."""

from sensordeploy.cli.console import shell
from sensordeploy.cli.console.command import ConsoleCommand
from sensordeploy.cli.console.commands.ask import ASK
from sensordeploy.cli.console.desk import Desk
from sensordeploy.cli.console.dialogue import new_scenario
from sensordeploy.cli.console.typed_line import TypedLine
from sensordeploy.cli.deploy import names_input, scenario_from
from sensordeploy.cli.results import Results
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import unknown


def _new(desk: Desk, line: TypedLine) -> None:
    results = shell.parse_results(line.flags)
    desk.deploy(new_scenario(), results)


def _deploy(desk: Desk, line: TypedLine) -> None:
    name = line.subject
    if name.lower() in EXAMPLES:
        _load(desk, TypedLine("", ["--example", name.lower(), *line.flags]))
    elif name.isalpha() and not line.path.exists():
        raise InputError(unknown("example", name, list(EXAMPLES)))
    elif name or names_input(shell.parse("deploy", line.flags)):
        _load(desk, line)
    else:
        ASK.run(desk, line)


def _load(desk: Desk, line: TypedLine) -> None:
    flags = shell.parse("deploy", line.file_and_flags)
    results = Results.taken_from(flags)
    desk.deploy(scenario_from(flags), results)


def _shortcut(name: str, example: str) -> ConsoleCommand:
    def run(desk: Desk, line: TypedLine) -> None:
        _deploy(desk, line._replace(subject=example))

    return ConsoleCommand(name, run, f"deploy the {example} example", flags_of="deploy")


NEW = ConsoleCommand("new", _new, "describe zones and sensors, and deploy them", flags_of=shell.RESULT_FLAGS)
DEFAULTS = [_shortcut("default1", "easy"), _shortcut("default2", "impossible"), _shortcut("default3", "base")]
DEPLOY = ConsoleCommand(
    "deploy",
    _deploy,
    "deploy an example, a file or the last scenario",
    subject="[NAME|FILE]",
    flags_of="deploy",
    suggestions=list(EXAMPLES),
)
LOAD = ConsoleCommand("load", _load, "deploy a scenario file", subject="FILE", flags_of="deploy")
