"""Teams' routes on the map page: a layer, its keys in the legend, and a panel."""

from collections.abc import Iterator
from html import escape

import numpy as np
import shapely

from sensordeploy.ground.orders import Orders, TeamOrders, clock_text, distance_text, duration_text
from sensordeploy.views import palette
from sensordeploy.views.page import panels
from sensordeploy.views.page.frame import MapFrame
from sensordeploy.views.page.symbols import icon
from sensordeploy.views.route_report import ESTIMATES, progress_text, routes_answer

_MOST_IN_LEGEND = 12
_LONGEST_NAME = 30
_DONE = "#1fbf5c"


def route_shapes(orders: Orders | None, frame: MapFrame) -> Iterator[str]:
    """Draw each team's line over a white one, a ring at its start, and a halo behind what it has placed."""
    teams = orders.teams if orders else []
    for index, team in enumerate(teams):
        (path,) = frame.paths(np.array([shapely.LineString(team.points)], dtype=object))
        yield _stroke(path, "#fff", 5) + _stroke(path, palette.team_colour(index), 2.5)
    for team in teams:
        start = _dots(team, [0], frame)
        yield _stroke(start, palette.INK, 14) + _stroke(start, "#fff", 7)
        if done := [halt.vertex for halt in team.halts if halt.is_done]:
            yield _stroke(_dots(team, done, frame), _DONE, 24)


def route_keys(orders: Orders | None) -> Iterator[str]:
    teams = orders.teams if orders else []
    for index, team in enumerate(teams[:_MOST_IN_LEGEND]):
        yield f"<span>{_line_icon(index)}{escape(team.title[:_LONGEST_NAME])}</span>"
    if any(halt.is_done for team in teams for halt in team.halts):
        yield f"<span>{icon(_stroke('M0 0h0', _DONE, 13))}placed</span>"


def routes_panel(orders: Orders | None, frame: MapFrame) -> str:
    """List each team's stops. A click on one leads to its place on the map."""
    if orders is None:
        return ""
    sentences = f'<p class="aside">{escape(routes_answer(orders.routes))} {ESTIMATES}</p>'
    notes = "".join(f'<p class="note">{escape(note)}</p>' for note in orders.routes.notes)
    rows = "".join(row for index, team in enumerate(orders.teams) for row in _rows(index, team, frame))
    listing = f'<ol id="orders" class="rows">{rows}</ol>'
    return panels.panel("routes", "Routes", sentences + notes + listing, f"{len(orders.teams):,}")


def _rows(index: int, team: TeamOrders, frame: MapFrame) -> Iterator[str]:
    def row(vertex: int, name: str, text: str) -> str:
        x, y = frame.points(team.points[vertex]).tolist()
        return f'<li><button data-at="{x} {y}">{name}<span>{escape(text)}</span></button></li>'

    totals = " · ".join(filter(None, (duration_text(team.route.time), distance_text(team.route.length))))
    yield row(0, f"{_line_icon(index)}<b>{escape(team.title)}</b>", totals)
    for halt in team.halts[:-1]:
        name = escape(f"{clock_text(halt.arrival)} {progress_text(halt)}")
        yield row(halt.vertex, name, team.details(halt))


def _dots(team: TeamOrders, vertices: list[int], frame: MapFrame) -> str:
    return "".join(f"M{x} {y}h0" for x, y in frame.points(team.points[vertices]).tolist())


def _line_icon(index: int) -> str:
    return icon(_stroke("M-6 0h12", palette.team_colour(index), 3))


def _stroke(path: str, colour: str, pixels: float) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{pixels}" stroke-linecap="round"/>'
