"""A deployment drawn to scale in SVG. Each shape carries its details in a <title>."""

from collections.abc import Iterator
from html import escape

import shapely

from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.deployment.plan_map import PlanMap
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema import limits
from sensordeploy.schema.wording import figure, percent
from sensordeploy.views import captions, palette
from sensordeploy.views.scale import scale_bar

MOST_DISCS = limits.COVER_SENSORS
_SIZE = 1000
_MARGIN = 30
_MOST_LABELS = 30
_MOST_FOR_BLIND = 2000


class MapSvg:
    def __init__(self, deployment: Deployment) -> None:
        self._crs = deployment.crs
        self._ground = PlanMap(deployment)
        self.colours = palette.colours(self._ground.sensors)
        self.shows_blind = len(self._ground.sensors) <= _MOST_FOR_BLIND
        self._left, bottom, right, self._top = self._ground.extent()
        self._zoom = _SIZE / max(right - self._left, self._top - bottom)
        self._width, self._height = (right - self._left) * self._zoom, (self._top - bottom) * self._zoom

    def markup(self) -> str:
        width, height = max(self._width, _SIZE / 3) + 2 * _MARGIN, self._height + 3 * _MARGIN
        box = f"{-_MARGIN} {-_MARGIN} {width:.0f} {height:.0f}"
        parts = [*self._zones(), *self._blind(), *self._discs(), *self._labels(), self._scale()]
        return f'<svg id="map" role="img" aria-label="The deployment" viewBox="{box}">{"".join(parts)}</svg>'

    def _zones(self) -> Iterator[str]:
        for zone, shape in zip(self._ground.zones, self._ground.zone_map.shapes, strict=True):
            covered = percent(zone.covered_area, zone.area)
            details = f"Zone {zone.id}\nneeds {'/'.join(zone.needs)}\n{covered} covered"
            yield f'<path class="zone" d="{self._path(shape)}"><title>{escape(details)}</title></path>'

    def _blind(self) -> Iterator[str]:
        for shape in self._ground.blind() if self.shows_blind else ():
            yield f'<path class="blind" fill="{palette.BLIND}" d="{self._path(shape)}"/>'

    def _discs(self) -> Iterator[str]:
        """Largest first, so that none hides a smaller one from the pointer."""
        ground = self._ground
        places = self._on_page(ground.centres).tolist()
        for number in (-ground.radii).argsort(kind="stable")[:MOST_DISCS].tolist():
            sensor, (x, y) = ground.sensors[number], places[number]
            ink = self.colours[palette.label(sensor)]
            yield (
                f'<circle class="sensor" cx="{x:.2f}" cy="{y:.2f}" r="{sensor.radius * self._zoom:.4g}" '
                f'fill="{ink}" stroke="{ink}"><title>{escape(self._details(sensor))}</title></circle>'
            )
            if self.shows_blind:
                yield f'<circle class="centre" cx="{x:.2f}" cy="{y:.2f}" r="1.5" fill="{ink}"/>'

    def _details(self, sensor: PlannedSensor) -> str:
        x, y = (captions.coordinate(each, self._crs) for each in (sensor.x, sensor.y))
        return (
            f"Sensor {sensor.id}\nzone {sensor.zone}\nat {x}, {y}\nradius {figure(sensor.radius)} m\n"
            f"has {'/'.join(sensor.capabilities)}\nenabled {palette.label(sensor)}"
        )

    def _labels(self) -> Iterator[str]:
        if len(self._ground.zones) <= _MOST_LABELS:
            spots = shapely.get_coordinates(shapely.point_on_surface(self._ground.zone_map.shapes))
            for zone, (x, y) in zip(self._ground.zones, self._on_page(spots), strict=True):
                yield f'<text class="label" x="{x:.1f}" y="{y - 8:.1f}">{escape(zone.id[:30])}</text>'

    def _scale(self) -> str:
        metres, text = scale_bar(_SIZE / self._zoom)
        y, length = self._height + _MARGIN * 1.3, metres * self._zoom
        return (
            f'<path class="scale" d="M0 {y - 6:.1f}v6h{length:.2f}v-6"/>'
            f'<text x="{length + 8:.1f}" y="{y:.1f}">{text}</text>'
        )

    def _path(self, shape: shapely.Geometry) -> str:
        rings = shapely.get_rings(shapely.get_parts(shapely.simplify(shape, 0.1 / self._zoom)))
        points = (self._on_page(shapely.get_coordinates(ring)).tolist() for ring in rings)
        return "".join("M" + " ".join(f"{x:.2f},{y:.2f}" for x, y in ring) + "Z" for ring in points if ring)

    def _on_page(self, points: Floats) -> Floats:
        return (points - (self._left, self._top)) * (self._zoom, -self._zoom)
