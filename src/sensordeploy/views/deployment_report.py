"""A deployment, or the history, for someone at a terminal."""

from collections import Counter
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from sensordeploy.deployment.plan import Deployment, Summary
from sensordeploy.schema.wording import figure, percent, square_metres
from sensordeploy.views import captions, palette
from sensordeploy.views.terminal import MOST_ROWS, bar, end_table, status_text, table


def show_deployment(console: Console, deployment: Deployment) -> None:
    """The verdict comes last, where it is still on the screen."""
    if deployment.has_plan:
        from sensordeploy.views.terminal_map import terminal_map

        _sensors(console, deployment)
        _zones(console, deployment)
        console.print(terminal_map(deployment, console.width, ascii_only=console.options.ascii_only), "")
        console.print()
    when = f"  {captions.moment(deployment.created_at)}" if deployment.created_at else ""
    title = (f"{captions.name(deployment)}: ", "bold")
    console.print(Text.assemble(title, status_text(deployment.status), (when, "dim")))
    if deployment.has_plan:
        console.print(captions.coverage(deployment), soft_wrap=True)
        console.print(captions.method(deployment), soft_wrap=True)
    for note in deployment.notes:
        console.print(Text(note, "yellow"), soft_wrap=True)


def show_history(console: Console, summaries: Sequence[Summary]) -> None:
    if not summaries:
        console.print("No deployments.")
        return
    rows = (
        (
            f"{'* ' if each.current else ''}{each.id}",
            captions.moment(each.created_at),
            status_text(each.status),
            each.layout,
            f"{each.zone_count:,}",
            f"{each.assigned_count:,}/{each.sensor_count:,}",
            percent(each.covered_area, each.zone_area),
        )
        for each in summaries
    )
    console.print(table((">Id", "Created", "Status", "Layout", ">Zones", ">Sensors", ">Covered"), rows))
    if any(each.current for each in summaries):
        console.print("* current", style="dim")


def _sensors(console: Console, deployment: Deployment) -> None:
    colours = palette.colours(sensor for sensor in deployment.sensors if sensor.assigned)
    rows = (
        (
            sensor.id,
            "/".join(sensor.capabilities),
            figure(sensor.radius),
            sensor.zone or Text("unused", "dim"),
            captions.coordinate(sensor.x, deployment.crs),
            captions.coordinate(sensor.y, deployment.crs),
            Text(palette.label(sensor), colours.get(palette.label(sensor), "")),
        )
        for sensor in deployment.sensors[:MOST_ROWS]
    )
    console.print(table(("Sensor", "Has", ">Radius", "Zone", ">x", ">y", "Enabled"), rows))
    end_table(console, len(deployment.sensors))


def _zones(console: Console, deployment: Deployment) -> None:
    sensors = Counter(sensor.zone for sensor in deployment.sensors)
    rows = (
        (
            zone.id,
            "/".join(zone.needs),
            f"{sensors[zone.id]:,}",
            square_metres(zone.area),
            percent(zone.covered_area, zone.area),
            bar(console, zone.covered_area / zone.area),
        )
        for zone in deployment.zones[:MOST_ROWS]
    )
    console.print(table(("Zone", "Needs", ">Sensors", ">Area", ">Covered", ""), rows))
    end_table(console, len(deployment.zones))
