"""A deployment, or the history, for someone at a terminal."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.text import Text

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.schema.wording import percent, square_metres
from sensordeploy.views import answers, captions
from sensordeploy.views.sensor_table import show_sensors
from sensordeploy.views.terminal import MOST_ROWS, bar, end_table, say, status_text, table


def show_deployment(
    console: Console, deployment: Deployment, scenario: Scenario | None = None, *, mgrs: bool = False
) -> None:
    """The verdict comes last, where it is still on the screen."""
    if deployment.has_plan:
        from sensordeploy.views.terminal_map import terminal_map

        show_sensors(console, deployment, mgrs=mgrs)
        _zones(console, deployment)
        drawn = terminal_map(deployment, console.width, scenario, ascii_only=console.options.ascii_only)
        console.print(drawn, "")
        console.print()
    when = captions.moment(deployment.created_at) if deployment.created_at else ""
    stamp = "".join(f"  {part}" for part in (when, captions.byline(deployment)) if part)
    title = (f"{captions.name(deployment)}: ", "bold")
    say(console, Text.assemble(title, status_text(deployment.status), (stamp, "dim")))
    if deployment.has_plan:
        _figures(console, deployment)
    for note in deployment.notes:
        say(console, note, "yellow")
    if deployment.draft and deployment.id:
        say(console, f"This is a draft: restore {deployment.id} makes it current.")


def show_history(console: Console, summaries: Sequence[Summary]) -> None:
    """One row for each stored deployment."""
    if not summaries:
        console.print("No deployments.")
        return
    has_authors = any(each.author for each in summaries)
    rows: Iterable[tuple[str | Text, ...]] = (
        (
            f"{'* ' if each.current else ''}{each.id}",
            _created_and_called(each),
            status_text(each.status),
            each.layout,
            f"{each.zone_count:,}",
            f"{each.assigned_count:,}/{each.sensor_count:,}",
            percent(each.covered_area, each.zone_area),
            *[each.author or ""] * has_authors,
        )
        for each in summaries
    )
    headings = (">Id", "Created (UTC)", "Status", "Layout", ">Zones", ">Sensors", ">Covered")
    drawn = table((*headings, *["Author"] * has_authors), rows)
    for column in drawn.columns[2:4]:
        column.no_wrap = True  # only names and authors give way on a narrow screen
    console.print(drawn)
    if any(each.current for each in summaries):
        console.print("* current", style="dim")


def _created_and_called(summary: Summary) -> Text:
    """Give the time, and under it the plan's name, for which 80 columns have no other room."""
    cell = Text(captions.moment(summary.created_at).removesuffix(" UTC"))
    if called := " ".join(filter(None, (summary.name, "(draft)" * summary.draft))):
        cell.append(f"\n{called}", "bold")
    return cell


def _figures(console: Console, deployment: Deployment) -> None:
    say(console, captions.coverage(deployment))
    say(console, captions.method(deployment))
    if answers.asks_more_than_area(deployment):
        say(console, answers.answer(deployment), "bold")
    if scope := answers.scope_beside_notes(deployment):
        say(console, scope)
    if stop := answers.why_it_stopped(deployment):
        say(console, stop, "dim")


def _zones(console: Console, deployment: Deployment) -> None:
    """Where they do not all fit, under the goal fairest the worst come first."""
    sensors, zones = Counter(sensor.zone for sensor in deployment.sensors), list(deployment.zones)
    if deployment.goal == "fairest" and len(zones) > MOST_ROWS:
        zones.sort(key=lambda zone: zone.covered_area / zone.area)
    targets = any(zone.target is not None for zone in zones)
    rows: Iterable[list[str | Text]] = (
        [
            zone.id,
            captions.needs(zone, deployment),
            f"{sensors[zone.id]:,}",
            square_metres(zone.area),
            *[captions.target(zone.target)] * targets,
            percent(zone.covered_area, zone.area),
            bar(console, zone.covered_area / zone.area),
        ]
        for zone in zones[:MOST_ROWS]
    )
    console.print(table(("Zone", "Needs", ">Sensors", ">Area", *[">Target"] * targets, ">Covered", ""), rows))
    end_table(console, len(zones))
