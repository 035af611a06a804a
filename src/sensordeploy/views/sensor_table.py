"""A deployment's sensors as a table for the terminal."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.geometry.grid_references import mgrs_references
from sensordeploy.schema.wording import coordinate, figure
from sensordeploy.views import palette
from sensordeploy.views.sensor_facts import field_name, field_text, held_fields
from sensordeploy.views.terminal import MOST_ROWS, end_table, say, table

Columns = dict[str, Sequence[str | Text]]
"""Cells by heading."""
_KEPT = ("Sensor", "Zone", ">x", ">y", ">Heading", "Site", "MGRS")
_MOST_KINDS = 8


def show_sensors(console: Console, deployment: Deployment, *, mgrs: bool = False) -> None:
    """Where they do not all fit, those that have a place come first."""
    sensors = list(deployment.sensors)
    if len(sensors) > MOST_ROWS:
        sensors = sorted(sensors, key=lambda sensor: sensor.x is None)[:MOST_ROWS]
    newer = _newer_columns(sensors)
    if mgrs:
        newer["MGRS"] = [each or "" for each in mgrs_references(replace(deployment, sensors=tuple(sensors)))]
    columns = _usual_columns(deployment, sensors) | newer
    is_cramped = _width(columns) > console.width
    shared = _take_shared(columns, _kinds(sensors)) if is_cramped else []
    for number, part in enumerate(_parts(columns, console.width) if is_cramped else [columns]):
        console.line(bool(number))
        console.print(table(list(part), zip(*part.values(), strict=True)))
    for line in shared:
        say(console, line, "dim")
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


def _width(columns: Columns) -> int:
    return sum(_column_width(heading, cells) + 2 for heading, cells in columns.items()) - 2


def _column_width(heading: str, cells: Sequence[str | Text]) -> int:
    return max(cell_len(str(cell)) for cell in [heading.lstrip(">"), *cells])


def _kinds(sensors: list[PlannedSensor]) -> dict[str, list[int]]:
    """The rows of the sensors that are numbered from one name, or else all rows together."""
    kinds: dict[str, list[int]] = {}
    for row, sensor in enumerate(sensors):
        kinds.setdefault(re.sub(r"-\d+$", "", sensor.id), []).append(row)
    return kinds if len(kinds) <= _MOST_KINDS else {"All": list(range(len(sensors)))}


def _take_shared(columns: Columns, kinds: dict[str, list[int]]) -> list[str]:
    """Makes room: a column whose value goes with the kind of sensor is said once for each kind instead."""
    said: dict[str, list[str]] = {kind: [] for kind in kinds}
    for heading in [each for each in columns if each not in _KEPT]:
        cells = list(map(str, columns[heading]))
        values = [{cells[row] for row in rows if cells[row] or columns[">x"][row]} for rows in kinds.values()]
        if max(map(len, values)) == 1:
            del columns[heading]
            for facts, value in zip(said.values(), values, strict=True):
                facts += [
                    f"{heading.lstrip('>').lower()} {each}".removesuffix(" yes") for each in value if each
                ]
    return [f"{kind}: {', '.join(facts)}" for kind, facts in said.items() if facts]


def _parts(columns: Columns, width: int) -> list[Columns]:
    """Tables that each fit, and each begin with the sensors' names."""
    parts: list[Columns] = [{}]
    for heading, cells in columns.items():
        if len(parts[-1]) > 1 and _width(parts[-1] | {heading: cells}) > width:
            parts.append({"Sensor": columns["Sensor"]})
        parts[-1][heading] = cells
    return parts
