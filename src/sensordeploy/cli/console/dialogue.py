"""The console's `new`: a scenario on PlainMap, question by question, as in the thesis."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

import click

from sensordeploy.cli.console.prompts import ask, confirm
from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.examples.plain_map import EXTENT, PlainMap
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone
from sensordeploy.schema import fields, limits
from sensordeploy.schema.errors import InputError

_COUNTED = re.compile(r"(?:(\d+)\s*[x×*]?\s+)?(.*?)(?:\s+[x×*]\s*(\d+))?", re.IGNORECASE)
"""Capabilities with an optional count before or after them, as in `5 A/V` or `A/V x5`."""
_LONGEST_ANSWER = 1000
_LARGEST_RADIUS = 128 * EXTENT
_MOST_COLUMNS_SHOWN = 16


def new_scenario() -> Scenario:
    """Ask for the side of a cell, the zones and the sensors.

    Radii are kept as typed. The grid rounds them down, but another layout may use them in full later.
    """
    half = EXTENT // 2
    click.echo(f"The map is PlainMap: x and y run from -{half} to {half} m. Ctrl-C leaves this dialogue.")
    side = _ask_length("Side of a zone, in metres", "side", EXTENT)
    cells = PlainMap(int(power_of_two_below(side)))
    _show_cells(cells)
    click.echo("Name what to sense: A (audio), V (video), I (infrared) or any word. Join several as A/V.")
    names: set[str] = set()
    zones = list(_ask_zones(cells, names))
    sensors = list(_ask_sensors(names))
    is_rounded = any(sensor.radius != power_of_two_below(sensor.radius) for sensor in sensors)
    return Scenario(zones, sensors, layout="grid" if is_rounded else "auto")


def _ask_length(question: str, field: str, most: int) -> float:
    """Ask for a length that the grid rounds down. It comes back as typed, unless the next size is chosen."""
    typed = ask(question, lambda text: fields.number(field, text, f"a number from 1 to {most:,}", 1, most))
    size = int(power_of_two_below(typed))
    if size == typed:
        click.echo(f"  {size} m is a power of two, and will be used.")
        return size
    click.echo(f"  {size} m will be used, the power of two below {typed:g}.")
    return 2 * size if confirm(f"  Use {2 * size} m instead?", default=False) else typed


def _show_cells(cells: PlainMap) -> None:
    """Print the cells' numbers as they lie on the map. Of a large map, only the corners are printed."""
    count = cells.columns
    width = len(str(count**2 - 1))
    shown: Sequence[int | None] = range(count)
    if count > _MOST_COLUMNS_SHOWN:
        shown = (0, 1, 2, None, count - 2, count - 1)
    click.echo(f"Its {count} by {count} cells, north at the top:")
    for row in shown:
        numbers = ("..." if row is None or column is None else row * count + column for column in shown)
        click.echo("  " + " ".join(f"{number:>{width}}" for number in numbers))


def _ask_zones(cells: PlainMap, names: set[str]) -> Iterator[Zone]:
    last = cells.columns**2 - 1
    most = min(last + 1, limits.ZONES)
    count = ask("How many zones", lambda text: fields.whole("the number", text, 1, most))
    taken: set[int] = set()
    for number in range(1, count + 1):
        cell = ask(f"Zone {number} of {count}, cell", lambda text: _free_cell(text, last, taken))
        taken.add(cell)
        x_min, y_min, x_max, y_max = cells.corners(cell)
        click.echo(f"  Cell {cell}: x from {x_min} to {x_max}, y from {y_min} to {y_max}.")
        needs = ask(f"Zone {number} of {count}, needs", lambda text: _read_capabilities("needs", text, names))
        yield cells.zone(cell, needs)


def _free_cell(text: str, last: int, taken: Collection[int]) -> int:
    cell = fields.whole("cell", text, 0, last)
    if cell in taken:
        raise InputError(f"cell {cell} is a zone already; expected another")
    return cell


def _ask_sensors(names: set[str]) -> Iterator[Sensor]:
    """Ask for the sensors. Alike ones are yielded singly, so all are numbered from 0 as in the thesis."""
    count = ask("How many sensors", lambda text: fields.whole("the number", text, 1, limits.SENSORS))
    if count > 1:
        click.echo("For five alike, end the capabilities with x5, as in A/V x5.")
    done = 0
    while done < count:
        which = f"Sensor {done + 1} of {count}"
        radius = _ask_length(f"{which}, radius in metres", "radius", _LARGEST_RADIUS)
        read = partial(_read_alike_sensors, radius=radius, most=count - done, names=names)
        sensor = ask(f"{which}, capabilities", read)
        yield from [replace(sensor, count=1)] * sensor.count
        done += sensor.count


def _read_alike_sensors(text: str, radius: float, most: int, names: set[str]) -> Sensor:
    """Read capabilities with an optional count, as one entry that stands for that many alike sensors."""
    match = _COUNTED.fullmatch(text[:_LONGEST_ANSWER])
    before, capabilities, after = match.groups() if match else (None, text, None)
    count = fields.whole("the number of alike sensors", before or after or 1, 1, most)
    return Sensor(_read_capabilities("capabilities", capabilities, names), radius, count=count)


def _read_capabilities(field: str, text: str, seen: set[str]) -> tuple[str, ...]:
    """Read capabilities, and add them to those `seen` so far.

    A number or a stray letter is refused: it is far more often a slip than a new kind of sensing.
    """
    names = fields.capabilities(field, text.split())
    if any(len(name) == 1 or not name[0].isalpha() or name == "AV" for name in names):
        raise fields.wrong(field, text, "A, V, I or words such as SEISMIC, joined as in A/V")
    limits.at_most(limits.CAPABILITIES, len(seen | set(names)), "distinct capabilities")
    seen.update(names)
    return names
