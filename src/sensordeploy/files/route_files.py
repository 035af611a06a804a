"""Teams' orders as a file: every turn in a table, or the lines and their stops on a map."""

from collections.abc import Iterator
from html import escape
from itertools import cycle, pairwise
from pathlib import Path

import shapely

from sensordeploy.files import gpx, kml
from sensordeploy.files.json_text import json_text, record_text
from sensordeploy.files.output import write_file
from sensordeploy.files.plan_features import Feature
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.geometry.conversion import in_degrees
from sensordeploy.geometry.grid_references import mgrs_references
from sensordeploy.ground.orders import (
    Orders,
    OrderStep,
    TeamOrders,
    clock_text,
    heading_of,
    route_summary,
    task_text,
)
from sensordeploy.schema.records import Record, to_record

_Point = tuple[float, float]

_STEP_COLUMNS = (
    *("team", "step", "bearing", "distance", "action", "sensor", "arrival", "x", "y"),
    *("height", "heading", "tilt", "details"),
)
_TEAM_COLUMNS = ("team", "stops", "length", "ascent", "time", "timeInHazard")
_KML_COLOURS = ("ff005ed5", "ffb27200", "ff739e00", "ffa779cc", "ff009fe6", "ffe9b456")
"""The teams' colours as KML writes them: opacity, blue, green, red."""


def write_routes(path: Path, orders: Orders, *, mgrs: bool = False) -> None:
    """Write the orders in the format that the path's ending names, which is any that a plan can take."""

    match path.suffix.lower():
        case ".csv":
            content = csv_bytes(*_step_table(orders, mgrs))
        case ".xlsx":
            content = _workbook(orders, mgrs)
        case ".geojson":
            content = json_text(_feature_collection(orders)).encode()
        case ".kml":
            content = _kml(orders).encode()
        case ".gpx":
            content = _gpx(orders).encode()
        case _:
            content = record_text(orders.routes).encode()
    write_file(path, content)


def _step_table(orders: Orders, mgrs: bool) -> tuple[list[str], list[Record]]:
    crs = orders.deployment.crs
    columns = list(_STEP_COLUMNS)
    rows = [row for team in orders.teams for row in _step_rows(team)]
    if crs:
        columns.append("crs")
        rows = [row | {"crs": crs} for row in rows]
    if mgrs:
        columns.append("mgrs")
        references = mgrs_references([(row["x"], row["y"]) for row in rows], crs)
        rows = [row | {"mgrs": reference} for row, reference in zip(rows, references, strict=True)]
    return columns, rows


def _step_rows(team: TeamOrders) -> Iterator[Record]:
    """Yield a row for each step. Its bearing and distance lead to it from the step before."""
    for number, (step, course) in enumerate(zip(team.steps, team.courses(team.steps), strict=True)):
        x, y = team.places[step.vertex].tolist()
        mounted = None if step.action == "fetch" else step.device
        row = {
            "team": team.route.team,
            "step": number,
            "bearing": None if course.bearing is None else round(course.bearing, 1) % 360,
            "distance": round(course.metres, 1),
            "action": step.action,
            "sensor": step.device.id if step.device else None,
            "arrival": round(step.arrival),
            "x": x,
            "y": y,
            "height": mounted.height if mounted else None,
            "heading": heading_of(mounted),
            "tilt": getattr(mounted, "tilt", None),
            "details": team.details(step) or None,
        }
        yield {key: value for key, value in row.items() if value is not None}


def _team_row(team: TeamOrders) -> Record:
    record = to_record(team.route) | {"stops": len(team.route.stops)}
    return {key: record[key] for key in _TEAM_COLUMNS}


def _workbook(orders: Orders, mgrs: bool) -> bytes:
    from sensordeploy.files.workbook import sheets_bytes

    sheets = {
        "Orders": _step_table(orders, mgrs),
        "Teams": (_TEAM_COLUMNS, [_team_row(team) for team in orders.teams]),
        "Notes": (["note"], [{"note": note} for note in orders.routes.notes]),
    }
    return sheets_bytes(sheets)


def _mapped(team: TeamOrders, crs: str | None) -> list[_Point]:
    """Return the route's vertices in longitude and latitude. A flat map stays in metres."""
    places = [(x, y) for x, y in team.places.tolist()]
    return [place for place in in_degrees(places, crs) if place] if crs else places


def _feature_collection(orders: Orders) -> Record:
    crs = orders.deployment.crs
    features = []
    for team in orders.teams:
        points = _mapped(team, crs)
        line = _cut_at_antimeridian(points) if crs else shapely.LineString(points)
        features.append(Feature("route", _team_row(team), line))
        for step, row in zip(team.steps, _step_rows(team), strict=True):
            properties = {key: value for key, value in row.items() if key not in ("x", "y")}
            kind = "turn" if step.action == "turn" else "stop"
            features.append(Feature(kind, properties, shapely.Point(points[step.vertex])))
    members = [
        {"type": "Feature", "properties": {"kind": kind} | properties, "geometry": shape.__geo_interface__}
        for kind, properties, shape in features
    ]
    return {"type": "FeatureCollection", "features": members} | ({} if crs else {"units": "metres"})


def _cut_at_antimeridian(points: list[_Point]) -> shapely.Geometry:
    """Make a line, in pieces if it crosses longitude 180, where it would else wrap round the globe."""
    pieces = [[points[0]]]
    for (x, y), (next_x, next_y) in pairwise(points):
        if abs(next_x - x) > 180:
            edge = 180.0 if x > 0 else -180.0
            span = next_x + 2 * edge - x
            latitude = y + (next_y - y) * (edge - x) / span if span else y
            pieces[-1].append((edge, latitude))
            pieces.append([(-edge, latitude)])
        pieces[-1].append((next_x, next_y))
    return shapely.MultiLineString(pieces) if len(pieces) > 1 else shapely.LineString(points)


def _waypoints(team: TeamOrders) -> Iterator[tuple[OrderStep, str, str]]:
    """Yield each place that gets a mark on a map, with its name and its instructions."""
    at_start = [halt for halt in team.halts if halt.device is None]
    yield team.halts[0], f"{team.title} start", ". ".join(_instruction(team, halt) for halt in at_start)
    for halt in team.halts:
        if halt.device:
            name = task_text(halt) if halt.action == "fetch" else halt.device.id
            yield halt, name, f"{team.title}, {_instruction(team, halt)}"


def _instruction(team: TeamOrders, step: OrderStep) -> str:
    return ": ".join(filter(None, (f"{clock_text(step.arrival)} {task_text(step)}", team.details(step))))


def _gpx(orders: Orders) -> str:
    """Write waypoints for the stops, and for each team both a route to steer by and a track to look at."""
    waypoints, routes, tracks = [], [], []
    for team in orders.teams:
        points = _mapped(team, orders.deployment.crs)
        heading = _gpx_labels(team.title, route_summary(team.route))
        waypoints += [
            _gpx_point("wpt", points[step.vertex], _gpx_labels(name, text))
            for step, name, text in _waypoints(team)
        ]
        turns = (
            _gpx_point(
                "rtept",
                points[step.vertex],
                _gpx_labels(f"{number} {task_text(step)}", _instruction(team, step)),
            )
            for number, step in enumerate(team.steps)
        )
        routes += [f"<rte>{heading}", *turns, "</rte>"]
        tracks += [f"<trk>{heading}<trkseg>", *(_gpx_point("trkpt", at) for at in points), "</trkseg></trk>"]
    return gpx.gpx_document([*waypoints, *routes, *tracks])


def _gpx_point(tag: str, point: _Point, content: str = "") -> str:
    return f'<{tag} lat="{point[1]:.9f}" lon="{point[0]:.9f}">{content}</{tag}>'


def _gpx_labels(name: str, description: str) -> str:
    return f"<name>{escape(name)}</name><desc>{escape(description)}</desc>"


def _kml(orders: Orders) -> str:
    """Write a folder for each team, with its line and its stops."""
    styles, folders = [], []
    for index, (team, colour) in enumerate(zip(orders.teams, cycle(_KML_COLOURS))):
        style = f"team{index}"
        points = _mapped(team, orders.deployment.crs)
        line = f"<LineString><tessellate>1</tessellate>{kml.coordinates(points)}</LineString>"
        styles.append(kml.style(style, colour, colour, width=4))
        folders.append(f"<Folder><name>{escape(team.title)}</name>")
        folders.append(kml.placemark(team.title, route_summary(team.route), style, line))
        for step, name, text in _waypoints(team):
            point = f"<Point>{kml.coordinates([points[step.vertex]])}</Point>"
            folders.append(kml.placemark(name, text, style, point))
        folders.append("</Folder>")
    return kml.kml_document(f"Routes for deployment {orders.deployment.id}", [*styles, *folders])
