"""Prints each team's orders as a short table. The turns between its stops are left to the files."""

from rich.console import Console
from rich.text import Text

from sensordeploy.geometry.grid_references import mgrs_references
from sensordeploy.ground.orders import (
    Orders,
    OrderStep,
    TeamOrders,
    bearing_text,
    clock_text,
    distance_text,
    duration_text,
    route_summary,
    task_text,
)
from sensordeploy.model.routes import Routes
from sensordeploy.schema.wording import coordinate, counted
from sensordeploy.views import captions
from sensordeploy.views.terminal import MOST_ROWS, Columns, end_table, say, table_of_columns

ESTIMATES = "Times are estimates for walkers. The map knows no river or fence that it was not given."


def routes_answer(routes: Routes) -> str:
    """Say how many teams make how many stops, when the last is back, and how far they have got."""
    stops = [stop for route in routes.routes for stop in route.stops]
    teams = len(routes.routes)
    back = duration_text(routes.time or 0)
    if not stops:
        sentences = ["No team walks."]
    elif teams == 1:
        sentences = [f"1 team makes {counted(len(stops), 'stop')}, and is back after {back}."]
    else:
        sentences = [f"{teams} teams make {len(stops):,} stops, and the last is back after {back}."]
    if routes.unreached:
        sentences.append(f"{counted(len(routes.unreached), 'place')} cannot be reached.")
    if placed := sum(stop.placed is not None for stop in stops):
        sentences.append(f"So far: {placed:,} of {len(stops):,} placed.")
    return " ".join(sentences)


def progress_text(step: OrderStep) -> str:
    """Say what is done at a step, and whether that has happened."""
    return f"{task_text(step)} (done)" if step.is_done else task_text(step)


def conventions(crs: str | None) -> str:
    """Say how bearings and times are to be read."""
    north = "true north" if crs else "north, which is the map's +y"
    return f"Bearings and headings are clockwise from {north}. Times are hours:minutes from the start."


def place_columns(
    team: TeamOrders, steps: list[OrderStep], crs: str | None, *, mgrs: bool
) -> dict[str, list[str]]:
    """Return the columns that say where the steps are: x and y, or else MGRS."""
    places = [(x, y) for x, y in team.places[[step.vertex for step in steps]].tolist()]
    if mgrs:
        return {">MGRS": [reference or "" for reference in mgrs_references(places, crs)]}
    return {">x": [coordinate(x, crs) for x, _ in places], ">y": [coordinate(y, crs) for _, y in places]}


def show_routes(console: Console, orders: Orders, *, mgrs: bool = False) -> None:
    """Print the answer, a table for each team, and the notes."""
    say(console, f"Routes for {_lowered(captions.name(orders.deployment))}", "bold")
    say(console, routes_answer(orders.routes))
    console.line()
    for team in orders.teams:
        _show_team(console, team, orders.deployment.crs, mgrs)
    if orders.teams:
        say(console, conventions(orders.deployment.crs), "dim")
        if any(len(team.steps) > len(team.halts) for team in orders.teams):
            say(
                console,
                "Bearing and Direct are as the crow flies, but the routes bend: walk by --output or "
                "--report, which list every turn.",
            )
        say(console, ESTIMATES, "dim")
    for note in orders.routes.notes:
        say(console, f"Note: {note}", "yellow")


def _lowered(text: str) -> str:
    return text[:1].lower() + text[1:]


def _show_team(console: Console, team: TeamOrders, crs: str | None, mgrs: bool) -> None:
    say(console, Text.assemble((team.title, "bold"), f": {route_summary(team.route)}"))
    halts = team.halts[:MOST_ROWS]
    courses = team.courses(halts)
    columns: Columns = {
        ">Time": [clock_text(halt.arrival) for halt in halts],
        "Do": list(map(progress_text, halts)),
        **place_columns(team, halts, crs, mgrs=mgrs),
        ">Bearing": [bearing_text(course.bearing) for course in courses],
        ">Direct": [distance_text(course.metres) for course in courses],
        ">Walk": list(map(distance_text, team.walks(halts))),
    }
    details = [team.details(halt) for halt in halts]
    whole = table_of_columns(columns | {"How": details})
    if console.measure(whole, options=console.options.update_width(10_000)).maximum <= console.width:
        console.print(whole)
    else:
        console.print(table_of_columns(columns))
        for halt, text in zip(halts, details, strict=True):
            if text:
                say(console, f"  {halt.device.id if halt.device else halt.action}: {text}")
    end_table(console, len(team.halts), "--output and --report list them all")
