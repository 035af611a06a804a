"""The experiment's means, for someone at a terminal."""

from collections.abc import Sequence
from statistics import fmean

from rich.console import Console

from sensordeploy.missions.experiment.means import Mean
from sensordeploy.schema.wording import counted
from sensordeploy.views.terminal import table


def show_means(console: Console, means: Sequence[Mean]) -> None:
    """A row for each algorithm, and a column for each number of sensors."""
    sensors = list(dict.fromkeys(mean.sensors for mean in means))

    def row(algorithm: str) -> list[str]:
        its = [mean for mean in means if mean.algorithm == algorithm]
        lines = [[mean.percent_of_lp for mean in its if mean.sensors == count] for count in sensors]
        cells = [f"{fmean(line):.1f} ({min(line):.1f}-{max(line):.1f})" for line in lines]
        return [algorithm, *cells, f"{fmean(mean.seconds for mean in its):.4f}"]

    headings = ["Algorithm", *(f">{counted(count, 'sensor')}" for count in sensors), ">Seconds"]
    console.print(table(headings, map(row, dict.fromkeys(mean.algorithm for mean in means))))
    console.print(
        "Mean profit in % of the LP bound, with its range over the numbers of missions.", style="dim"
    )
