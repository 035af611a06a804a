"""Names the sensors and zones on a map, so that no label covers another, or a sensor.

Each label takes the nearest free spot round its mark, and gets a line to it unless it is next to it. All
sizes are in points, so the axes must already have their final size and limits.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from sensordeploy.model.plan import PlannedSensor
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.schema.wording import percent
from sensordeploy.views import palette
from sensordeploy.views.figures import LONGEST_LABEL, plain
from sensordeploy.views.lettering import text_width
from sensordeploy.views.plot_layers import ARROW_LENGTH, in_view, mark_size
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim

MOST_NAMED = 30
"""More sensors than this go by their numbers."""
MOST_NUMBERED = 1000
"""More sensors than this cannot be labelled on one map."""
_TURNS = np.radians([0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180])
"""The directions in which a label is tried, from the one that it prefers."""
_GAPS = np.concatenate([np.arange(0, 24, 3), np.geomspace(24, 500, 40)])
"""The distances from its mark at which a label is tried, in points."""
_LONGEST_WITHOUT_LINE = 2
_PADDING = 0.15
"""The room round a label's letters, as a share of their size."""
_ZONE_LETTER_SIZE = 8
_SCALE_HEIGHT = 26
"""The height of the corner that the scale bar takes, in points. It is up to a quarter of the map wide."""


def goes_by_number(scene: Scene) -> bool:
    """Tell whether the sensors are too many, or their names too long, to be written on the map."""
    return len(scene.sensors) > MOST_NAMED or any(len(sensor.id) > LONGEST_LABEL for sensor in scene.sensors)


class MapLabels:
    """The labels of one map, and the room that they and the marks take."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes
        self._corner = np.array([axes.get_xlim()[0], axes.get_ylim()[0]])
        self._size = np.array(axes.bbox.size) * 72 / axes.figure.dpi
        self._points_a_metre = self._size[0] / np.ptp(axes.get_xlim())
        self._taken = np.empty((0, 4))
        """The middle and the half width and height of each box that is taken."""
        scale_room = np.array([self._size[0] / 4 + 10, _SCALE_HEIGHT]) / 2
        self._take(np.array([[self._size[0] - scale_room[0], scale_room[1]]]), scale_room)

    def keep_clear(self, places: Floats, size: float, shifts: Floats | float = 0) -> None:
        """Keep labels off marks `size` points across, which lie `shifts` points from these places."""
        self._take(self._in_points(places) + shifts, np.full(2, size / 2))

    def add(
        self,
        text: str,
        place: Floats,
        size: float,
        clearance: float = 0,
        bearing: float = 0,
        *,
        bold: bool = False,
    ) -> None:
        """Write a label near a place, but `clearance` points away, and towards `bearing` if there is room."""
        mark = self._in_points(place)
        half = np.array([text_width(text, size, bold=bold) / 2, size / 2]) + _PADDING * size + 0.3
        middle, gap = self._free_spot(mark, half, clearance, bearing)
        self._take(middle[None], half)
        backing = {"boxstyle": f"round,pad={_PADDING}", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
        x, y = self._in_metres(middle)
        label = self._axes.text(x, y, plain(text), size=size, weight="bold" if bold else "normal")
        label.set(ha="center", va="center", color=palette.INK, bbox=backing)
        if gap > _LONGEST_WITHOUT_LINE:
            edge = np.clip(mark, middle - half, middle + half)
            line = LineCollection(
                [[place, self._in_metres(edge)]], color=palette.INK, linewidth=0.35, zorder=0.5
            )
            self._axes.add_collection(line, autolim=False)

    def _free_spot(
        self, mark: Floats, half: Floats, clearance: float, bearing: float
    ) -> tuple[Floats, float]:
        """Return the middle of the nearest free box, and its distance beyond the clearance."""
        directions = np.column_stack([np.sin(bearing + _TURNS), np.cos(bearing + _TURNS)])
        to_edge = (half / np.maximum(np.abs(directions), 1e-9)).min(axis=1)
        if not clearance and self._are_free(mark[None], half).any():
            return mark, 0
        for gap in _GAPS:
            middles = mark + directions * (clearance + gap + to_edge)[:, None]
            is_free = self._are_free(middles, half)
            if is_free.any():
                return middles[is_free.argmax()], gap
        return mark, 0

    def _are_free(self, middles: Floats, half: Floats) -> Flags:
        is_on_map = ((middles >= half) & (middles <= self._size - half)).all(axis=1)
        overlaps = np.abs(middles[:, None] - self._taken[:, :2]) < half + self._taken[:, 2:]
        return np.asarray(is_on_map & ~(overlaps[..., 0] & overlaps[..., 1]).any(axis=1))

    def _take(self, middles: Floats, half: Floats) -> None:
        self._taken = np.vstack([self._taken, np.hstack([middles, np.broadcast_to(half, middles.shape)])])

    def _in_points(self, metres: Floats) -> Floats:
        return np.asarray((metres - self._corner) * self._points_a_metre)

    def _in_metres(self, points: Floats) -> Floats:
        return np.asarray(points / self._points_a_metre + self._corner)


def label_sensors(axes: Axes, scene: Scene, labels: MapLabels) -> None:
    """Write each sensor's name or number. That of a directional one goes beyond its arrow if it can."""
    shown = np.flatnonzero(in_view(axes, scene.places)).tolist()
    if len(shown) > MOST_NUMBERED:
        return
    mark = mark_size(len(shown))
    labels.keep_clear(scene.places[shown], mark + 1)
    bearings = _bearings([scene.sensors[index] for index in shown])
    is_directional = ~np.isnan(bearings)
    _keep_arrows_clear(labels, scene.places[shown][is_directional], bearings[is_directional], mark)
    size = float(np.interp(len(shown), (15, 100, 400), (8, 6.5, 5)))
    by_number = goes_by_number(scene)
    for index, bearing in zip(shown, bearings.tolist(), strict=True):
        text = str(index + 1) if by_number else scene.sensors[index].id
        if np.isnan(bearing):
            labels.add(text, scene.places[index], size, mark / 2 + 1.5, np.pi)
        else:
            labels.add(text, scene.places[index], size, ARROW_LENGTH * mark + 2, bearing)


def label_zones(axes: Axes, scene: Scene, labels: MapLabels) -> None:
    """Write each zone's name and covered share."""
    for zone, spot in scene.zone_labels():
        if in_view(axes, spot[None]).all():
            text = f"{zone.id[:LONGEST_LABEL]}: {percent(zone.covered_area, zone.area)}"
            labels.add(text, spot, _ZONE_LETTER_SIZE, bold=True)


def _bearings(sensors: Sequence[PlannedSensor]) -> Floats:
    """Return each sensor's heading in radians, or NaN if it senses all round."""
    headings: Floats = np.array([aim(sensor) for sensor in sensors], dtype=float)
    return np.asarray(np.radians(headings))


def _keep_arrows_clear(labels: MapLabels, places: Floats, bearings: Floats, mark: float) -> None:
    directions = np.column_stack([np.sin(bearings), np.cos(bearings)])
    for share in (0.45, 0.8):
        labels.keep_clear(places, mark / 2, shifts=share * ARROW_LENGTH * mark * directions)
