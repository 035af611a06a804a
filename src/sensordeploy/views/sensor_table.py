"""Prints a deployment's sensors as a table.

A table that is too wide for the terminal is narrowed in two steps. First, a column whose value follows from
the kind of sensor is stated once for each kind, under the table. Then what remains is split into tables that
fit.
"""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from sensordeploy.geometry.grid_references import mgrs_references
from sensordeploy.model.kinds import MOST_KINDS, kinds_of
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.schema.wording import coordinate, figure
from sensordeploy.views import captions, palette
from sensordeploy.views.sensor_facts import field_name, field_text, held_fields
from sensordeploy.views.terminal import MOST_ROWS, Columns, end_table, say, table_of_columns

_KEPT = ("Sensor", "Zone", ">x", ">y", ">Heading", "Site", "MGRS")
"""The columns that stay in the table, however little room there is."""
_COLUMN_GAP = 2


def show_sensors(console: Console, deployment: Deployment, *, mgrs: bool = False) -> None:
    """Print a row for each sensor that has a place, and sum up the unused stock in one line."""
    placed = [sensor for sensor in deployment.sensors if sensor.x is not None]
    if placed:
        _show_rows(console, deployment, placed[:MOST_ROWS], mgrs)
    if unused := captions.unused_stock(deployment):
        say(console, unused, "dim")
    end_table(console, len(placed))


def _show_rows(console: Console, deployment: Deployment, sensors: list[PlannedSensor], mgrs: bool) -> None:
    columns = _usual_columns(deployment, sensors) | _optional_columns(sensors)
    if mgrs:
        references = mgrs_references([(sensor.x, sensor.y) for sensor in sensors], deployment.crs)
        columns["MGRS"] = [reference or "" for reference in references]
    footnotes = []
    parts = [columns]
    if _width(columns) > console.width:
        footnotes = _move_to_footnotes(columns, _rows_by_kind(sensors))
        parts = _split(columns, console.width)
    for index, part in enumerate(parts):
        if index:
            console.line()
        console.print(table_of_columns(part))
    for footnote in footnotes:
        say(console, footnote, "dim")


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


def _optional_columns(sensors: list[PlannedSensor]) -> Columns:
    columns: Columns = {}
    for field in held_fields(sensors):
        if field.name == "kind":  # The sensor's name shows it.
            continue
        alignment = ">" if field.rule.type == "double" else ""
        heading = alignment + field_name(field).capitalize()
        columns[heading] = [field_text(sensor, field) for sensor in sensors]
    return columns


def _width(columns: Columns) -> int:
    widths = [_column_width(heading, cells) for heading, cells in columns.items()]
    return sum(widths) + _COLUMN_GAP * (len(widths) - 1)


def _column_width(heading: str, cells: Sequence[str | Text]) -> int:
    return max(cell_len(str(cell)) for cell in [heading.lstrip(">"), *cells])


def _rows_by_kind(sensors: list[PlannedSensor]) -> dict[str, list[int]]:
    """Group the rows by kind of sensor. Too many kinds count as one."""
    row_of = {sensor.id: row for row, sensor in enumerate(sensors)}
    kinds = {name: [row_of[sensor.id] for sensor in members] for name, members in kinds_of(sensors)}
    return kinds if len(kinds) <= MOST_KINDS else {"All": list(range(len(sensors)))}


def _move_to_footnotes(columns: Columns, rows_by_kind: dict[str, list[int]]) -> list[str]:
    """Remove the columns whose value follows from the kind of sensor, and return a line for each kind."""
    facts: dict[str, list[str]] = {kind: [] for kind in rows_by_kind}
    for heading in [heading for heading in columns if heading not in _KEPT]:
        values = {kind: {str(columns[heading][row]) for row in rows} for kind, rows in rows_by_kind.items()}
        if max(map(len, values.values())) != 1:
            continue
        del columns[heading]
        name = heading.lstrip(">").lower()
        for kind, cells in values.items():
            facts[kind] += [f"{name} {cell}".removesuffix(" yes") for cell in cells if cell]
    return [f"{kind}: {', '.join(stated)}" for kind, stated in facts.items() if stated]


def _split(columns: Columns, width: int) -> list[Columns]:
    """Split the columns into tables that each fit the width, and each begin with the sensors' names."""
    parts: list[Columns] = [{}]
    for heading, cells in columns.items():
        if len(parts[-1]) > 1 and _width(parts[-1] | {heading: cells}) > width:
            parts.append({"Sensor": columns["Sensor"]})
        parts[-1][heading] = cells
    return parts
