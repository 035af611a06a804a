"""Shows what each further sensor buys, as a plot or a table."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from sensordeploy.files.output import write_file
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.ground.curve import Step, curve
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.wording import percent
from sensordeploy.views import answers, captions, palette
from sensordeploy.views.figures import picture_path, require_plan, save_figure, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS = ["sensors", "sensor", "cost", "coveredArea", "coveredShare", "gainedArea"]
_MOST_DOTS = 80


def write_curve(
    path: str | os.PathLike[str], deployment: Deployment, scenario: Scenario | None = None
) -> None:
    """Write the covered ground against cost, as the plan's sensors are added best first."""
    path = picture_path(path, ".csv")
    require_plan(deployment)
    steps = curve(deployment, scenario)
    if path.suffix.lower() == ".csv":
        write_file(path, _table(steps, deployment.zone_area or 1))
    else:
        _plot(path, steps, deployment)


def _table(steps: list[Step], zone_area: float) -> bytes:
    rows = []
    area_before = 0.0
    for count, step in enumerate(steps):
        rows.append(
            {
                "sensors": count,
                "sensor": step.sensor,
                "cost": round(step.cost, 9),
                "coveredArea": round(step.covered_area, 2),
                "coveredShare": round(step.covered_area / zone_area, 6),
                "gainedArea": round(step.covered_area - area_before, 2),
            }
        )
        area_before = step.covered_area
    return csv_bytes(_COLUMNS, rows)


def _plot(path: Path, steps: list[Step], deployment: Deployment) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    figure = Figure(figsize=(9, 5))
    axes = figure.add_subplot()
    costs = [step.cost for step in steps]
    shares = [step.covered_area / (deployment.zone_area or 1) for step in steps]
    has_unit_costs = costs == list(range(len(steps)))
    dots = "o" if len(steps) <= _MOST_DOTS else ""
    axes.plot(costs, shares, color=palette.ACCENT, marker=dots, markersize=4, clip_on=False, zorder=3)
    axes.fill_between(costs, shares, color=palette.ACCENT, alpha=0.1, linewidth=0)
    axes.annotate(percent(shares[-1], 1), (costs[-1], shares[-1]), (7, -12), textcoords="offset points")
    _mark_limits(axes, deployment)
    spent = "sensors put in place" if has_unit_costs else "cost"
    highest_cost = max(costs[-1], _shown_budget(deployment)) or 1
    axes.set(xlabel=f"{spent}, best first", ylabel="ground covered")
    axes.set(xlim=(0, 1.08 * highest_cost), ylim=(0, 1.02))
    axes.xaxis.set_major_locator(MaxNLocator(integer=has_unit_costs, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(color="#e3e6ea")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    set_title(axes, "What each further sensor buys", answers.answer(deployment))
    save_figure(figure, path)


def _shown_budget(deployment: Deployment) -> float:
    """Return the budget, or 0 if there is none or showing it would squeeze the curve into a corner."""
    budget = deployment.budget or 0.0
    return budget if budget <= 2 * (deployment.cost or 0) else 0.0


def _mark_limits(axes: "Axes", deployment: Deployment) -> None:
    if target := deployment.target:
        axes.axhline(target, color=palette.INK, linestyle="--", linewidth=1)
        axes.annotate(f"target {captions.target(target)}", (0, target), (6, -13), textcoords="offset points")
    if budget := _shown_budget(deployment):
        axes.axvline(budget, color=palette.INK, linestyle="--", linewidth=1)
        axes.annotate("budget", (budget, 0), (-6, 6), textcoords="offset points", ha="right")
