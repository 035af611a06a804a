"""Prints an allocation at a terminal."""

from collections import defaultdict
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from sensordeploy.missions.allocation import Allocation, MissionOutcome
from sensordeploy.schema.status import Status, StoppedBy
from sensordeploy.schema.wording import counted, figure, listed, percent
from sensordeploy.views.terminal import MOST_ROWS, Columns, bar, end_table, say, status_text, table_of_columns

_MOST_IDLE = 20


def show_allocation(console: Console, allocation: Allocation) -> None:
    """Print the missions and the idle sensors. The verdict comes last, so that it stays on the screen."""
    if allocation.missions:
        _show_missions(console, allocation)
    if allocation.idle:
        console.print(Text.assemble(("Idle: ", "bold"), listed(allocation.idle, _MOST_IDLE)), "")
    console.print(Text.assemble((f"{title(allocation)}: ", "bold"), status_text(allocation.status)))
    if allocation.status is not Status.NONE:
        say(console, summary(allocation))
    for note in allocation.notes:
        say(console, note, "yellow")


def title(allocation: Allocation) -> str:
    """Name the algorithm and the model."""
    fusion = f", {allocation.fusion} fusion" if allocation.fusion else ""
    return f"Allocation by {allocation.algorithm}, {allocation.model} model{fusion}"


def summary(allocation: Allocation) -> str:
    """Say in one line how many sensors are in use, and what profit they make."""
    used = len(allocation.assignments)
    sensors = counted(used + len(allocation.idle), "sensor")
    line = f"{used:,} of {sensors} in use; profit {figure(allocation.profit)}"
    if allocation.bound:
        line += f", {percent(allocation.profit, allocation.bound)} of the bound {figure(allocation.bound)}"
    if allocation.messages is not None:
        line += f"; {counted(allocation.messages, 'message')} in {counted(allocation.rounds or 0, 'round')}"
    if allocation.stopped_by == StoppedBy.TIME_LIMIT:
        line += "; stopped by the time limit"
    return line


def _threshold(mission: MissionOutcome) -> str:
    return percent(mission.threshold, 1) if mission.threshold else ""


def _spending(mission: MissionOutcome) -> str:
    return "" if mission.budget is None else f"{figure(mission.cost or 0)} of {figure(mission.budget)}"


def _show_missions(console: Console, allocation: Allocation) -> None:
    sensors: dict[str, list[str]] = defaultdict(list)
    profits: dict[str, float] = defaultdict(float)
    for assignment in allocation.assignments:
        sensors[assignment.mission].append(assignment.sensor)
        profits[assignment.mission] += assignment.profit
    shown = allocation.missions[:MOST_ROWS]
    columns: Columns = {
        "Mission": [mission.id for mission in shown],
        ">Demand": [figure(mission.demand) for mission in shown],
        ">Utility": [figure(mission.utility) for mission in shown],
        ">Met": [percent(min(mission.utility, mission.demand), mission.demand) for mission in shown],
        **_optional_columns(console, shown),
        ">Profit": [figure(profits[mission.id]) for mission in shown],
        "Sensors": [listed(sensors[mission.id]) or Text("none", "dim") for mission in shown],
    }
    console.print(table_of_columns(columns))
    end_table(console, len(allocation.missions))


def _optional_columns(console: Console, missions: Sequence[MissionOutcome]) -> Columns:
    """Return the thresholds and the costs, if any mission has them, and bars if 80 columns leave room."""
    thresholds = [_threshold(mission) for mission in missions]
    costs = [_spending(mission) for mission in missions]
    columns: Columns = {}
    if not (any(thresholds) and any(costs)):
        columns[""] = [bar(console, mission.utility / mission.demand, width=8) for mission in missions]
    if any(thresholds):
        columns[">Threshold"] = thresholds
    if any(costs):
        columns[">Cost"] = costs
    return columns
