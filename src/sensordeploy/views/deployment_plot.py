"""Draws a deployment: the terrain, what each sensor senses, the blind ground, a legend and a scale.

To draw something more, write a layer as in `plot_layers` and name it in `_LAYERS`. Its labels, if it has any,
go in `_LABELLERS`. The report's maps then show it too.
"""

import math
import os

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from sensordeploy.ground.orders import Orders
from sensordeploy.ground.plan_map import Box
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.views import answers, captions, radio_layers, route_layers
from sensordeploy.views import plot_layers as layers
from sensordeploy.views.figures import picture_path, plain, require_plan, save_figure, set_title
from sensordeploy.views.lettering import text_width
from sensordeploy.views.map_grid import draw_grid
from sensordeploy.views.map_labels import MOST_NUMBERED, MapLabels, goes_by_number, label_sensors, label_zones
from sensordeploy.views.route_report import routes_answer
from sensordeploy.views.scale import scale_bar
from sensordeploy.views.scene import Scene

Legend = list[tuple[str, Artist]]

_LAYERS = (
    layers.backdrop,
    layers.detail_bands,
    layers.footprints,
    layers.gaps,
    layers.surface,
    layers.relief,
    layers.features,
    layers.sites,
    route_layers.country,
    route_layers.routes,
    radio_layers.links,
    radio_layers.stations,
    layers.sensors,
)
_COVERAGE_LAYERS = (layers.detail_bands, layers.footprints, layers.gaps)
"""The layers that a map of routes leaves out, since walkers need to see the ground."""
_LABELLERS = (radio_layers.keep_stations_clear, label_sensors, radio_layers.label_stations, label_zones)
_SIDE_INCHES = 8
_SIDE_INCHES_FOR_MANY = 13
_MANY = 150
_MOST_OBLONG = 4
"""A map is at most this many times as long as it is wide, which leaves room for labels."""
_KEY_LETTER_SIZE = 7.5
_KEY_DROP = 42
"""The points from the map's bottom edge down to its key."""


def plot_deployment(
    deployment: Deployment,
    path: str | os.PathLike[str],
    scenario: Scenario | None = None,
    backdrop: str | os.PathLike[str] | None = None,
    orders: Orders | None = None,
) -> None:
    """Draw a plan to a .png, .svg or .pdf file. Its `scenario` adds relief, obstacles and sites."""
    path = picture_path(path)
    require_plan(deployment)
    scene = Scene(deployment, scenario, backdrop, orders=orders)
    box = not_too_oblong(scene.box)
    sides = np.subtract(box[2:], box[:2])
    inches = _SIDE_INCHES_FOR_MANY if _MANY < len(scene.sensors) <= MOST_NUMBERED else _SIDE_INCHES
    figure = Figure(figsize=tuple(inches * sides / sides.max()))
    axes = figure.add_axes((0, 0, 1, 1))
    names, keys = zip(*draw_map(axes, scene, box), strict=True)
    axes.legend(keys, names, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    if orders:
        set_title(axes, f"{captions.signed_name(deployment)}: routes", routes_answer(orders.routes))
    else:
        _add_title(axes, deployment)
    if goes_by_number(scene):
        _add_key(axes, scene, 72 * figure.get_figwidth())
    save_figure(figure, path)


def draw_map(axes: Axes, scene: Scene, box: Box) -> Legend:
    """Draw a box of the map on axes of the same shape, and return the entries for its legend."""
    left, bottom, right, top = box
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", autoscale_on=False)
    left_out = _COVERAGE_LAYERS if scene.orders else ()
    legend = [entry for layer in _LAYERS if layer not in left_out for entry in layer(axes, scene)]
    draw_grid(axes, scene.ground.zone_map)
    labels = MapLabels(axes)
    for labeller in _LABELLERS:
        labeller(axes, scene, labels)
    _add_scale(axes, right - left)
    return legend


def not_too_oblong(box: Box, most: float = _MOST_OBLONG) -> Box:
    """Widen a box's shorter side, so that the longer is at most `most` times as long."""
    middle = np.add(box[:2], box[2:]) / 2
    sides = np.subtract(box[2:], box[:2])
    half = np.maximum(sides, sides.max() / most) / 2
    return (*(middle - half).tolist(), *(middle + half).tolist())


def _add_title(axes: Axes, deployment: Deployment) -> None:
    heading = f"{captions.signed_name(deployment)}: {answers.verdict(deployment)}"
    sentences = [answers.answer(deployment), answers.scope_of_proof(deployment)]
    set_title(axes, heading, " ".join(filter(None, sentences)))


def _add_scale(axes: Axes, map_width: float) -> None:
    metres, label = scale_bar(map_width)
    scale = AnchoredSizeBar(
        axes.transData, metres, label, "lower right", pad=0.3, borderpad=0.3, fontproperties={"size": 8}
    )
    scale.patch.set(alpha=0.8, linewidth=0)
    axes.add_artist(scale)


def _add_key(axes: Axes, scene: Scene, width: float) -> None:
    """List each number with its sensor's name, in columns under a map that is `width` points wide."""
    if len(scene.sensors) > MOST_NUMBERED:
        entries = [f"Over {MOST_NUMBERED:,} sensors are too many to name here; --output lists them all."]
    else:
        entries = [f"{number}  {sensor.id}" for number, sensor in enumerate(scene.sensors, 1)]
    column_width = max(text_width(entry, _KEY_LETTER_SIZE) for entry in entries) + 2 * _KEY_LETTER_SIZE
    rows = math.ceil(len(entries) / max(1, width // column_width))
    for column, start in enumerate(range(0, len(entries), rows)):
        axes.annotate(
            "\n".join(map(plain, entries[start : start + rows])),
            xy=(0, 0),
            xycoords="axes fraction",
            xytext=(column * column_width, -_KEY_DROP),
            textcoords="offset points",
            va="top",
            size=_KEY_LETTER_SIZE,
        )
