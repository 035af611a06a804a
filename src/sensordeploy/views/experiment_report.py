"""Prints the experiment's means at a terminal."""

from collections.abc import Sequence
from statistics import fmean

from rich.console import Console

from sensordeploy.missions.experiment.means import Mean
from sensordeploy.schema.wording import counted
from sensordeploy.views.terminal import table


def show_means(console: Console, means: Sequence[Mean]) -> None:
    """Print a row for each algorithm, with a column for each number of sensors."""
    sensor_counts = list(dict.fromkeys(mean.sensors for mean in means))
    algorithms = list(dict.fromkeys(mean.algorithm for mean in means))
    headings = ["Algorithm", *(f">{counted(count, 'sensor')}" for count in sensor_counts), ">Seconds"]
    console.print(table(headings, (_row(algorithm, means, sensor_counts) for algorithm in algorithms)))
    console.print(
        "Mean profit in % of the LP bound, with its range over the numbers of missions.", style="dim"
    )
    messages = [mean.messages / mean.sensors for mean in means if mean.messages is not None]
    if messages:
        spread = f"{fmean(messages):.1f} ({min(messages):.1f}-{max(messages):.1f})"
        console.print(f"proposals sent {spread} messages a sensor. The others are central.", style="dim")


def _row(algorithm: str, means: Sequence[Mean], sensor_counts: Sequence[int]) -> list[str]:
    own_means = [mean for mean in means if mean.algorithm == algorithm]
    cells = [algorithm]
    for count in sensor_counts:
        profits = [mean.percent_of_lp for mean in own_means if mean.sensors == count]
        cells.append(f"{fmean(profits):.1f} ({min(profits):.1f}-{max(profits):.1f})")
    seconds = fmean(mean.seconds for mean in own_means)
    return [*cells, f"{seconds:.4f}"]
