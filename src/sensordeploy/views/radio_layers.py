"""The layers and labels of a plot that show a plan's radio: its links, relays and bases."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from sensordeploy.model.links import GRADES, graded_links, placed_relays
from sensordeploy.model.plan import PlannedRelay
from sensordeploy.model.radio import Base
from sensordeploy.numerics.arrays import Floats
from sensordeploy.views import palette
from sensordeploy.views.figures import LONGEST_LABEL
from sensordeploy.views.map_labels import MOST_NAMED, MapLabels
from sensordeploy.views.plot_layers import Keys, in_view
from sensordeploy.views.scene import Scene

_HOUSE = np.array([(0, 8), (8, 1), (6, 1), (6, -6), (-6, -6), (-6, 1), (-8, 1), (0, 8)])
_BASE_SIZE = 14
_RELAY_SIZE = 8.5
_LABEL_SIZE = 8


def links(axes: Axes, scene: Scene) -> Keys:
    """Draw the links on white casings, with the weaker ones on top."""
    graded = graded_links(scene.deployment)
    width = float(np.interp(len(graded), (30, 300), (1.4, 0.5)))
    for grade in GRADES:
        if ends := [end for link in graded if link.grade is grade for end in link.ends]:
            lines = list(scene.ground.zone_map.to_metres(np.array(ends, float)).reshape(-1, 2, 2))
            dashes: Any = (0, grade.dashes) if grade.dashes else "solid"
            casing = LineCollection(lines, color="white", alpha=0.7, linewidth=2 * width, zorder=0)
            axes.add_collection(casing, autolim=False)
            drawn = LineCollection(lines, color=grade.colour, linewidth=width, linestyle=dashes, zorder=0)
            axes.add_collection(drawn, autolim=False)
            yield grade.description, Line2D([], [], color=grade.colour, linestyle=dashes)


def stations(axes: Axes, scene: Scene) -> Keys:
    """Mark the relays with diamonds and the bases with houses, and ring the sensors that are silent."""
    is_silent = [not sensor.assigned for sensor in scene.sensors]
    if scene.deployment.radio and any(is_silent):
        (rings,) = axes.plot(*scene.places[is_silent].T, "o", markersize=_BASE_SIZE, markerfacecolor="none")
        rings.set(markeredgecolor=palette.INK, zorder=0)
        yield "sensor unused, or without a link", rings
    relays = placed_relays(scene.deployment)
    for name, is_used, colour in (("relay", True, palette.RELAY), ("unused relay", False, "white")):
        if members := [relay for relay in relays if relay.assigned == is_used]:
            (marks,) = axes.plot(*_places(members, scene).T, "d", color=colour, markersize=_RELAY_SIZE)
            marks.set(markeredgecolor=palette.INK)
            yield name, marks
    if bases := scene.deployment.bases:
        (marks,) = axes.plot(*_places(bases, scene).T, linestyle="", marker=_HOUSE, color=palette.INK)
        marks.set(markersize=_BASE_SIZE, markeredgecolor="white")
        yield "base", marks


def keep_stations_clear(axes: Axes, scene: Scene, labels: MapLabels) -> None:
    """Keep the labels that follow off the marks of the bases and relays."""
    for members, size in _marked(scene):
        places = _places(members, scene)
        labels.keep_clear(places[in_view(axes, places)], size)


def label_stations(axes: Axes, scene: Scene, labels: MapLabels) -> None:
    """Write the names of the bases and of the relays, unless the map shows too many of them."""
    for members, size in _marked(scene):
        places = _places(members, scene)
        shown = np.flatnonzero(in_view(axes, places)).tolist()
        if len(shown) <= MOST_NAMED:
            for index in shown:
                labels.add(str(members[index].id)[:LONGEST_LABEL], places[index], _LABEL_SIZE, size / 2 + 1.5)


def _marked(scene: Scene) -> Iterator[tuple[Sequence[Base | PlannedRelay], float]]:
    """Yield the bases and then the relays, if there are any, with the size of their marks."""
    if bases := scene.deployment.bases:
        yield bases, _BASE_SIZE
    if relays := placed_relays(scene.deployment):
        yield relays, _RELAY_SIZE


def _places(members: Sequence[Base | PlannedRelay], scene: Scene) -> Floats:
    return scene.ground.zone_map.to_metres(np.array([(member.x, member.y) for member in members], float))
