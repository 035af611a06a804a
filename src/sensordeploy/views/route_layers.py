"""The layers of a plot that show teams' routes, and what they kept to or kept out of."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from sensordeploy.ground.orders import TeamOrders, duration_text
from sensordeploy.model.route_request import Outlined, parsed_outline
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.views import palette
from sensordeploy.views.figures import LONGEST_LABEL, plain
from sensordeploy.views.plot_layers import Keys
from sensordeploy.views.scene import Scene

_MOST_IN_LEGEND = 12
_ARROWS_ACROSS = 7
"""A route gets this many arrows along a length as great as the map's."""
_HALO = [withStroke(linewidth=3.6, foreground="white")]
_ARROWHEAD = Path([(1, 0), (-1, 0.7), (-0.45, 0), (-1, -0.7), (1, 0)], closed=True)
_PATH = "#8a6d3b"
_NO_GO = "#7a1020"
_HAZARD = "#b35c00"


def country(axes: Axes, scene: Scene) -> Keys:
    """Draw the paths, no-go areas and hazards. They are not kept with routes, so only new ones show them."""
    if not (scene.orders and (request := scene.orders.request)):
        return
    zone_map = scene.ground.zone_map
    areas = [hazard for hazard in request.hazards if hazard.outline]
    for name, entries, colour, hatch in (
        ("path", request.paths, _PATH, ""),
        ("no-go", request.no_go, _NO_GO, "xxx"),
        ("hazard", areas, _HAZARD, "///"),
    ):
        if entries:
            yield from _outlines(axes, name, zone_map.projected(_shapes(entries)), colour, hatch)
    if observers := [hazard for hazard in request.hazards if not hazard.outline]:
        places = zone_map.to_metres(np.array([(hazard.x, hazard.y) for hazard in observers], dtype=float))
        for (x, y), hazard in zip(places.tolist(), observers, strict=True):
            axes.add_artist(Circle((x, y), hazard.radius or 0, fill=False, color=_HAZARD, linestyle="--"))
        yield "observer, and its range", _marks(axes, places, "X", _HAZARD, 10)


def routes(axes: Axes, scene: Scene) -> Keys:
    """Draw each team's line in a colour of its own, with arrows for the way that it is walked."""
    teams = scene.orders.teams if scene.orders else []
    for index, team in enumerate(teams):
        colour = palette.team_colour(index)
        (line,) = axes.plot(*team.points.T, color=colour, linewidth=1.8, path_effects=_HALO, zorder=1)
        _add_arrows(axes, team, colour, scene.size / _ARROWS_ACROSS)
        if index < _MOST_IN_LEGEND:
            yield plain(f"{team.title[:LONGEST_LABEL]}: {duration_text(team.route.time)}"), line
    fetched = [team.points[halt.vertex] for team in teams for halt in team.halts if halt.action == "fetch"]
    if fetched:
        yield "fetch from here", _marks(axes, np.array(fetched), "x", palette.INK, 6)
    if teams:
        yield "start", _marks(axes, np.array([team.points[0] for team in teams]), "*", "white", 15)


def _shapes(entries: Sequence[Outlined]) -> Shapes:
    return np.array([parsed_outline(entry).shape for entry in entries], dtype=object)


def _outlines(axes: Axes, name: str, shapes: Shapes, colour: str, hatch: str) -> Keys:
    parts = shapely.get_parts(shapes)
    is_area = shapely.get_dimensions(parts) == 2
    if is_area.any():
        rings = shapely.get_rings(shapely.orient_polygons(parts[is_area]))
        path = Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))
        patch = PathPatch(path, facecolor=to_rgba(colour, 0.12), edgecolor=to_rgba(colour, 0.6), hatch=hatch)
        axes.add_artist(patch)
        yield f"{name} area", patch
    if not is_area.all():
        width = 2.4 if hatch else 1.0
        lines = [shapely.get_coordinates(line) for line in parts[~is_area]]
        axes.add_collection(LineCollection(lines, color=colour, linewidth=width, zorder=1), autolim=False)
        yield name, Line2D([], [], color=colour, linewidth=width)


def _marks(axes: Axes, places: Floats, marker: str, colour: str, size: float) -> Line2D:
    (marks,) = axes.plot(*places.T, marker, color=colour, markersize=size, markeredgecolor=palette.INK)
    return marks


def _add_arrows(axes: Axes, team: TeamOrders, colour: str, spacing: float) -> None:
    line = shapely.LineString(team.points)
    for along in np.arange(min(spacing, line.length) * 0.6, line.length, spacing):
        (x, y), (next_x, next_y) = shapely.get_coordinates(line.interpolate([along, along + spacing / 100]))
        arrow = _ARROWHEAD.transformed(Affine2D().rotate(np.arctan2(next_y - y, next_x - x)))
        axes.plot(x, y, marker=arrow, markersize=10, color=colour, markeredgewidth=0, zorder=1)
