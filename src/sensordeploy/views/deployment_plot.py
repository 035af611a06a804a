"""Draws a deployment: the terrain, what each sensor senses, the blind ground, a legend and a scale."""

import os

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.wording import percent
from sensordeploy.views import answers, captions, palette
from sensordeploy.views import plot_layers as layers
from sensordeploy.views.figures import (
    LONGEST_LABEL,
    picture_path,
    plain,
    require_plan,
    save_figure,
    set_title,
)
from sensordeploy.views.scale import scale_bar
from sensordeploy.views.scene import Scene

_LAYERS = (layers.footprints, layers.gaps, layers.relief, layers.features, layers.sites, layers.sensors)
_MOST_NAMED = 15
_WIDTH_INCHES = 10
_LEAST_HEIGHT_INCHES = 3


def plot_deployment(
    deployment: Deployment, path: str | os.PathLike[str], scenario: Scenario | None = None
) -> None:
    """Draw a plan to a .png, .svg or .pdf file. Its `scenario` adds relief, obstacles and sites."""
    path = picture_path(path)
    require_plan(deployment)
    scene = Scene(deployment, scenario)
    left, bottom, right, top = scene.box
    height = np.clip(_WIDTH_INCHES * (top - bottom) / (right - left), _LEAST_HEIGHT_INCHES, _WIDTH_INCHES)
    figure = Figure(figsize=(_WIDTH_INCHES, float(height)))
    axes = figure.add_subplot(aspect="equal")
    _draw_layers(axes, scene)
    origin = " of the centre" if deployment.crs else ""
    axes.set(xlabel=f"metres east{origin}", ylabel=f"metres north{origin}")
    axes.set(xlim=(left, right), ylim=(bottom, top))
    _add_title(axes, deployment)
    _label_zones(axes, scene)
    _name_sensors(axes, scene)
    _add_scale(axes, right - left)
    save_figure(figure, path)


def _draw_layers(axes: Axes, scene: Scene) -> None:
    """Draw each layer, and then a legend of the keys that the layers yield."""
    legend = [entry for layer in _LAYERS for entry in layer(axes, scene)]
    names, keys = zip(*legend, strict=True)
    axes.legend(keys, names, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def _add_title(axes: Axes, deployment: Deployment) -> None:
    heading = f"{captions.signed_name(deployment)}: {answers.verdict(deployment)}"
    sentences = [answers.answer(deployment), answers.scope_of_proof(deployment)]
    set_title(axes, heading, " ".join(filter(None, sentences)))


def _add_scale(axes: Axes, map_width: float) -> None:
    metres, label = scale_bar(map_width)
    scale = AnchoredSizeBar(axes.transData, metres, label, "lower right", pad=0.3, borderpad=0.3)
    scale.patch.set(alpha=0.8, linewidth=0)
    axes.add_artist(scale)


def _label_zones(axes: Axes, scene: Scene) -> None:
    backing = {"boxstyle": "round,pad=0.25", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
    for zone, (x, y) in scene.zone_labels():
        text = f"{plain(zone.id[:LONGEST_LABEL])}: {percent(zone.covered_area, zone.area)}"
        axes.annotate(text, (x, y), ha="center", va="center", size=9, bbox=backing)


def _name_sensors(axes: Axes, scene: Scene) -> None:
    """Name the sensors, if they are few. Each name goes on the side that the sensor's arrow leaves free."""
    if len(scene.sensors) > _MOST_NAMED:
        return
    halo = [withStroke(linewidth=2.2, foreground="white")]
    for sensor, (x, y) in zip(scene.sensors, scene.places, strict=True):
        looks_south = 90 < (sensor.heading or 0) % 360 < 270
        offset = (0, 10 if looks_south else -11)
        name = axes.annotate(
            plain(sensor.id[:LONGEST_LABEL]), (x, y), offset, textcoords="offset points", size=8
        )
        name.set(ha="center", va="center", color=palette.INK, path_effects=halo)
