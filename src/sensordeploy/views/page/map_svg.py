"""A deployment drawn to scale in SVG. Each zone and sensor carries its details in a <title>."""

import base64
import io
from collections.abc import Iterable, Iterator
from html import escape

import numpy as np
import shapely

from sensordeploy.model.changes import Changes
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema import limits
from sensordeploy.schema.wording import coordinate, figure, percent
from sensordeploy.views import captions, palette
from sensordeploy.views.page.frame import MapFrame
from sensordeploy.views.page.radio_svg import radio_shapes
from sensordeploy.views.page.route_layer import route_shapes
from sensordeploy.views.page.symbols import ARROW, CROSS, DOT, SQUARE
from sensordeploy.views.relief import Relief
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim, field_name, field_text, held_fields

MOST_DRAWN = limits.COVER_SENSORS
_MOST_FOR_GAPS = limits.SITING_SENSORS
_MOST_NAMED = 300
_LONGEST_NAME = 30
# The pixels from a mark down to its name, which keeps out of the way of the heading's arrow.
_NAME_ABOVE = -11
_NAME_BELOW = 19
_MOST_VERTICES = 300_000
"""The most vertices in one layer. More are thinned out, or the browser would crawl."""


class MapSvg:
    """Draws a scene as layers of SVG. The legend hides a layer by its id."""

    def __init__(self, scene: Scene, frame: MapFrame) -> None:
        self._scene = scene
        self._frame = frame
        self._fields = held_fields(scene.sensors)
        used = len(scene.ground.sensors)
        bounds = scene.ground.footprints.bounds()
        box_areas = np.prod(bounds[:, 2:] - bounds[:, :2], axis=1)
        by_size = np.argsort(-box_areas, kind="stable").tolist()
        unused = range(used, len(scene.sensors))
        self.drawn: list[int] = [*by_size, *unused][:MOST_DRAWN]
        """The indices of the drawn sensors. The largest come first, so that none hides a smaller one."""
        self._places = frame.points(scene.places).tolist()
        self.gaps = scene.gaps if used <= _MOST_FOR_GAPS else {}

    def markup(self, changes: Changes | None) -> str:
        """Write the <svg>, bottom layer first, with what its script needs in data attributes."""
        scene = self._scene
        frame = self._frame
        box = " ".join(map(str, frame.rectangle(scene.box)))
        data = {"box": box, "frame": frame.name, "metres": frame.metres, "spacing": self.spacing()}
        data["readouts"] = frame.readouts(scene.box)
        facts = " ".join(f'data-{name}="{escape(str(value))}"' for name, value in data.items())
        outlines = frame.paths(_thinned(scene.ground.zone_map.outlines))
        layers = [
            group("ground", self._zones(outlines)),
            self.plan_areas(),
            group("relief", relief_shapes(scene.relief, frame) if scene.relief else ()),
            group("obstacles", [self.area(scene.obstacles, palette.OBSTACLE)]),
            group("keep-out", [self.area(scene.keep_out, palette.KEEP_OUT)]),
            group("borders", [f'<path d="{"".join(outlines)}"/>']),
            group("routes", route_shapes(scene.orders, frame)),
            '<g id="focus"></g><g id="symbols">',
            group("sites", self._sites()),
            group("moves", self.moves(changes) if changes else ()),
            group("labels", self.labels()),
            self.plan_symbols(),
            '<g id="sightings"></g></g>',
        ]
        return (
            f'<svg id="map" role="img" aria-label="The plan" viewBox="{box}" {facts}>{"".join(layers)}</svg>'
        )

    def plan_areas(self) -> str:
        """Draw the layers that show what the plan senses. The planning page has them too."""
        footprints = group("footprints", self._footprints(), f' fill-opacity="{self._scene.opacity:.2f}"')
        gaps = (self.area(shapes, palette.GAPS[name]) for name, shapes in self.gaps.items())
        trees = self.area(self._scene.under_surface, palette.TREES)
        return footprints + group("gaps", gaps) + group("trees", [trees])

    def plan_symbols(self) -> str:
        """Draw the layers that show what the plan puts where, bottom first. The planning page has them."""
        layers = [
            group("radio", radio_shapes(self._scene.deployment, self._frame)),
            group("marks", map(self._mark, self.drawn)),
        ]
        return "".join(layers)

    def spacing(self) -> int:
        """Return the median page units from a sensor to its nearest, by which marks are sized."""
        points = shapely.points(np.unique(self._scene.places[self.drawn], axis=0))
        _, gaps = shapely.STRtree(points).query_nearest(points, return_distance=True, exclusive=True)
        metres = float(np.median(gaps)) if len(gaps) else self._scene.size
        return round(metres / self._frame.metres)

    def _zones(self, outlines: list[str]) -> Iterator[str]:
        for number, (zone, path) in enumerate(zip(self._scene.ground.zones, outlines, strict=True)):
            needs = captions.needs(zone, self._scene.deployment)
            covered = percent(zone.covered_area, zone.area)
            details = escape(f"Zone {zone.id}\nneeds {needs}\n{covered} covered")
            yield f'<path id="z{number}" class="zone" d="{path}"><title>{details}</title></path>'

    def _footprints(self) -> Iterator[str]:
        footprints = self._scene.ground.footprints
        shaped = np.flatnonzero(~footprints.is_disc)
        outlines = self._frame.paths(_thinned(footprints.outlines[shaped]))
        paths = dict(zip(shaped.tolist(), outlines, strict=True))
        for number in self.drawn:
            if number >= len(footprints):  # an unused sensor has none
                continue
            if number in paths:
                tag = "path"
                shape = f'd="{paths[number]}"'
            else:
                x, y = self._places[number]
                tag = "circle"
                shape = f'cx="{x}" cy="{y}" r="{footprints.radii[number] / self._frame.metres:.6g}"'
            sensor = self._scene.sensors[number]
            style = f'id="s{number}" class="sensor" color="{self._scene.ink(sensor)}"'
            yield f"<{tag} {style} {shape}>{self._details(sensor)}</{tag}>"

    def _mark(self, number: int) -> str:
        """Draw a sensor's mark. That of an unused sensor carries its details, since it has no footprint."""
        sensor = self._scene.sensors[number]
        x, y = self._places[number]
        parts = [] if sensor.assigned else [self._details(sensor)]
        if (heading := aim(sensor)) is not None:
            parts.append(f'<g transform="rotate({heading:.0f})"><path class="heading" d="{ARROW}"/></g>')
        shape = f'class="standing" d="{SQUARE}"' if sensor.standing else f'd="{DOT}"'
        parts.append(f'<path {shape} fill="{self._scene.ink(sensor)}"/>')
        if len(self.drawn) <= _MOST_NAMED:
            faces_south = 90 < (heading or 0) % 360 < 270
            baseline = _NAME_ABOVE if faces_south else _NAME_BELOW
            parts.append(f'<text y="{baseline}">{escape(sensor.id[:_LONGEST_NAME])}</text>')
        return f'<g id="m{number}" data-find="{number}" transform="translate({x} {y})">{"".join(parts)}</g>'

    def _details(self, sensor: PlannedSensor) -> str:
        x, y = (coordinate(each, self._scene.deployment.crs) for each in (sensor.x, sensor.y))
        lines = [
            f"Sensor {sensor.id}",
            f"zone {sensor.zone}" if sensor.assigned else "unused",
            f"at {x}, {y}",
        ]
        lines += [f"radius {figure(sensor.radius)} m", f"has {'/'.join(sensor.capabilities)}"]
        if sensor.assigned:
            lines.append(f"enabled {palette.label(sensor)}")
        for field in self._fields:
            if text := field_text(sensor, field):
                lines.append(f"{field_name(field)}: {text}")
        details = "\n".join(lines)
        return f"<title>{escape(details)}</title>"

    def area(self, shapes: Shapes, ink: str) -> str:
        """Draw the polygons as one path."""
        path = "".join(self._frame.paths(_thinned(shapely.get_parts(shapes))))
        return f'<path fill="{ink}" d="{path}"/>' if path else ""

    def _sites(self) -> Iterator[str]:
        points = self._scene.site_points
        lines = self._scene.site_lines
        if dots := "".join(f"M{x} {y}h0" for x, y in self._frame.points(points).tolist()):
            yield f'<path class="points" d="{dots}"/>'
        if len(lines):
            yield f'<path class="lines" d="{"".join(self._frame.paths(_thinned(lines)))}"/>'

    def moves(self, changes: Changes) -> Iterator[str]:
        """Draw a trail behind each moved sensor, a ring round each new one, and a cross on each lost one."""

        def on_page(sensors: list[PlannedSensor]) -> list[list[int]]:
            return self._frame.places([(sensor.x, sensor.y) for sensor in sensors[:MOST_DRAWN]])

        was = on_page([move.before for move in changes.moved])
        now = on_page([move.after for move in changes.moved])
        new = on_page(changes.put)
        lost = on_page(changes.lost)
        trails = "".join(f"M{x} {y}L{to_x} {to_y}" for (x, y), (to_x, to_y) in zip(was, now, strict=True))
        yield f'<path class="trail" d="{trails}"/>'
        for places, symbol in (
            (was, '<circle class="was" r="3"/>'),
            (new + now, '<circle class="new" r="10"/>'),
            (lost, f'<path class="lost" d="{CROSS}"/>'),
        ):
            yield from (f'<g transform="translate({x} {y})">{symbol}</g>' for x, y in places)

    def labels(self) -> Iterator[str]:
        for zone, spot in self._scene.zone_labels():
            x, y = self._frame.points(spot)
            name = escape(zone.id[:_LONGEST_NAME])
            yield f'<g transform="translate({x} {y})"><text y="5">{name}</text></g>'


def relief_shapes(relief: Relief, frame: MapFrame) -> Iterator[str]:
    """Draw the hills' shading and their contour lines."""
    from matplotlib.image import imsave

    picture = io.BytesIO()
    imsave(picture, relief.shadow(), format="png")
    place = 'x="{}" y="{}" width="{}" height="{}"'.format(*frame.rectangle(relief.box))
    source = f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
    yield f'<image {place} preserveAspectRatio="none" href="{source}"/>'
    yield f'<path stroke="{palette.CONTOUR}" d="{"".join(frame.paths(relief.contours[1]))}"/>'


def group(id: str, parts: Iterable[str], attributes: str = "") -> str:
    return f'<g id="{id}"{attributes}>{"".join(parts)}</g>'


def _thinned(shapes: Shapes) -> Shapes:
    """Simplify shapes, ever more coarsely, until their vertices are few enough. None of them vanishes."""
    vertices = shapely.get_num_coordinates(shapes).sum()
    mean_edge = shapely.length(shapes).sum() / max(1, vertices)
    for share_of_edge in (0.25, 0.5, 1, 2, 4):
        if shapely.get_num_coordinates(shapes).sum() <= _MOST_VERTICES:
            break
        thinner = shapely.simplify(shapes, share_of_edge * mean_edge, preserve_topology=False)
        shapes = np.where(shapely.is_empty(thinner), shapes, thinner)
    return shapes
