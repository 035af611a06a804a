"""Prints a deployment, or the history of deployments, at a terminal."""

from collections import Counter
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from sensordeploy.model.links import placed_relays
from sensordeploy.model.plan import Deployment, Summary
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.wording import percent, square_metres
from sensordeploy.views import answers, captions, radio_tables
from sensordeploy.views.sensor_table import show_sensors
from sensordeploy.views.terminal import (
    MOST_ROWS,
    Columns,
    bar,
    end_table,
    say,
    status_text,
    table,
    table_of_columns,
)


def show_deployment(
    console: Console, deployment: Deployment, scenario: Scenario | None = None, *, mgrs: bool = False
) -> None:
    """Print the sensors, the zones and a map. The verdict comes last, so that it stays on the screen."""
    if deployment.has_plan:
        from sensordeploy.views.terminal_map import terminal_map

        show_sensors(console, deployment, mgrs=mgrs)
        if deployment.radio:
            _show_radio(console, deployment)
        _show_zones(console, deployment)
        drawn = terminal_map(deployment, console.width, scenario, ascii_only=console.options.ascii_only)
        console.print(drawn, "")
        console.print()
    when = captions.moment(deployment.created_at) if deployment.created_at else ""
    stamp = "".join(f"  {part}" for part in (when, captions.byline(deployment)) if part)
    title = (f"{captions.name(deployment)}: ", "bold")
    say(console, Text.assemble(title, status_text(deployment.status), (stamp, "dim")))
    if deployment.has_plan:
        _show_figures(console, deployment)
    for note in deployment.notes:
        say(console, note, "yellow")
    if deployment.draft and deployment.id:
        say(console, f"This is a draft: restore {deployment.id} makes it current.")


def show_history(console: Console, summaries: Sequence[Summary]) -> None:
    """Print a row for each stored deployment."""
    if not summaries:
        console.print("No deployments.")
        return
    headings = [">Id", "Created (UTC)", "Status", "Layout", ">Zones", ">Sensors", ">Covered"]
    rows = [_history_row(summary) for summary in summaries]
    if any(summary.author for summary in summaries):
        headings.append("Author")
        for row, summary in zip(rows, summaries, strict=True):
            row.append(summary.author or "")
    history = table(headings, rows)
    for heading in ("Status", "Layout"):  # Only names and authors give way on a narrow screen.
        history.columns[headings.index(heading)].no_wrap = True
    console.print(history)
    if any(summary.current for summary in summaries):
        console.print("* current", style="dim")


def _history_row(summary: Summary) -> list[str | Text]:
    return [
        f"* {summary.id}" if summary.current else str(summary.id),
        _time_and_name(summary),
        status_text(summary.status),
        summary.layout,
        f"{summary.zone_count:,}",
        f"{summary.assigned_count:,}/{summary.sensor_count:,}",
        percent(summary.covered_area, summary.zone_area),
    ]


def _time_and_name(summary: Summary) -> Text:
    """Give the time, and under it the plan's name, for which 80 columns have no other room."""
    cell = Text(captions.moment(summary.created_at).removesuffix(" UTC"))
    draft = "(draft)" if summary.draft else None
    if called := " ".join(filter(None, (summary.name, draft))):
        cell.append(f"\n{called}", "bold")
    return cell


def _show_figures(console: Console, deployment: Deployment) -> None:
    say(console, captions.coverage(deployment))
    say(console, answers.method(deployment))
    if answers.asks_more_than_area(deployment):
        say(console, answers.answer(deployment), "bold")
    if room := answers.room_to_improve(deployment):
        say(console, room)
    if scope := answers.scope_beside_notes(deployment):
        say(console, scope)
    if stop := answers.why_it_stopped(deployment):
        say(console, stop, "dim")


def _show_radio(console: Console, deployment: Deployment) -> None:
    """Print the relays, and the links with the weakest first."""
    relay_count = len(placed_relays(deployment))
    if relay_count:
        console.print(table_of_columns({**radio_tables.relay_columns(deployment, MOST_ROWS)}))
    if spare := radio_tables.spare_relays(deployment):
        say(console, spare, "dim")
    if deployment.relays:
        end_table(console, relay_count)
    if deployment.links:
        console.print(table_of_columns({**radio_tables.link_columns(deployment, MOST_ROWS)}))
        say(console, radio_tables.link_rule(deployment), "dim")
        end_table(console, len(deployment.links))


def _show_zones(console: Console, deployment: Deployment) -> None:
    """Print the zones. If they do not all fit and the goal is fairest, the worst come first."""
    zones = list(deployment.zones)
    if deployment.goal == "fairest" and len(zones) > MOST_ROWS:
        zones.sort(key=lambda zone: zone.covered_area / zone.area)
    shown = zones[:MOST_ROWS]
    sensor_counts = Counter(sensor.zone for sensor in deployment.sensors)
    columns: Columns = {
        "Zone": [zone.id for zone in shown],
        "Needs": [captions.needs(zone, deployment) for zone in shown],
        ">Sensors": [f"{sensor_counts[zone.id]:,}" for zone in shown],
        ">Area": [square_metres(zone.area) for zone in shown],
    }
    if any(zone.target is not None for zone in zones):
        columns[">Target"] = [captions.target(zone.target) for zone in shown]
    columns[">Covered"] = [percent(zone.covered_area, zone.area) for zone in shown]
    columns[""] = [bar(console, zone.covered_area / zone.area) for zone in shown]
    console.print(table_of_columns(columns))
    end_table(console, len(zones))
