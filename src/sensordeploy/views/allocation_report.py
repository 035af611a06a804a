"""An allocation, for someone at a terminal."""

from collections import defaultdict
from collections.abc import Callable

from rich.console import Console
from rich.text import Text

from sensordeploy.missions.allocation import Allocation, MissionOutcome
from sensordeploy.schema.status import Status, StoppedBy
from sensordeploy.schema.wording import counted, figure, listed, percent
from sensordeploy.views.terminal import MOST_ROWS, bar, end_table, say, status_text, table

_MOST_IDLE = 20


def show_allocation(console: Console, allocation: Allocation) -> None:
    """The verdict comes last, where it is still on the screen."""
    if allocation.missions:
        _missions(console, allocation)
    if allocation.idle:
        console.print(Text.assemble(("Idle: ", "bold"), listed(allocation.idle, _MOST_IDLE)), "")
    console.print(Text.assemble((f"{title(allocation)}: ", "bold"), status_text(allocation.status)))
    if allocation.status is not Status.NONE:
        say(console, summary(allocation))
    for note in allocation.notes:
        say(console, note, "yellow")


def title(allocation: Allocation) -> str:
    """The algorithm and the model."""
    fusion = f", {allocation.fusion} fusion" if allocation.fusion else ""
    return f"Allocation by {allocation.algorithm}, {allocation.model} model{fusion}"


def summary(allocation: Allocation) -> str:
    """The sensors in use and the profit, in one line."""
    used, bound = len(allocation.assignments), allocation.bound
    against = f", {percent(allocation.profit, bound)} of the bound {figure(bound)}" if bound else ""
    sensors = counted(used + len(allocation.idle), "sensor")
    cut = "; stopped by the time limit" if allocation.stopped_by == StoppedBy.TIME_LIMIT else ""
    return f"{used:,} of {sensors} in use; profit {figure(allocation.profit)}{against}{cut}"


def _threshold(mission: MissionOutcome) -> str:
    return percent(mission.threshold, 1) if mission.threshold else ""


def _spending(mission: MissionOutcome) -> str:
    return "" if mission.budget is None else f"{figure(mission.cost or 0)} of {figure(mission.budget)}"


_CAPPED_COLUMNS: dict[str, Callable[[MissionOutcome], str | Text]] = {
    ">Threshold": _threshold,
    ">Cost": _spending,
}
"""Each is shown only if some mission has a cell in it."""


def _missions(console: Console, allocation: Allocation) -> None:
    sensors, profit = defaultdict(list), defaultdict[str, float](float)
    for each in allocation.assignments:
        sensors[each.mission].append(each.sensor)
        profit[each.mission] += each.profit
    shown = allocation.missions[:MOST_ROWS]
    extras = {name: cell for name, cell in _CAPPED_COLUMNS.items() if any(map(cell, shown))}
    if len(extras) < len(_CAPPED_COLUMNS):  # 80 columns have no room for all
        extras = {"": lambda each: bar(console, min(each.utility / each.demand, 1), width=8), **extras}
    rows = (
        (
            mission.id,
            figure(mission.demand),
            figure(mission.utility),
            percent(min(mission.utility, mission.demand), mission.demand),
            *(cell(mission) for cell in extras.values()),
            figure(profit[mission.id]),
            listed(sensors[mission.id]) or Text("none", "dim"),
        )
        for mission in shown
    )
    console.print(table(("Mission", ">Demand", ">Utility", ">Met", *extras, ">Profit", "Sensors"), rows))
    end_table(console, len(allocation.missions))
