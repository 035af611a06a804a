"""An allocation, for someone at a terminal."""

from collections import defaultdict

from rich.console import Console
from rich.text import Text

from sensordeploy.missions.allocation import Allocation
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import counted, figure, listed, percent
from sensordeploy.views.terminal import MOST_ROWS, bar, end_table, status_text, table

_MOST_IDLE = 20


def show_allocation(console: Console, allocation: Allocation) -> None:
    """The verdict comes last, where it is still on the screen."""
    if allocation.missions:
        _missions(console, allocation)
    if allocation.idle:
        console.print(Text.assemble(("Idle: ", "bold"), listed(allocation.idle, _MOST_IDLE)), "")
    console.print(Text.assemble((f"{title(allocation)}: ", "bold"), status_text(allocation.status)))
    if allocation.status is not Status.NONE:
        console.print(summary(allocation), soft_wrap=True)
    for note in allocation.notes:
        console.print(Text(note, "yellow"), soft_wrap=True)


def title(allocation: Allocation) -> str:
    return f"Allocation by {allocation.algorithm}, {allocation.model} model"


def summary(allocation: Allocation) -> str:
    used, bound = len(allocation.assignments), allocation.bound
    against = f", {percent(allocation.profit, bound)} of the bound {figure(bound)}" if bound else ""
    sensors = counted(used + len(allocation.idle), "sensor")
    return f"{used:,} of {sensors} in use; profit {figure(allocation.profit)}{against}"


def _missions(console: Console, allocation: Allocation) -> None:
    sensors, profit = defaultdict(list), defaultdict[str, float](float)
    for each in allocation.assignments:
        sensors[each.mission].append(each.sensor)
        profit[each.mission] += each.profit
    rows = (
        (
            mission.id,
            figure(mission.demand),
            figure(mission.utility),
            percent(mission.utility, mission.demand),
            bar(console, mission.utility / mission.demand, width=8),
            figure(profit[mission.id]),
            listed(sensors[mission.id]) or Text("none", "dim"),
        )
        for mission in allocation.missions[:MOST_ROWS]
    )
    console.print(table(("Mission", ">Demand", ">Utility", ">Met", "", ">Profit", "Sensors"), rows))
    end_table(console, len(allocation.missions))
