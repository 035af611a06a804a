"""Writes results to files and pictures, as `--output`, `--plot` and `--curve` do, for Python callers too."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.plan import Deployment
from sensordeploy.model.routes import Routes
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError
from sensordeploy.views.figures import PICTURES as PICTURES

if TYPE_CHECKING:
    from sensordeploy.ground.orders import Orders


def write(
    result: Deployment | Allocation | Routes,
    path: str | PathLike[str],
    *,
    scenario: Scenario | None = None,
    tasking: Tasking | None = None,
    deployment: Deployment | None = None,
    mgrs: bool = False,
    backdrop: str | PathLike[str] | None = None,
    warnings: Sequence[str] = (),
) -> None:
    """Write a plan, its routes or an allocation to a file, in the format that the file's ending names.

    Args:
        result: The deployment, the routes or the allocation to write.
        path: The file, which is replaced if it exists. It ends in .json, .csv or .geojson, or for a
            deployment or routes also in .xlsx, .kml, .gpx, or .pdf for the report. The report of routes is
            the plan's, with each team's orders added.
        scenario: The scenario that the deployment was planned from. With it, GeoJSON and KML do not show
            the ground under obstacles as blind, and the report shows the terrain and each mount's price.
        tasking: The tasking that the allocation was made from. GeoJSON needs it for the positions.
        deployment: The deployment whose sensors the allocation shares, if any. GeoJSON takes their
            positions from it. Routes need the deployment that they were made for.
        mgrs: Whether to add a column of MGRS references to a CSV or a workbook, and to the report's orders.
        backdrop: A picture to put under the report's maps, as for `plot`.
        warnings: Warnings about the input, which the report lists among its assumptions.

    Returns:
        None.

    Raises:
        InputError: If the ending is none of those above, the deployment has no plan, KML, GPX or MGRS is
            asked of a plan with no coordinate system, an allocation's GeoJSON lacks its `tasking`, routes
            lack their `deployment`, or the backdrop cannot be read or lies elsewhere.
        SensorDeployError: If the file cannot be written.
    """
    if isinstance(result, Routes):
        orders = _orders(result, deployment)
        write_orders(orders, path, scenario=scenario, mgrs=mgrs, backdrop=backdrop, warnings=warnings)
        return
    if isinstance(result, Deployment):
        from sensordeploy.files.plans import SUFFIXES, write_plan

        file = _ending_in(path, (*SUFFIXES, ".pdf"))
        if file.suffix.lower() == ".pdf":
            from sensordeploy.views.report.document import write_report

            write_report(file, _with_plan(result), scenario, backdrop, warnings)
        else:
            write_plan(file, _with_plan(result), scenario, mgrs=mgrs)
        return
    from sensordeploy.files.allocations import write_allocation

    file = _ending_in(path, (".json", ".csv", ".geojson"))
    if file.suffix.lower() == ".geojson":
        tasking = _required(tasking)
    write_allocation(file, result, tasking or Tasking(), deployment)


def plot(
    result: Deployment | Allocation | Routes,
    path: str | PathLike[str],
    *,
    scenario: Scenario | None = None,
    tasking: Tasking | None = None,
    deployment: Deployment | None = None,
    backdrop: str | PathLike[str] | None = None,
) -> None:
    """Draw a plan, its routes or an allocation as a picture.

    Args:
        result: The deployment, the routes or the allocation to draw.
        path: The file, which is replaced if it exists. It ends in .png, .svg or .pdf.
        scenario: The scenario that the deployment was planned from. Without it, the picture shows no
            hills, obstacles, sites or keep-out areas.
        tasking: The tasking that the allocation was made from. An allocation cannot be drawn without it.
        deployment: The deployment whose sensors the allocation shares, if any. Routes need the deployment
            that they were made for.
        backdrop: An aerial picture or a floor plan to put under a deployment: a GeoTIFF, or a PNG or JPEG
            with a world file.

    Returns:
        None.

    Raises:
        InputError: If the ending is none of those above, the result holds no plan or no allocation, an
            allocation lacks its `tasking`, routes lack their `deployment`, or the backdrop cannot be read or
            lies elsewhere.
        SensorDeployError: If the file cannot be written.

    Warns:
        InputWarning: If no installed font has some of the letters in a name.
    """
    file = _ending_in(path, PICTURES)
    if isinstance(result, Routes):
        plot_orders(_orders(result, deployment), file, scenario=scenario, backdrop=backdrop)
    elif isinstance(result, Deployment):
        from sensordeploy.views.deployment_plot import plot_deployment

        plot_deployment(_with_plan(result), file, scenario, backdrop)
    elif backdrop is not None:
        raise InputError("a backdrop goes only under a deployment; expected none for an allocation")
    else:
        from sensordeploy.views.allocation_plot import plot_allocation

        plot_allocation(result, file, _required(tasking), deployment)


def write_curve(
    deployment: Deployment, path: str | PathLike[str], *, scenario: Scenario | None = None
) -> None:
    """Write how the covered ground grows with cost, as a plan's sensors are added best first.

    The last point of the curve is the whole plan. The points before it are estimates.

    Args:
        deployment: The deployment whose sensors are added.
        path: The file, which is replaced if it exists. It ends in .png, .svg or .pdf for a picture, or in
            .csv for a table.
        scenario: The scenario that the deployment was planned from. With it, the estimates leave out the
            ground under obstacles.

    Returns:
        None.

    Raises:
        InputError: If the ending is none of those above, or the deployment has no plan.
        SensorDeployError: If the file cannot be written.
    """
    from sensordeploy.views import curve_plot

    curve_plot.write_curve(_ending_in(path, (*PICTURES, ".csv")), _with_plan(deployment), scenario)


def write_orders(
    orders: "Orders",
    path: str | PathLike[str],
    *,
    scenario: Scenario | None,
    mgrs: bool,
    backdrop: str | PathLike[str] | None,
    warnings: Sequence[str],
) -> None:
    """Write teams' orders as a file of their own, or in the plan's report if the path ends in .pdf."""
    from sensordeploy.files.plans import SUFFIXES, check_writable
    from sensordeploy.files.route_files import write_routes

    file = _ending_in(path, (*SUFFIXES, ".pdf"))
    check_writable(file.suffix, orders.deployment.crs, mgrs=mgrs)
    if file.suffix.lower() == ".pdf":
        from sensordeploy.views.report.document import write_report

        write_report(file, orders.deployment, scenario, backdrop, warnings, orders, mgrs=mgrs)
    else:
        write_routes(file, orders, mgrs=mgrs)


def plot_orders(
    orders: "Orders", path: Path, *, scenario: Scenario | None, backdrop: str | PathLike[str] | None
) -> None:
    """Draw teams' routes over their plan."""
    from sensordeploy.views.deployment_plot import plot_deployment

    plot_deployment(orders.deployment, path, scenario, backdrop, orders)


def _orders(routes: Routes, deployment: Deployment | None) -> "Orders":
    from sensordeploy.ground.orders import Orders

    if deployment is None:
        raise fields.wrong("deployment", None, "the plan that the routes were made for")
    return Orders(routes, _with_plan(deployment))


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
