"""A deployment as a picture: the ground, what each sensor senses, what is blind, a legend and a scale."""

import os

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.schema.wording import percent
from sensordeploy.views import answers, captions, palette
from sensordeploy.views import plot_layers as layers
from sensordeploy.views.figures import drawable, plain, save_figure, set_title
from sensordeploy.views.scale import scale_bar
from sensordeploy.views.scene import Scene

_LAYERS = (layers.footprints, layers.gaps, layers.relief, layers.features, layers.sites, layers.sensors)
_MOST_NAMED = 15


def plot_deployment(
    deployment: Deployment, path: str | os.PathLike[str], scenario: Scenario | None = None
) -> None:
    """Draws a plan to a .png, .svg or .pdf file. Its `scenario` adds relief, obstacles and sites."""
    path = drawable(deployment, path)
    scene = Scene(deployment, scenario)
    left, bottom, right, top = scene.box
    figure = Figure(figsize=(10, float(np.clip(10 * (top - bottom) / (right - left), 3, 10))))
    axes = figure.add_subplot(aspect="equal")
    names, keys = zip(*(key for layer in _LAYERS for key in layer(axes, scene)), strict=True)
    axes.legend(keys, names, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    origin = " of the centre" if deployment.crs else ""
    axes.set(xlabel=f"metres east{origin}", ylabel=f"metres north{origin}")
    axes.set(xlim=(left, right), ylim=(bottom, top))
    sentences = [answers.answer(deployment), answers.scope_of_proof(deployment)]
    heading = f"{captions.signed_name(deployment)}: {answers.verdict(deployment)}"
    set_title(axes, heading, " ".join(filter(None, sentences)))
    _label_zones(axes, scene)
    _name_sensors(axes, scene)
    scale = AnchoredSizeBar(axes.transData, *scale_bar(right - left), "lower right", pad=0.3, borderpad=0.3)
    scale.patch.set(alpha=0.8, linewidth=0)
    axes.add_artist(scale)
    save_figure(figure, path)


def _label_zones(axes: Axes, scene: Scene) -> None:
    backing = {"boxstyle": "round,pad=0.25", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
    for zone, (x, y) in scene.zone_labels():
        text = f"{plain(zone.id[:30])}: {percent(zone.covered_area, zone.area)}"
        axes.annotate(text, (x, y), ha="center", va="center", size=9, bbox=backing)


def _name_sensors(axes: Axes, scene: Scene) -> None:
    """Each name is on the side that its sensor's arrow leaves free."""
    halo = [withStroke(linewidth=2.2, foreground="white")]
    for sensor, (x, y) in zip(scene.sensors, scene.places, strict=True):
        if len(scene.sensors) <= _MOST_NAMED:
            offset = (0, 10 if 90 < (sensor.heading or 0) % 360 < 270 else -11)
            name = axes.annotate(plain(sensor.id[:30]), (x, y), offset, textcoords="offset points", size=8)
            name.set(ha="center", va="center", color=palette.INK, path_effects=halo)
