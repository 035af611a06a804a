"""A deployment as a picture: zones, discs by what is enabled, blind ground, a legend and a scale."""

from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path as Outline
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.plan_map import PlanMap
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema import limits
from sensordeploy.schema.wording import percent
from sensordeploy.views import captions, palette
from sensordeploy.views.figures import plain, save_figure
from sensordeploy.views.scale import scale_bar

_MOST_LABELS = 30
_MOST_IN_LEGEND = 12


def plot_deployment(deployment: Deployment, path: Path, scenario: Scenario | None = None) -> None:
    ground = PlanMap(deployment, scenario)
    left, bottom, right, top = ground.extent()
    figure = Figure(figsize=(10, float(np.clip(10 * (top - bottom) / (right - left), 3, 9))))
    axes = figure.add_subplot(aspect="equal")
    margin = max(right - left, top - bottom) / 25
    axes.set(xlim=(left - margin, right + margin), ylim=(bottom - 1.5 * margin, top + margin))
    origin = " of the centre" if deployment.crs else ""
    axes.set(xlabel=f"metres east{origin}", ylabel=f"metres north{origin}")
    title = f"{captions.name(deployment)}: {deployment.status}\n{captions.coverage(deployment)}"
    axes.set_title(title, loc="left")

    colours = palette.colours(ground.sensors)
    _draw_ground(axes, ground, colours)
    _label_zones(axes, ground)
    _legend(axes, colours)
    axes.add_artist(AnchoredSizeBar(axes.transData, *scale_bar(right - left), "lower right", frameon=False))
    save_figure(figure, path)


def _draw_ground(axes: Axes, ground: PlanMap, colours: dict[str, str]) -> None:
    """Past the cover layout's size, cutting out blind ground takes long: solid discs then hide the rest."""
    crowded = len(ground.sensors) > limits.COVER_SENSORS
    line = 1.0 if len(ground.sensors) <= 200 else 0.0 if crowded else 0.4
    blind = _outlines(ground.zone_map.shapes if crowded else ground.blind())
    axes.add_collection(PathCollection(blind, facecolors=palette.BLIND, alpha=0.75, linewidths=0))
    inks = [colours[palette.label(sensor)] for sensor in ground.sensors]
    discs = EllipseCollection(
        2 * ground.radii,
        2 * ground.radii,
        np.zeros(len(inks)),
        units="xy",
        offsets=ground.centres,
        offset_transform=axes.transData,
        facecolors=[to_rgba(ink, 1 if crowded else 0.25) for ink in inks],
        edgecolors=inks,
        linewidths=0.7 * line,
        rasterized=crowded,
    )
    axes.add_collection(discs)
    axes.scatter(ground.centres[:, 0], ground.centres[:, 1], s=10 * line**2, c=inks, linewidths=0)
    borders = _outlines(ground.zone_map.shapes)
    axes.add_collection(PathCollection(borders, facecolors="none", edgecolors="#222", linewidths=1.3 * line))


def _outlines(shapes: Shapes) -> list[Outline]:
    """Holes wind the other way, which is what leaves them unfilled."""
    polygons = shapely.orient_polygons(shapely.get_parts(shapes))
    return [
        Outline.make_compound_path(
            *(Outline(ring.coords, closed=True) for ring in shapely.get_rings(polygon))
        )
        for polygon in polygons[shapely.area(polygons) > 0]
    ]


def _label_zones(axes: Axes, ground: PlanMap) -> None:
    if len(ground.zones) > _MOST_LABELS:
        return
    backing = {"boxstyle": "round,pad=0.2", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
    for zone, spot in zip(ground.zones, shapely.point_on_surface(ground.zone_map.shapes), strict=True):
        text = f"{plain(zone.id[:30])}: {percent(zone.covered_area, zone.area)}"
        axes.annotate(
            text, (spot.x, spot.y), (0, 7), textcoords="offset points", ha="center", size=8, bbox=backing
        )


def _legend(axes: Axes, colours: dict[str, str]) -> None:
    shown = list(colours.items())[:_MOST_IN_LEGEND]
    keys = [Patch(facecolor=to_rgba(ink, 0.25), edgecolor=ink) for _, ink in shown]
    keys += [Patch(facecolor=palette.BLIND, alpha=0.75), Patch(facecolor="none", edgecolor="#222")]
    names = [*(plain(name[:40]) for name, _ in shown), "blind", "zone"]
    axes.legend(keys, names, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
