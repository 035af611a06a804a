"""A result as a file or a picture: what `--output`, `--plot` and `--curve` do, for Python callers too."""

from os import PathLike
from pathlib import Path

from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError

PICTURES = (".png", ".svg", ".pdf")


def write(
    result: Deployment | Allocation,
    path: str | PathLike[str],
    *,
    scenario: Scenario | None = None,
    tasking: Tasking | None = None,
    deployment: Deployment | None = None,
    mgrs: bool = False,
) -> None:
    """Writes .json, .csv or .geojson by the path's ending, and a plan also as .kml or .gpx.

    The keywords are as for `plot`; only the maps need them. `mgrs` adds references to a plan's CSV.
    """
    if isinstance(result, Deployment):
        from sensordeploy.files.plans import write_plan

        write_plan(path, _with_plan(result), scenario, mgrs=mgrs)
        return
    from sensordeploy.files.allocations import write_allocation

    file = _ending_in(path, (".json", ".csv", ".geojson"))
    is_map = file.suffix.lower() == ".geojson"
    write_allocation(file, result, _required(tasking) if is_map else tasking or Tasking(), deployment)


def plot(
    result: Deployment | Allocation,
    path: str | PathLike[str],
    *,
    scenario: Scenario | None = None,
    tasking: Tasking | None = None,
    deployment: Deployment | None = None,
) -> None:
    """Draws a .png, .svg or .pdf.

    A plan needs its `scenario` to show hills and buildings. An allocation needs its `tasking`, and the
    `deployment` whose sensors were shared, if any.
    """
    file = _ending_in(path, PICTURES)
    if isinstance(result, Deployment):
        from sensordeploy.views.deployment_plot import plot_deployment

        plot_deployment(_with_plan(result), file, scenario)
    else:
        from sensordeploy.views.allocation_plot import plot_allocation

        plot_allocation(result, file, _required(tasking), deployment)


def write_curve(
    deployment: Deployment, path: str | PathLike[str], *, scenario: Scenario | None = None
) -> None:
    """The ground covered against cost, as the plan's sensors are added best first: a picture or .csv."""
    from sensordeploy.views import curve_plot

    curve_plot.write_curve(_ending_in(path, (*PICTURES, ".csv")), _with_plan(deployment), scenario)


def _ending_in(path: str | PathLike[str], suffixes: tuple[str, ...]) -> Path:
    fields.choice("the file's ending", Path(path).suffix, suffixes)
    return Path(path)


def _with_plan(deployment: Deployment) -> Deployment:
    if not deployment.has_plan:
        raise InputError(f"the deployment is {deployment.status}; expected one with a plan")
    return deployment


def _required(tasking: Tasking | None) -> Tasking:
    if tasking is None:
        raise fields.wrong("tasking", None, "the one that was assigned, which holds the positions")
    return tasking
