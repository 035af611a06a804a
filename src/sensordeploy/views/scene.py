"""What a plot and the page both draw of a deployment, in metres. Each of them decides how to draw it."""

from functools import cached_property
from os import PathLike

import numpy as np
import shapely

from sensordeploy.ground.orders import Orders
from sensordeploy.ground.plan_map import Box, PlanMap, places_of
from sensordeploy.model.kinds import MOST_KINDS, SensorKind, kinds_of
from sensordeploy.model.plan import Deployment, PlannedSensor, PlannedZone
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.views import palette
from sensordeploy.views.lattice import lattice
from sensordeploy.views.relief import Relief

_MARGIN = 0.04
_MOST_LABELS = 30
_MOST_AVOIDED = 500
"""Among more sensors than this, a label finds no clear spot anyway."""
_OPACITY = 0.25
"""The opacity of one footprint. Where footprints overlap deeper than `_USUAL_DEPTH`, each is fainter."""
_LEAST_OPACITY = 0.03
_USUAL_DEPTH = 2
_LABEL_ROOM = np.array([0.12, 0.045])
"""The shares of the map's size that a label likes to have clear, to each side and above and below."""


class Scene:
    """The layers of the map. Without the scenario there is no relief, obstacle, site or keep-out area.

    The map grows to show the footprints by up to `room` times the size of the zones.
    """

    def __init__(
        self,
        deployment: Deployment,
        scenario: Scenario | None = None,
        backdrop: str | PathLike[str] | None = None,
        *,
        room: float = 0.25,
        orders: Orders | None = None,
    ) -> None:
        self.orders = orders
        """The teams' orders, if their routes are to be drawn."""
        self.deployment = deployment
        self.scenario = scenario
        self.ground = PlanMap(deployment, scenario)
        zone_map = self.ground.zone_map
        in_use = self.ground.sensors
        self.backdrop = None
        if backdrop is not None:
            from sensordeploy.files.backdrop import Backdrop

            self.backdrop = Backdrop(backdrop, zone_map)

        self._has_own_colours = palette.has_own_colours(in_use)
        self.colours = _own_colours(in_use) if self._has_own_colours else palette.colours(in_use)
        """The colour of each set of enabled capabilities, or else of each sensor, in the legend's order."""

        box = _padded(self._extent(room), _MARGIN)
        elevation = scenario.elevation if scenario else None
        self.relief = Relief(elevation, zone_map, box) if elevation else None
        self.box = self._cropped(box)
        left, bottom, right, top = self.box
        self.size = max(right - left, top - bottom)

        sites = scenario.sites if scenario else ()
        site_width = scenario.site_width if scenario else None
        self.obstacles = self._in_view(zone_map.obstacles)
        self.sites = self._in_view(zone_map.site_shapes(sites, site_width))
        self.keep_out = self._in_view(zone_map.shapes_of(scenario.keep_out if scenario else ()))

        idle = [sensor for sensor in deployment.sensors if sensor.x is not None and not sensor.assigned]
        self.sensors = in_use + idle
        """The sensors that have a place: those in use, and then those that stand unused."""
        self.places = np.vstack([self.ground.centres, places_of(idle, zone_map)])

    def ink(self, sensor: PlannedSensor) -> str:
        """Return the sensor's colour, which is white if it is unused."""
        if not sensor.assigned:
            return "#ffffff"
        return self.colours[sensor.id if self._has_own_colours else palette.label(sensor)]

    @cached_property
    def kinds(self) -> list[SensorKind]:
        """The new sensors by kind. Too many kinds to tell apart count as one."""
        shown = {sensor.id for sensor in self.sensors if not sensor.standing}
        kinds = [
            SensorKind(name, members)
            for name, stock in kinds_of(self.deployment.sensors)
            if (members := [sensor for sensor in stock if sensor.id in shown])
        ]
        if len(kinds) <= MOST_KINDS:
            return kinds
        return [SensorKind("sensor", [sensor for kind in kinds for sensor in kind.sensors])]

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
    def under_surface(self) -> Shapes:
        """The ground that trees and roofs take out of the zones."""
        zone_map = self.ground.zone_map
        if not zone_map.area_under_surface:
            return np.empty(0, dtype=object)
        shapes = shapely.difference(zone_map.outside_obstacles, zone_map.shapes)
        return np.asarray(shapes[shapely.area(shapes) > 0])

    @cached_property
    def gaps(self) -> dict[str, Shapes]:
        """The ground with too few sensors and the ground with none, by name, in painting order."""
        if not self.ground.needs_several:
            return {"blind": self.ground.blind()}
        return {"too few sensors": self.ground.blind(), "blind": self.ground.unsensed()}

    @cached_property
    def opacity(self) -> float:
        """The opacity of a footprint's fill, chosen so that a usual pile of them stays see-through."""
        samples = lattice(*np.linspace(self.box[:2], self.box[2:], 30).T)
        _, sensed = self.ground.footprints.sensing(samples)  # A point occurs once for each of its sensors.
        mean_depth = len(sensed) / max(1, len(np.unique(sensed)))
        transparency = (1 - _OPACITY) ** (_USUAL_DEPTH / max(mean_depth, _USUAL_DEPTH))
        return max(_LEAST_OPACITY, float(1 - transparency))

    def zone_labels(self) -> list[tuple[PlannedZone, Floats]]:
        """Choose a spot for each zone's label, clear of sensors and other labels where possible.

        Small zones choose first, since they have least room. There are no labels if the zones are many, or if
        there is only one and it was given no name.
        """
        zones = self.ground.zones
        zone_map = self.ground.zone_map
        if len(zones) > _MOST_LABELS or [zone.id for zone in zones] == ["0"]:
            return []
        taken = self.places[:_MOST_AVOIDED]
        spots = {}
        smaller = shapely.Polygon()
        for index in zone_map.areas.argsort().tolist():
            shape = zone_map.shapes[index]
            own_ground = shape.difference(smaller)
            spots[index] = self._clear_spot(own_ground if own_ground.area else shape, taken)
            smaller = smaller.union(zone_map.outlines[index].buffer(_LABEL_ROOM[1] * self.size, quad_segs=2))
            taken = np.vstack([taken, spots[index]])
        return [(zone, spots[index]) for index, zone in enumerate(zones)]

    def _clear_spot(self, shape: shapely.Geometry, taken: Floats) -> Floats:
        """Find the spot in the shape that best combines room around it with nearness to the middle."""
        middle = shapely.get_coordinates(shape.point_on_surface())
        xs, ys = np.linspace(shape.bounds[:2], shape.bounds[2:], 23)[3:-3].T  # The rim is left out.
        spots = lattice(xs, ys)
        spots = np.vstack([middle, spots[shapely.contains_xy(shape, spots)]])
        offsets = (spots[:, None] - taken) / (_LABEL_ROOM * self.size)
        clearance = np.linalg.norm(offsets, axis=-1).min(axis=1, initial=1)
        off_centre = np.hypot(*(spots - middle).T) / self.size
        return np.asarray(spots[(clearance - off_centre).argmax()])

    def _extent(self, room: float) -> Box:
        """Return a box round the plan, and round any routes."""
        lines = [team.points for team in self.orders.teams] if self.orders else []
        corners = np.vstack([np.reshape(self.ground.extent(room), (2, 2)), *lines])
        return (*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist())

    def _cropped(self, box: Box) -> Box:
        """Crop the box to the relief, if there is one, as far as the zones and sensors allow."""
        if not self.relief:
            return box
        boxes = np.array([self.relief.box, _padded(self._extent(room=0), _MARGIN / 2)])
        return (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())

    def _in_view(self, shapes: Shapes) -> Shapes:
        return np.asarray(shapes[shapely.intersects(shapely.box(*self.box), shapes)])


def _own_colours(sensors: list[PlannedSensor]) -> dict[str, str]:
    return {sensor.id: colour for sensor, colour in zip(sensors, palette.OWN, strict=False)}


def _padded(box: Box, share: float) -> Box:
    left, bottom, right, top = box
    margin = share * max(right - left, top - bottom)
    return left - margin, bottom - margin, right + margin, top + margin
