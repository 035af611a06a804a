"""What a plot and the page both draw of a deployment, in metres, before either says how."""

from functools import cached_property

import numpy as np
import shapely

from sensordeploy.deployment.plan import Deployment, PlannedSensor, PlannedZone
from sensordeploy.deployment.plan_map import Box, PlanMap, places_of
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.views import palette
from sensordeploy.views.relief import Relief

_MARGIN = 0.04
_MOST_LABELS = 30
_MOST_AVOIDED = 500
"""Among more sensors than this, a label finds no clear spot anyway."""
_OPACITY = 0.25
"""Of one footprint. Where they lie deeper than `_USUAL_DEPTH`, each is fainter."""
_USUAL_DEPTH = 2
_LABEL_ROOM = np.array([0.12, 0.045])
"""The shares of the map's size that a label likes to have clear, to each side and above and below."""


class Scene:
    """The layers of the map. Without the scenario there is no relief, obstacle, site or keep-out area."""

    def __init__(self, deployment: Deployment, scenario: Scenario | None = None) -> None:
        self.deployment = deployment
        self.ground = ground = PlanMap(deployment, scenario)
        self._one_each = palette.has_own_colours(ground.sensors)
        own = zip((sensor.id for sensor in ground.sensors), palette.OWN, strict=False)
        self.colours = dict(own) if self._one_each else palette.colours(ground.sensors)
        """By what is enabled, or else by sensor, in the order for a legend."""
        elevation, box = scenario and scenario.elevation, _padded(ground.extent(), _MARGIN)
        self.relief = Relief(elevation, ground.zone_map, box) if elevation else None
        self.box = left, bottom, right, top = self._cropped(box)
        self.size = max(right - left, top - bottom)
        self.obstacles = self._in_view(ground.zone_map.obstacles)
        sites, site_width = (scenario.sites, scenario.site_width) if scenario else ((), None)
        self.sites = self._in_view(ground.zone_map.site_shapes(sites, site_width))
        self.keep_out = self._in_view(ground.zone_map.shapes_of(scenario.keep_out if scenario else ()))
        idle = [sensor for sensor in deployment.sensors if sensor.x is not None and not sensor.assigned]
        self.sensors = ground.sensors + idle
        """All that have a place: those in use, then those that stand unused."""
        self.places = np.vstack([ground.centres, places_of(idle, ground.zone_map)])

    def ink(self, sensor: PlannedSensor) -> str:
        """Its colour."""
        if not sensor.assigned:
            return "#ffffff"
        return self.colours[sensor.id if self._one_each else palette.label(sensor)]

    @property
    def site_points(self) -> Floats:
        """The sites that are points."""
        return np.asarray(shapely.get_coordinates(self.sites[shapely.get_dimensions(self.sites) == 0]))

    @property
    def site_lines(self) -> Shapes:
        """The sites that are lines, and the edges of those that are areas."""
        dimensions = shapely.get_dimensions(self.sites)
        return np.append(self.sites[dimensions == 1], shapely.boundary(self.sites[dimensions == 2]))

    @cached_property
    def gaps(self) -> dict[str, Shapes]:
        """By name, to be painted in this order: where there are too few sensors, and where there are none."""
        if not self.ground.needs_several:
            return {"blind": self.ground.blind()}
        return {"too few sensors": self.ground.blind(), "blind": self.ground.unsensed()}

    @cached_property
    def opacity(self) -> float:
        """Of a footprint's fill."""
        footprints = self.ground.footprints
        xs, ys = np.linspace(self.box[:2], self.box[2:], 30).T
        _, points = footprints.sensing(np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2))
        depth = len(points) / max(1, len(np.unique(points)))
        return max(0.03, float(1 - (1 - _OPACITY) ** (_USUAL_DEPTH / max(depth, _USUAL_DEPTH))))

    def zone_labels(self) -> list[tuple[PlannedZone, Floats]]:
        """A spot in each zone, clear of sensors and other labels if it can be.

        Many zones get none, and neither does a lone one that was given no name.
        """
        if len(self.ground.zones) > _MOST_LABELS or [zone.id for zone in self.ground.zones] == ["0"]:
            return []
        taken, spots = self.places[:_MOST_AVOIDED], {}
        for position in self.ground.zone_map.areas.argsort().tolist():
            spots[position] = self._clear_spot(self.ground.zone_map.outlines[position], taken)
            taken = np.vstack([taken, spots[position]])
        return [(zone, spots[position]) for position, zone in enumerate(self.ground.zones)]

    def _clear_spot(self, shape: shapely.Geometry, taken: Floats) -> Floats:
        middle = shapely.get_coordinates(shape.point_on_surface())
        xs, ys = np.linspace(shape.bounds[:2], shape.bounds[2:], 23)[3:-3].T
        spots = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
        spots = np.vstack([middle, spots[shapely.contains_xy(shape, spots)]])
        gaps = (spots[:, None] - taken) / (_LABEL_ROOM * self.size)
        clearance = np.linalg.norm(gaps, axis=-1).min(axis=1, initial=1)
        return np.asarray(spots[(clearance - np.hypot(*(spots - middle).T) / self.size).argmax()])

    def _cropped(self, box: Box) -> Box:
        """To the relief, if there is one, as far as the zones and sensors allow."""
        if not self.relief:
            return box
        boxes = np.array([self.relief.box, _padded(self.ground.extent(room=0), _MARGIN / 2)])
        return (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())

    def _in_view(self, shapes: Shapes) -> Shapes:
        return np.asarray(shapes[shapely.intersects(shapely.box(*self.box), shapes)])


def _padded(box: Box, share: float) -> Box:
    left, bottom, right, top = box
    margin = share * max(right - left, top - bottom)
    return left - margin, bottom - margin, right + margin, top + margin
