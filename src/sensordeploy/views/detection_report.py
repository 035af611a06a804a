"""Detections, and their summary, for someone at a terminal."""

from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from sensordeploy.detections.detection import StoredDetection
from sensordeploy.detections.summary import Activity, DetectionSummary
from sensordeploy.schema.wording import counted, listed, printable
from sensordeploy.views import captions
from sensordeploy.views.terminal import MOST_ROWS, table

_EVENT_STYLES = {"entered": "bold yellow", "left": "cyan"}
_MOST_NAMED = 20


def show_detections(console: Console, detections: Iterable[StoredDetection]) -> None:
    """A line for each as soon as it comes, under a heading whenever the deployment changes."""
    deployment = None
    for each in detections:
        if each.deployment != deployment:
            deployment = each.deployment
            console.print(f"Under deployment {deployment}:", style="bold")
        line = Text.assemble(
            (f"{captions.moment(each.time)}  ", "dim"),
            (printable(each.subject), "bold"),
            "" if each.team is None else f" (team {each.team})",
            (f" {each.event} ", _EVENT_STYLES.get(each.event, "")),
            printable(each.sensor),
            "" if each.x is None else f" at {each.x:.9g}, {each.y:.9g}",
        )
        console.print(line, soft_wrap=True)


def show_summary(console: Console, summary: DetectionSummary) -> None:
    """The busiest come first. The verdict comes last, where it is still on the screen."""
    sensors = sorted(summary.sensors, key=lambda each: -each.detections)
    if not sensors or not sensors[0].detections:
        console.print(f"{_plans(summary)}: no sensor has seen anything yet.", soft_wrap=True)
        return
    seen = (">Detections", ">Subjects", "Last")
    rows = ((printable(each.id), each.zone or "", *_seen(each)) for each in sensors[:MOST_ROWS])
    console.print(table(("Sensor", "Zone", *seen), rows))
    _end_table(console, len(sensors))
    zones = sorted(summary.zones, key=lambda each: -each.detections)[:MOST_ROWS]
    zone_rows = ((each.id, f"{each.sensors:,}", f"{each.silent:,}", *_seen(each)) for each in zones)
    console.print(table(("Zone", ">Sensors", ">Silent", *seen), zone_rows))
    _end_table(console, len(summary.zones))
    _verdict(console, summary)


def _verdict(console: Console, summary: DetectionSummary) -> None:
    silent = [each.id for each in summary.sensors if not each.detections]
    quiet = [each.id for each in summary.zones if each.sensors and not each.detections]
    total, count = sum(each.detections for each in summary.sensors), len(summary.sensors)
    outcome = (
        f"{counted(total, 'detection')}; {count - len(silent):,} of {counted(count, 'sensor')} saw something."
    )
    console.print(Text.assemble((f"{_plans(summary)}: ", "bold"), outcome), soft_wrap=True)
    for words, names in (("Never saw anything", silent), ("Zones whose sensors saw nothing", quiet)):
        if names:
            console.print(Text(f"{words}: {listed(names, _MOST_NAMED)}.", "yellow"), soft_wrap=True)


def _plans(summary: DetectionSummary) -> str:
    *earlier, last = map(str, summary.deployments)
    return f"Deployment {last}" + (f", with {listed(earlier)} before it" if earlier else "")


def _seen(activity: Activity) -> tuple[str, str, str | Text]:
    last = captions.moment(activity.last) if activity.last else Text("never", "yellow")
    return f"{activity.detections:,}", f"{activity.subjects:,}", last


def _end_table(console: Console, rows: int) -> None:
    if rows > MOST_ROWS:
        console.print(
            f"and {rows - MOST_ROWS:,} more; --summary with --json or --output lists all", style="dim"
        )
    console.print()
