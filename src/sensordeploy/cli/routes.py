"""`sensordeploy routes`: plans who walks where to put a stored plan in place, or shows the routes kept."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from sensordeploy.cli import NO_DEPLOYMENT
from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import declared_flags, option_fields
from sensordeploy.cli.options import (
    backdrop_option,
    connection_options,
    files_option,
    json_option,
    list_options,
    outputs_option,
    plots_option,
    reports_option,
)
from sensordeploy.cli.results import Results, scenario_to_draw
from sensordeploy.cli.sections import sectioned
from sensordeploy.cli.warned import repeat_warnings, take_warnings
from sensordeploy.files.json_text import record_text
from sensordeploy.files.plans import SUFFIXES
from sensordeploy.files.route_lists import OF_ROUTES, read_route_lists, warn_of_far_lists
from sensordeploy.geometry.grid_references import is_reference, read_reference
from sensordeploy.model.plan import Deployment
from sensordeploy.model.route_request import RouteRequest, Team
from sensordeploy.model.routes import Routes
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import checked
from sensordeploy.schema.errors import InputError, located
from sensordeploy.views import exports

_OPTIONS = [field for field in option_fields(RouteRequest) if field.name != "id"]
_HOW_TO_PLAN = "--start X,Y --team-count N, or --teams FILE"
_SECTIONS = {
    "Who walks": ("teams", "start", "team_count", "carry"),
    "The country": ("paths", "no_go", "hazards", "column", "encoding"),
    "Options": [field.name for field in _OPTIONS],
    "The result": ("as_json", "outputs", "plots", "reports", "backdrop", "mgrs"),
}


@click.command("routes", cls=sectioned(_SECTIONS, "Other"))
@click.argument("id", type=int, required=False)
@files_option("--teams", "A list of teams: id, x, y, and optionally count and carry.")
@click.option("--start", metavar="X,Y", help="Where all teams start, in the plan's coordinates or as MGRS.")
@click.option("--team-count", metavar="N", help="How many teams leave from --start. Default: 1.")
@click.option("--carry", metavar="N", help="How many sensors a team carries at once. Default: all.")
@files_option("--paths", "Roads and trails, which are quicker. It may be an OpenStreetMap file.")
@files_option("--no-go", "Areas that are never entered, and lines never crossed.")
@files_option("--hazards", "Areas to avoid, or observers with a radius to keep out of sight of.")
@list_options()
@declared_flags(_OPTIONS)
@json_option
@outputs_option(*SUFFIXES)
@plots_option
@reports_option("Write the plan's .pdf report, with a page of orders for each team.")
@backdrop_option
@click.option("--mgrs", is_flag=True, help="Give places as MGRS references.")
@connection_options
def command(id: int | None, connection: Connection, **flags: Any) -> None:
    """Plan who walks where to put the sensors in place.

    ID is a stored deployment, by default the current one. The routes bring the last team back soonest, and
    are kept with the plan. With no teams, those kept are shown.

    For two teams from one place: sensordeploy routes --start X,Y --team-count 2
    """
    flags["curves"] = ()
    results = Results.taken_from(flags)
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    _check_teams(given)
    plan = connection.call(
        "Fetching",
        lambda planner: planner.get_current_deployment() if id is None else planner.get_deployment(id),
    )
    if not plan.has_plan:
        _end_without_routes(Routes(notes=plan.notes), results, "Make a plan first, with deploy.")
    results.check_against(plan)
    if not given:
        kept = connection.call("Fetching", lambda planner: planner.get_routes(plan.id))
        if kept.time is None:
            _end_without_routes(kept, results, f"To plan some, give {_HOW_TO_PLAN}.")
        _present(kept, plan, None, results, connection)
        return
    with spinner("Reading"):
        request = _request(given, plan)
    routes = connection.call("Planning", lambda planner: planner.plan_routes(**vars(request)))
    _present(routes, plan, request, results, connection)


def _check_teams(given: dict[str, Any]) -> None:
    """Refuse flags that would be ignored, since nobody or two sets of teams are named."""
    if "teams" in given and (surplus := given.keys() & {"start", "team_count"}):
        raise InputError(
            f"--teams and {_flag(min(surplus))} both say who walks; expected one. "
            "A list of teams gives x, y and count in its columns"
        )
    if given and not given.keys() & {"teams", "start"}:
        raise InputError(
            f"{_flag(next(iter(given)))} is for planning routes, but no team has a start; add {_HOW_TO_PLAN}"
        )


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _request(given: dict[str, Any], plan: Deployment) -> RouteRequest:
    """Read the request that the flags and their files describe."""
    options = {}
    for field in _OPTIONS:
        if field.name in given:
            with located(field.flag):
                options[field.name] = checked(RouteRequest, field.name, given[field.name])
    files = {kind.name: given.get(kind.name) for kind in OF_ROUTES}
    read = read_route_lists(files, plan, column=given.get("column"), encoding=given.get("encoding"))
    teams = read.pop("teams")
    if "start" in given:
        with located("--team-count"):
            count = checked(Team, "count", given.get("team_count", 1))
        x, y = _start(given["start"], plan.crs)
        teams = [Team(id="team", x=x, y=y, count=count)]
    if "carry" in given:
        with located("--carry"):
            carry = checked(Team, "carry", given["carry"])
        teams = [replace(team, carry=team.carry or carry) for team in teams]
    read.update(options, id=plan.id, teams=teams)
    request = RouteRequest(**read)
    warn_of_far_lists(request, plan)
    return request


def _start(text: str, crs: str | None) -> tuple[float, float]:
    if crs and is_reference(text):
        import numpy as np

        from sensordeploy.geometry.conversion import converted_points
        from sensordeploy.geometry.crs import LONGITUDE_LATITUDE

        degrees = np.array([read_reference("--start", text)])
        ((x, y),) = converted_points(degrees, LONGITUDE_LATITUDE, crs).tolist()
        return x, y
    numbers = text.strip("() ").split(",")
    if len(numbers) != 2:
        raise fields.wrong("--start", text, f"X,Y in {crs or 'metres'}, east before north")
    with located("--start"):
        return checked(Team, "x", numbers[0]), checked(Team, "y", numbers[1])


def _end_without_routes(routes: Routes, results: Results, advice: str) -> None:
    if results.as_json:
        click.echo(record_text(routes).encode(), nl=False)
    else:
        click.echo(" ".join([*routes.notes, advice]))
    for path in (*results.outputs, *results.plots, *results.reports):
        click.echo(f"There are no routes, so {path} was not written.", err=True)
    click.get_current_context().exit(NO_DEPLOYMENT)


def _present(
    routes: Routes, plan: Deployment, request: RouteRequest | None, results: Results, connection: Connection
) -> None:
    """Print the routes, and write the files."""
    from sensordeploy.ground.orders import Orders

    orders = Orders(routes, plan, request)
    warnings = take_warnings()
    scenario = scenario_to_draw(plan, connection) if results.plots or results.reports else None
    write = partial(exports.write_orders, orders, scenario=scenario, mgrs=results.mgrs, warnings=warnings)
    draw = partial(exports.plot_orders, orders, scenario=scenario)
    writers: dict[Path, Any] = dict.fromkeys((*results.outputs, *results.reports), write)
    writers |= dict.fromkeys(results.plots, draw)
    try:
        if results.as_json:
            click.echo(record_text(routes).encode(), nl=False)
        else:
            from sensordeploy.views.route_report import show_routes
            from sensordeploy.views.terminal import new_console

            show_routes(new_console(), orders, mgrs=results.mgrs)
            if request and request.dry_run:
                click.echo("This was a dry run, so the routes are not kept.")
        repeat_warnings(warnings, as_json=results.as_json)
    finally:  # A reader that stops early, such as head, must not cost the files.
        for path, writer in writers.items():
            with spinner(f"Writing {path.suffix}"):
                writer(path, backdrop=results.backdrop)
            click.echo(f"Wrote {path}", err=True)
