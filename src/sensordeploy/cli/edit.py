"""`sensordeploy edit`: changes a stored plan by hand."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from sensordeploy.cli.connection import Connection
from sensordeploy.cli.flags import declared_flags, option_fields
from sensordeploy.cli.options import connection_options, default_author
from sensordeploy.cli.results import Results, result_options
from sensordeploy.model.edit import Edit, EditRequest
from sensordeploy.model.plan import Deployment
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.wording import quoted

if TYPE_CHECKING:
    from sensordeploy.planner import Planner
    from sensordeploy.soap.client import Client

_FORMS = {
    "move": ("NAME=X,Y", ("x", "y")),
    "turn": ("NAME=DEGREES", ("heading",)),
    "tilt": ("NAME=DEGREES", ("tilt",)),
}
"""The flags that change a sensor, each with its written form and the fields that its numbers fill."""


@click.command("edit")
@click.argument("id", type=int, required=False)
@click.option(
    "--move",
    metavar="NAME=X,Y",
    multiple=True,
    help="Put a sensor or relay there, in the plan's coordinates.",
)
@click.option("--turn", metavar="NAME=DEGREES", multiple=True, help="Face it so far clockwise from north.")
@click.option("--tilt", metavar="NAME=DEGREES", multiple=True, help="Point it so far below level.")
@click.option(
    "--remove", metavar="NAME", multiple=True, help="Take it out of the plan, so that it is a spare."
)
@declared_flags(field for field in option_fields(EditRequest) if field.name != "id")
@result_options
@connection_options
def command(results: Results, connection: Connection, **flags: Any) -> None:
    """Move, turn or remove sensors by hand.

    ID is a stored deployment, by default the current one. Nothing else in it changes. It is measured again,
    and stored as a new plan in which the edited sensors are pinned. Each flag may be repeated.

    An edit that breaks a rule, such as the budget, is kept, with a note.
    """
    request = request_from(flags)
    check_forms(results, request, connection)
    deployment = connection.call("Measuring", lambda planner: send(request, planner))
    results.present_stored(deployment, connection)


def request_from(flags: dict[str, Any]) -> EditRequest:
    """Read the request that the command's argument and flags describe."""
    options = {field.name: flags[field.name] for field in option_fields(EditRequest)}
    given = {name: value for name, value in options.items() if value is not None}
    edits = list(_edits(flags))
    if not edits:
        raise InputError("nothing is changed; expected --move NAME=X,Y, --turn NAME=DEGREES or --remove NAME")
    return EditRequest(edits=edits, **{"author": default_author(), **given})


def check_forms(results: Results, request: EditRequest, connection: Connection) -> None:
    """Refuse a form of the result that does not suit the plan. Call this first."""
    if results.depends_on_place:
        id = request.id
        before = connection.call(
            "Fetching",
            lambda planner: planner.get_current_deployment() if id is None else planner.get_deployment(id),
        )
        if before.has_plan:
            results.check_against(before)


def send(request: EditRequest, planner: "Planner | Client") -> Deployment:
    """Have a planner carry out the request."""
    return planner.edit_deployment(**vars(request))


def _edits(flags: dict[str, Any]) -> Iterator[Edit]:
    """Yield the edits. Moves come first, so that a spare can be placed and turned in one command."""
    changed = set()
    for flag, (form, fields) in _FORMS.items():
        for text in flags[flag]:
            name, _, values = text.rpartition("=")
            numbers = values.strip("() ").split(",")
            if not name or len(numbers) != len(fields):
                raise InputError(f"--{flag} is {quoted(text)}; expected {form}")
            with located(f"--{flag} {quoted(text)}"):
                edit = Edit(sensor=name, **dict(zip(fields, numbers, strict=True)))
            changed.add(edit.sensor)
            yield edit
    for name in flags["remove"]:
        if name in changed:
            raise InputError(f"{quoted(name)} is both changed and removed; expected one or the other")
        yield Edit(sensor=name, remove=True)
