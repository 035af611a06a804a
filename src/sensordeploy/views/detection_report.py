"""Prints detections, and their summary, at a terminal."""

from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from sensordeploy.detections.detection import StoredDetection
from sensordeploy.detections.summary import Activity, DetectionSummary
from sensordeploy.schema.wording import counted, listed, printable
from sensordeploy.views import captions
from sensordeploy.views.terminal import MOST_ROWS, end_table, table

_EVENT_STYLES = {"entered": "bold yellow", "left": "cyan", "placed": "bold green"}
_ACTIVITY_HEADINGS = (">Detections", ">Subjects", "Last")
_MOST_NAMED = 20
_HOW_TO_SEE_ALL = "--summary with --json or --output lists all"


def show_detections(console: Console, detections: Iterable[StoredDetection]) -> None:
    """Print each detection as soon as it arrives, with a heading whenever the deployment changes."""
    deployment = None
    for detection in detections:
        if detection.deployment != deployment:
            deployment = detection.deployment
            console.print(f"Under deployment {deployment}:", style="bold")
        console.print(_line(detection), soft_wrap=True)


def _line(detection: StoredDetection) -> Text:
    return Text.assemble(
        (f"{captions.moment(detection.time)}  ", "dim"),
        (printable(detection.subject), "bold"),
        "" if detection.team is None else f" (team {detection.team})",
        (f" {detection.event} ", _EVENT_STYLES.get(detection.event, "")),
        printable(detection.sensor),
        "" if detection.x is None else f" at {detection.x:.9g}, {detection.y:.9g}",
    )


def show_summary(console: Console, summary: DetectionSummary) -> None:
    """Print the sensors and zones, busiest first. The verdict comes last, so that it stays on the screen."""
    if not any(sensor.detections for sensor in summary.sensors):
        console.print(f"{_plans(summary)}: no sensor has seen anything yet.", soft_wrap=True)
        return
    _show_sensors(console, summary)
    _show_zones(console, summary)
    _show_verdict(console, summary)


def _show_sensors(console: Console, summary: DetectionSummary) -> None:
    busiest = sorted(summary.sensors, key=lambda sensor: -sensor.detections)[:MOST_ROWS]
    rows = ((printable(sensor.id), sensor.zone or "", *_activity_cells(sensor)) for sensor in busiest)
    console.print(table(("Sensor", "Zone", *_ACTIVITY_HEADINGS), rows))
    end_table(console, len(summary.sensors), _HOW_TO_SEE_ALL)


def _show_zones(console: Console, summary: DetectionSummary) -> None:
    busiest = sorted(summary.zones, key=lambda zone: -zone.detections)[:MOST_ROWS]
    rows = ((zone.id, f"{zone.sensors:,}", f"{zone.silent:,}", *_activity_cells(zone)) for zone in busiest)
    console.print(table(("Zone", ">Sensors", ">Silent", *_ACTIVITY_HEADINGS), rows))
    end_table(console, len(summary.zones), _HOW_TO_SEE_ALL)


def _show_verdict(console: Console, summary: DetectionSummary) -> None:
    silent = [sensor.id for sensor in summary.sensors if not sensor.detections]
    quiet = [zone.id for zone in summary.zones if zone.sensors and not zone.detections]
    detections = counted(sum(sensor.detections for sensor in summary.sensors), "detection")
    count = len(summary.sensors)
    outcome = f"{detections}; {count - len(silent):,} of {counted(count, 'sensor')} saw something."
    console.print(Text.assemble((f"{_plans(summary)}: ", "bold"), outcome), soft_wrap=True)
    for words, names in (("Never saw anything", silent), ("Zones whose sensors saw nothing", quiet)):
        if names:
            console.print(Text(f"{words}: {listed(names, _MOST_NAMED)}.", "yellow"), soft_wrap=True)


def _plans(summary: DetectionSummary) -> str:
    *earlier, last = map(str, summary.deployments)
    return f"Deployment {last}" + (f", with {listed(earlier)} before it" if earlier else "")


def _activity_cells(activity: Activity) -> tuple[str, str, str | Text]:
    last = captions.moment(activity.last) if activity.last else Text("never", "yellow")
    return f"{activity.detections:,}", f"{activity.subjects:,}", last
