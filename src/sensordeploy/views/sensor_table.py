"""A deployment's sensors as a table for the terminal."""

from collections.abc import Sequence
from dataclasses import replace

from rich.console import Console
from rich.text import Text

from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.geometry.grid_references import mgrs_references
from sensordeploy.schema.wording import coordinate, figure
from sensordeploy.views import palette
from sensordeploy.views.sensor_facts import field_name, field_text, held_fields
from sensordeploy.views.terminal import MOST_ROWS, end_table, table

Columns = dict[str, Sequence[str | Text]]
"""Cells by heading."""
_KEPT = ("Sensor", "Zone", ">x", ">y", ">Heading", "MGRS")


def show_sensors(console: Console, deployment: Deployment, *, mgrs: bool = False) -> None:
    """Where they do not all fit, those that have a place come first."""
    sensors = list(deployment.sensors)
    if len(sensors) > MOST_ROWS:
        sensors = sorted(sensors, key=lambda sensor: sensor.x is None)[:MOST_ROWS]
    newer = _newer_columns(sensors)
    if mgrs:
        newer["MGRS"] = [each or "" for each in mgrs_references(replace(deployment, sensors=tuple(sensors)))]
    columns = _usual_columns(deployment, sensors) | newer
    shared = _take_shared(columns, console.width) if newer else []
    console.print(table(list(columns), zip(*columns.values(), strict=True)))
    if shared:
        console.print(Text(f"For all of these: {'; '.join(shared)}"))
    end_table(console, len(deployment.sensors))


def _usual_columns(deployment: Deployment, sensors: list[PlannedSensor]) -> Columns:
    colours = palette.colours(sensor for sensor in deployment.sensors if sensor.assigned)
    return {
        "Sensor": [sensor.id for sensor in sensors],
        "Has": ["/".join(sensor.capabilities) for sensor in sensors],
        ">Radius": [figure(sensor.radius) for sensor in sensors],
        "Zone": [sensor.zone or Text("unused", "dim") for sensor in sensors],
        ">x": [coordinate(sensor.x, deployment.crs) for sensor in sensors],
        ">y": [coordinate(sensor.y, deployment.crs) for sensor in sensors],
        "Enabled": [Text(label, colours.get(label, "")) for label in map(palette.label, sensors)],
    }


def _newer_columns(sensors: list[PlannedSensor]) -> Columns:
    return {
        ">" * (field.rule.type == "double") + field_name(field).capitalize(): [
            field_text(sensor, field) for sensor in sensors
        ]
        for field in held_fields(sensors)
    }


def _take_shared(columns: Columns, width: int) -> list[str]:
    """Makes room in a table that is too wide: what is the same in every row is said once instead."""
    shared = []
    if sum(max(map(len, [heading.lstrip(">"), *cells])) + 2 for heading, cells in columns.items()) > width:
        for heading in [each for each in columns if each not in _KEPT]:
            rows = zip(columns[heading], columns[">x"], strict=True)
            values = {str(cell) for cell, x in rows if x or str(cell)}
            if len(values) == 1 and (value := values.pop()):
                shared.append(f"{heading.lstrip('>').lower()} {value}")
                del columns[heading]
    return shared
