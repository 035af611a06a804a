"""A tasking's sensors and missions on a map in true metres, whatever system they were given in."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely

from sensordeploy.geometry.angles import wrapped
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.outline import repaired
from sensordeploy.ground.plan_map import footprints_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.missions.tasking import DeployedSensor, Mission, Tasking
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.schema.errors import InputError, located

if TYPE_CHECKING:
    from sensordeploy.geometry.projection import Projection

UNDERFOOT = 0.001
"""A mission within so many metres of a sensor has no bearing from it, and is always sensed."""

Places = dict[str, list[float]]
"""The x and y of each id. An entry that has no position is left out."""


class TaskingMap:
    """Holds `sensor_at`, `mission_at` and the sensors' `footprints`, all in metres.

    `deployment` is used only if the tasking has neither sensors nor offers.
    """

    def __init__(self, tasking: Tasking, deployment: Deployment | None = None) -> None:
        self.deployment = deployment if tasking.uses_deployment else None
        self.tasking = tasking
        """The tasking, with the deployment's sensors if they are the ones to share."""
        self._projection: Projection | None = None
        self._zone_map: ZoneMap | None = None
        if self.deployment:
            self._lay_on(self.deployment)
        else:
            self._lay_out_own()

    def in_view(self, sensors: Ints, missions: Ints) -> Flags:
        """Tell whether each sensor's footprint holds its mission, which is known to be within its radius."""
        east, north = (self.mission_at[missions] - self.sensor_at[sensors]).T
        half_view = np.array([sensor.field_of_view / 2 for sensor in self.tasking.sensors])[sensors]
        off_axis = np.abs(wrapped(np.degrees(np.arctan2(east, north)) - self.headings[sensors]))
        behind = self.footprints.is_disc[sensors] & (off_axis > half_view + 1e-7)
        seen = ~behind & self.footprints.within_outline(sensors, self.mission_at[missions])
        return np.asarray(seen | (np.hypot(east, north) < UNDERFOOT))

    @cached_property
    def headings(self) -> Floats:
        """The headings in degrees from the map's +y, which is north only at its centre, or NaN."""
        headings = np.array([sensor.heading for sensor in self.tasking.sensors], dtype=np.float64)
        aimed = np.flatnonzero(~np.isnan(headings + self.sensor_at[:, 0]))
        projection = self._projection or self._zone_map
        if projection and len(aimed):
            headings[aimed] -= projection.true_bearings(self.sensor_at[aimed])
        return headings

    def places(self, *, degrees: bool = False) -> tuple[Places, Places]:
        """Return the sensors' and the missions' places: in metres, or in `degrees` if there is a crs."""

        def by_id(entries: Sequence[Mission | DeployedSensor], metres: Floats) -> Places:
            known = metres[~np.isnan(metres[:, 0])]
            if degrees and (self._projection or self._zone_map):
                known = self._degrees(known).round(9)
            names = (str(entry.id) for entry in entries if entry.x is not None)
            return dict(zip(names, known.tolist(), strict=True))

        return by_id(self.tasking.sensors, self.sensor_at), by_id(self.tasking.missions, self.mission_at)

    def _lay_on(self, deployment: Deployment) -> None:
        crs = self.tasking.crs or deployment.crs
        if crs and not deployment.crs:
            raise InputError(
                f"crs is {crs}, but the deployment is on a flat map; "
                "expected missions in its metres and no crs, or sensors of their own"
            )
        planned = [sensor for sensor in deployment.sensors if sensor.x is not None]
        if deployment.radio:  # only the assigned sensors report
            planned = [sensor for sensor in planned if sensor.assigned]
        zone_map = ZoneMap(deployment.zones, deployment.crs)
        self._zone_map = zone_map if crs else None
        self.tasking = replace(self.tasking, sensors=tuple(map(_deployed, planned)))
        self.footprints = footprints_of(planned, zone_map)
        self.sensor_at = self.footprints.centres
        given = _positions(self.tasking.missions)
        with located("missions" if self.tasking.crs else f"missions, in the deployment's {crs}"):
            self.mission_at = zone_map.to_metres(_converted(given, crs, deployment.crs))

    def _lay_out_own(self) -> None:
        tasking = self.tasking
        self.sensor_at, self.mission_at = _positions(tasking.sensors), _positions(tasking.missions)
        outlines = shapely.from_wkt(np.array([each.footprint for each in tasking.sensors], dtype=object))
        if tasking.crs and (projection := _centred(tasking.crs, self.sensor_at, self.mission_at)):
            self._projection = projection
            for field, places in ("sensors", self.sensor_at), ("missions", self.mission_at):
                known = ~np.isnan(places[:, 0])
                with located(field):
                    places[known] = projection.to_metres(places[known])
            with located("footprints"):
                outlines = shapely.transform(shapely.force_2d(outlines), projection.to_metres)
        flawed = ~shapely.is_valid(outlines) & ~shapely.is_missing(outlines)
        outlines[flawed] = repaired(outlines[flawed])
        radii = np.array([sensor.radius or tasking.range for sensor in tasking.sensors], dtype=np.float64)
        self.footprints = Footprints(self.sensor_at, radii, outlines)

    def _degrees(self, metres: Floats) -> Floats:
        """Convert to longitude and latitude. A flat map stays in metres."""
        if self._projection:
            return self._projection.to_degrees(self._projection.from_metres(metres))
        return self._zone_map.to_degrees(metres) if self._zone_map else metres


def _deployed(sensor: PlannedSensor) -> DeployedSensor:
    """Convert a planned sensor. Its footprint stays behind, so that the text is not parsed twice."""
    return DeployedSensor(
        id=sensor.id,
        x=sensor.x,
        y=sensor.y,
        radius=sensor.radius,
        capabilities=sensor.capabilities,
        field_of_view=sensor.field_of_view or 360,
        heading=sensor.heading,
        cost=1 if sensor.cost is None else sensor.cost,
    )


def _positions(entries: Sequence[Mission | DeployedSensor]) -> Floats:
    """Return each entry's x and y, or NaN where it has none."""
    return np.array([(entry.x, entry.y) for entry in entries], dtype=np.float64).reshape(-1, 2)


def _converted(points: Floats, source: str | None, target: str | None) -> Floats:
    if not (source and target and len(points)) or source == target:
        return points

    from sensordeploy.geometry.projection import Projection
    from sensordeploy.geometry.transformer import Transformer

    degrees = Projection(source, points).to_degrees(points)
    return Transformer(LONGITUDE_LATITUDE, target).forward(degrees)


def _centred(crs: str, sensor_at: Floats, mission_at: Floats) -> "Projection | None":
    """Make a projection round the sensors. Only distances from them matter, so missions may lie far off."""
    from sensordeploy.geometry.projection import REACH, Projection

    for field, places in ("sensors", sensor_at), ("missions", mission_at):
        if len(known := places[~np.isnan(places[:, 0])]):
            with located(field):
                projection = Projection(crs, known)
            reach = np.hypot(*projection.to_metres(known).T).max()
            if field == "sensors" and reach > REACH:
                raise InputError(
                    f"the sensors' extent is too wide for one projection: they reach {reach / 1000:,.0f} km "
                    f"from their centre, and the limit is {REACH // 1000} km; check crs, or assign in parts"
                )
            return projection
    return None
