"""Compares two plans, as the command `compare` does, for Python callers too."""

from collections.abc import Sequence
from os import PathLike

from sensordeploy.ground.comparison import gained_and_lost, side_by_side
from sensordeploy.model.comparison import Comparison
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.views.figures import picture_path


def compare(
    first: Deployment,
    second: Deployment,
    *,
    first_scenario: Scenario | None = None,
    second_scenario: Scenario | None = None,
    plot: str | PathLike[str] | Sequence[str | PathLike[str]] = (),
    backdrop: str | PathLike[str] | None = None,
) -> Comparison:
    """Put two plans side by side, and measure the ground gained and lost from the first to the second.

    Args:
        first: The plan to start from.
        second: The plan that is held against it.
        first_scenario: The scenario that the first was planned from. With it, the ground under obstacles is
            left out.
        second_scenario: The same for the second. With it, the map shows hills and obstacles too.
        plot: A file, or several, to which a map of the change is drawn. Each ends in .png, .svg or .pdf.
        backdrop: A picture to put under that map, as for `plot`.

    Returns:
        The `gained_area` and `lost_area` in square metres. Its `first` and `second` each hold a plan's
        `cost`, `assigned_count`, `covered_area` and `share`, and its `zones` with theirs.

    Raises:
        InputError: If a deployment has no plan, the two differ in their crs, or a file has another ending.
        SensorDeployError: If a file cannot be written.
    """
    paths = [picture_path(path) for path in ([plot] if isinstance(plot, str | PathLike) else plot)]
    change = gained_and_lost(first, second, (first_scenario, second_scenario))
    for path in paths:
        from sensordeploy.views.comparison_plot import plot_comparison

        plot_comparison(first, second, change, path, second_scenario, backdrop)
    return side_by_side(first, second, change)
