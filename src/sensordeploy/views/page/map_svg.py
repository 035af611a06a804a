"""A deployment drawn to scale in SVG. Each zone and sensor carries its details in a <title>."""

import base64
import io
from collections.abc import Iterable, Iterator
from html import escape

import numpy as np
import shapely

from sensordeploy.deployment.changes import Changes
from sensordeploy.deployment.plan import PlannedSensor
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema import limits
from sensordeploy.schema.wording import coordinate, figure, percent
from sensordeploy.views import captions, palette
from sensordeploy.views.page.frame import Frame
from sensordeploy.views.page.symbols import ARROW, CROSS, DOT, SQUARE
from sensordeploy.views.relief import Relief
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim, field_name, field_text, held_fields

MOST_DRAWN = limits.COVER_SENSORS
_MOST_FOR_GAPS = limits.SITING_SENSORS
_MOST_NAMED = 300
_MOST_VERTICES = 300_000
"""In one layer. More are thinned out, or the browser would crawl."""


class MapSvg:
    """The layers, from the bottom up. The legend hides one by its id."""

    def __init__(self, scene: Scene, frame: Frame) -> None:
        self._scene = scene
        self._frame = frame
        self._fields = held_fields(scene.sensors)
        used, bounds = len(scene.ground.sensors), scene.ground.footprints.bounds()
        by_size = (-np.prod(bounds[:, 2:] - bounds[:, :2], axis=1)).argsort(kind="stable").tolist()
        self.drawn: list[int] = [*by_size, *range(used, len(scene.sensors))][:MOST_DRAWN]
        """Among the scene's sensors. Largest first, so that none hides a smaller one from the pointer."""
        self._places = frame.points(scene.places).tolist()
        self.gaps = scene.gaps if used <= _MOST_FOR_GAPS else {}

    def markup(self, changes: Changes | None) -> str:
        """The <svg>, with what its script needs to know as data."""
        scene, frame = self._scene, self._frame
        box = " ".join(map(str, frame.rectangle(scene.box)))
        spacing = self._spacing() / frame.metres
        data = {"box": box, "frame": frame.name, "metres": frame.metres, "spacing": round(spacing)}
        data["readouts"] = frame.readouts(scene.box)
        facts = " ".join(f'data-{name}="{escape(str(value))}"' for name, value in data.items())
        outlines = frame.paths(_thinned(scene.ground.zone_map.outlines))
        layers = [
            _group("ground", self._zones(outlines)),
            _group("footprints", self._footprints(), f' fill-opacity="{scene.opacity:.2f}"'),
            _group("gaps", (self._area(each, palette.GAPS[name]) for name, each in self.gaps.items())),
            _group("relief", self._relief(scene.relief) if scene.relief else ()),
            _group("obstacles", [self._area(scene.obstacles, palette.OBSTACLE)]),
            _group("keep-out", [self._area(scene.keep_out, palette.KEEP_OUT)]),
            _group("borders", [f'<path d="{"".join(outlines)}"/>']),
            '<g id="focus"></g><g id="symbols">',
            _group("sites", self._sites()),
            _group("moves", self._moves(changes) if changes else ()),
            _group("labels", self._labels()),
            _group("marks", map(self._mark, self.drawn)),
            '<g id="sightings"></g></g>',
        ]
        return (
            f'<svg id="map" role="img" aria-label="The plan" viewBox="{box}" {facts}>{"".join(layers)}</svg>'
        )

    def _spacing(self) -> float:
        """The usual metres from a sensor to the next, by which the script sizes their marks."""
        points = shapely.points(np.unique(self._scene.places[self.drawn], axis=0))
        _, gaps = shapely.STRtree(points).query_nearest(points, return_distance=True, exclusive=True)
        return float(np.median(gaps)) if len(gaps) else self._scene.size

    def _zones(self, outlines: list[str]) -> Iterator[str]:
        for number, (zone, path) in enumerate(zip(self._scene.ground.zones, outlines, strict=True)):
            needs, covered = (
                captions.needs(zone, self._scene.deployment),
                percent(zone.covered_area, zone.area),
            )
            details = escape(f"Zone {zone.id}\nneeds {needs}\n{covered} covered")
            yield f'<path id="z{number}" class="zone" d="{path}"><title>{details}</title></path>'

    def _footprints(self) -> Iterator[str]:
        footprints = self._scene.ground.footprints
        shaped = np.flatnonzero(~footprints.is_disc)
        paths = dict(
            zip(shaped.tolist(), self._frame.paths(_thinned(footprints.outlines[shaped])), strict=True)
        )
        for number in (each for each in self.drawn if each < len(footprints)):
            sensor, (x, y) = self._scene.sensors[number], self._places[number]
            disc = f'cx="{x}" cy="{y}" r="{footprints.radii[number] / self._frame.metres:.6g}"'
            tag, shape = ("path", f'd="{paths[number]}"') if number in paths else ("circle", disc)
            style = f'id="s{number}" class="sensor" color="{self._scene.ink(sensor)}"'
            yield f"<{tag} {style} {shape}>{self._details(sensor)}</{tag}>"

    def _mark(self, number: int) -> str:
        """One that stands unused has no footprint to carry its details."""
        sensor, (x, y) = self._scene.sensors[number], self._places[number]
        parts = [] if sensor.assigned else [self._details(sensor)]
        if (heading := aim(sensor)) is not None:
            parts.append(f'<g transform="rotate({heading:.0f})"><path class="heading" d="{ARROW}"/></g>')
        shape = f'class="standing" d="{SQUARE}"' if sensor.standing else f'd="{DOT}"'
        parts.append(f'<path {shape} fill="{self._scene.ink(sensor)}"/>')
        if len(self.drawn) <= _MOST_NAMED:
            parts.append(
                f'<text y="{-11 if 90 < (heading or 0) % 360 < 270 else 19}">{escape(sensor.id[:30])}</text>'
            )
        return f'<g id="m{number}" data-find="{number}" transform="translate({x} {y})">{"".join(parts)}</g>'

    def _details(self, sensor: PlannedSensor) -> str:
        x, y = (coordinate(each, self._scene.deployment.crs) for each in (sensor.x, sensor.y))
        lines = [
            f"Sensor {sensor.id}",
            f"zone {sensor.zone}" if sensor.assigned else "unused",
            f"at {x}, {y}",
        ]
        lines += [f"radius {figure(sensor.radius)} m", f"has {'/'.join(sensor.capabilities)}"]
        lines += [f"enabled {palette.label(sensor)}"] * sensor.assigned
        lines += [
            f"{field_name(each)}: {text}" for each in self._fields if (text := field_text(sensor, each))
        ]
        details = "\n".join(lines)
        return f"<title>{escape(details)}</title>"

    def _area(self, shapes: Shapes, ink: str) -> str:
        path = "".join(self._frame.paths(_thinned(shapely.get_parts(shapes))))
        return f'<path fill="{ink}" d="{path}"/>' if path else ""

    def _relief(self, relief: Relief) -> Iterator[str]:
        from matplotlib.image import imsave

        imsave(picture := io.BytesIO(), relief.shadow(), format="png")
        place = 'x="{}" y="{}" width="{}" height="{}"'.format(*self._frame.rectangle(relief.box))
        source = f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
        yield f'<image {place} preserveAspectRatio="none" href="{source}"/>'
        yield f'<path stroke="{palette.CONTOUR}" d="{"".join(self._frame.paths(relief.contours[1]))}"/>'

    def _sites(self) -> Iterator[str]:
        points, lines = self._scene.site_points, self._scene.site_lines
        if dots := "".join(f"M{x} {y}h0" for x, y in self._frame.points(points).tolist()):
            yield f'<path class="points" d="{dots}"/>'
        if len(lines):
            yield f'<path class="lines" d="{"".join(self._frame.paths(_thinned(lines)))}"/>'

    def _moves(self, changes: Changes) -> Iterator[str]:
        """A line from where each moved sensor was, a ring round each new one, a cross on each lost one."""
        before, after = [each.before for each in changes.moved], [each.after for each in changes.moved]
        was, now, put, lost = (
            self._frame.places([(each.x, each.y) for each in sensors[:MOST_DRAWN]])
            for sensors in (before, after, changes.put, changes.lost)
        )
        trails = "".join(f"M{x} {y}L{to_x} {to_y}" for (x, y), (to_x, to_y) in zip(was, now, strict=True))
        yield f'<path class="trail" d="{trails}"/>'
        for places, symbol in (
            (was, '<circle class="was" r="3"/>'),
            (put + now, '<circle class="new" r="10"/>'),
            (lost, f'<path class="lost" d="{CROSS}"/>'),
        ):
            yield from (f'<g transform="translate({x} {y})">{symbol}</g>' for x, y in places)

    def _labels(self) -> Iterator[str]:
        for zone, spot in self._scene.zone_labels():
            x, y = self._frame.points(spot)
            yield f'<g transform="translate({x} {y})"><text y="5">{escape(zone.id[:30])}</text></g>'


def _group(id: str, parts: Iterable[str], attributes: str = "") -> str:
    return f'<g id="{id}"{attributes}>{"".join(parts)}</g>'


def _thinned(shapes: Shapes) -> Shapes:
    """Simplified no more than it takes. Rings that shrink to nothing are dropped."""
    vertices = shapely.get_num_coordinates(shapes).sum()
    tolerance = shapely.length(shapes).sum() / max(1, vertices) / 8
    for _ in range(5):
        if shapely.get_num_coordinates(shapes).sum() > _MOST_VERTICES:
            thinner = shapely.simplify(shapes, tolerance := 2 * tolerance, preserve_topology=False)
            shapes = np.where(shapely.is_empty(thinner), shapes, thinner)
    return shapes
