"""Prints two plans side by side at a terminal."""

from collections.abc import Iterator

from rich.console import Console

from sensordeploy.model.comparison import ComparedPlan, ComparedZone, Comparison
from sensordeploy.schema.wording import figure, percent, square_metres
from sensordeploy.views.terminal import MOST_ROWS, end_table, say, table

_LEAST_POINTS = 0.05
"""A smaller change would read as 0.0 points."""


def show_comparison(console: Console, comparison: Comparison) -> None:
    """Print the cost, the sensors and each zone's share. Of many zones, those that change most are shown."""
    first = comparison.first
    second = comparison.second
    had = {zone.id: zone for zone in first.zones}
    has = {zone.id: zone for zone in second.zones}
    names = list(had | has)
    if len(names) > MOST_ROWS:
        names.sort(key=lambda name: -abs(_share(has.get(name)) - _share(had.get(name))))
    zone_rows = [_zone_row(name, had.get(name), has.get(name)) for name in names[:MOST_ROWS]]
    headings = ["", f">Deployment {first.id}", f">Deployment {second.id}", ">Change"]
    console.print(table(headings, [*_plan_rows(first, second), *zone_rows]))
    end_table(console, len(names), "--json lists them all")
    say(console, change_in_words(comparison.gained_area, comparison.lost_area), "bold")


def change_in_words(gained_area: float, lost_area: float) -> str:
    """Say how much ground the second plan gains and loses."""
    if not gained_area and not lost_area:
        return "Both plans cover the same ground."
    return f"The second plan gains {square_metres(gained_area)} and loses {square_metres(lost_area)}."


def _plan_rows(first: ComparedPlan, second: ComparedPlan) -> Iterator[list[str]]:
    if first.name or second.name:
        yield ["Name", first.name or "", second.name or "", ""]
    if first.author != second.author:
        yield ["Author", first.author or "", second.author or "", ""]
    if first.cost is not None and second.cost is not None:
        yield _number_row("Cost", first.cost, second.cost)
    yield _number_row("Sensors", first.assigned_count, second.assigned_count)
    if first.relay_count or second.relay_count:
        yield _number_row("Relays", first.relay_count or 0, second.relay_count or 0)
    yield ["Covered", percent(first.share, 1), percent(second.share, 1), _points(second.share - first.share)]


def _number_row(label: str, old: float, new: float) -> list[str]:
    sign = "+" if new > old else ""
    return [label, figure(old), figure(new), "" if new == old else f"{sign}{figure(new - old)}"]


def _zone_row(name: str, old: ComparedZone | None, new: ComparedZone | None) -> list[str]:
    shares = [percent(zone.share, 1) if zone else "no such zone" for zone in (old, new)]
    return [f"  zone {name}", *shares, _points(new.share - old.share) if old and new else ""]


def _share(zone: ComparedZone | None) -> float:
    return zone.share if zone else 0.0


def _points(change: float) -> str:
    points = 100 * change
    return f"{points:+.1f} points" if abs(points) >= _LEAST_POINTS else ""
