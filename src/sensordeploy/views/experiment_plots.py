"""Plots the experiment's means: a picture for each number of sensors, with a line for each algorithm."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sensordeploy.missions.experiment.means import Mean
from sensordeploy.schema.wording import counted
from sensordeploy.views.figures import save_figure

# Each algorithm's marker, line and colour. `ilp` often lies on `best`, and must still show there.
_LOOKS = {
    "best": ("o-", "#000000"),
    "ilp": ("x--", "#56b4e9"),
    "gap-fptas": ("s-", "#d55e00"),
    "ordered-greedy": ("^-", "#009e73"),
    "ratio-greedy": ("v:", "#cc79a7"),
    "sensor-greedy": ("D:", "#e69f00"),
    "mission-greedy": ("P:", "#0072b2"),
    "proposals": ("*-.", "#7f3c8d"),
}


def plot_means(means: Sequence[Mean], sensors: int, path: Path) -> None:
    """Plot profit against the number of missions, for one number of sensors."""
    shown = [mean for mean in means if mean.sensors == sensors]
    figure = Figure(figsize=(8, 4.5))
    axes = figure.add_subplot(xlabel="missions", ylabel="profit, % of the LP bound")
    for algorithm, (style, colour) in _LOOKS.items():
        points = sorted((mean.missions, mean.percent_of_lp) for mean in shown if mean.algorithm == algorithm)
        if points:
            missions, profits = zip(*points, strict=True)
            axes.plot(missions, profits, style, color=colour, label=algorithm, markersize=5)
    axes.set_title(f"{counted(sensors, 'sensor')}, mean of {counted(shown[0].runs, 'run')}", loc="left")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    save_figure(figure, path)
