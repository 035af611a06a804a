"""Where the sensors and missions of an allocation stand, for those who draw it."""

from collections.abc import Iterator, Sequence

import numpy as np

from sensordeploy.deployment.plan import Deployment
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.posing import on_deployment
from sensordeploy.missions.tasking import DeployedSensor, Mission, Tasking
from sensordeploy.schema.records import Record, to_record

Places = dict[str, list[float]]
"""x and y by id. What has no position is left out."""


class Sites:
    def __init__(self, tasking: Tasking, deployment: Deployment | None) -> None:
        """`deployment` is the one whose sensors were shared out, if any."""
        metric = on_deployment(tasking, deployment) if deployment else tasking
        self._deployment = deployment
        self.sensors = _places(metric.sensors)
        """In metres, as are the missions."""
        self.missions = _places(metric.missions)

    def feature_collection(self, allocation: Allocation) -> Record:
        """GeoJSON, whose features' `kind` is mission, sensor or assignment. A flat map stays in metres."""
        features = [
            {"type": "Feature", "properties": {"kind": kind} | properties, "geometry": _geometry(points)}
            for kind, properties, points in self._features(allocation)
        ]
        return {"type": "FeatureCollection", "features": features}

    def _features(self, allocation: Allocation) -> Iterator[tuple[str, Record, list[list[float] | None]]]:
        sensors, missions = self._in_degrees()
        for mission in allocation.missions:
            yield "mission", to_record(mission), [missions.get(mission.id)]
        for each in allocation.assignments:
            yield "sensor", {"id": each.sensor, "mission": each.mission}, [sensors.get(each.sensor)]
            yield "assignment", to_record(each), [sensors.get(each.sensor), missions.get(each.mission)]
        for name in allocation.idle:
            yield "sensor", {"id": name}, [sensors.get(name)]

    def _in_degrees(self) -> tuple[Places, Places]:
        """The sensors and the missions."""
        if not (self._deployment and self._deployment.crs):
            return self.sensors, self.missions

        from sensordeploy.deployment.zone_map import ZoneMap

        zone_map = ZoneMap(self._deployment.zones, self._deployment.crs)

        def converted(places: Places) -> Places:
            degrees = zone_map.to_degrees(np.reshape(list(places.values()), (-1, 2)))
            return dict(zip(places, degrees.round(9).tolist(), strict=True))

        return converted(self.sensors), converted(self.missions)


def _places(entries: Sequence[Mission | DeployedSensor]) -> Places:
    return {str(each.id): [each.x, each.y] for each in entries if each.x is not None and each.y is not None}


def _geometry(points: list[list[float] | None]) -> Record | None:
    if None in points:
        return None
    if len(points) == 1:
        return {"type": "Point", "coordinates": points[0]}
    return {"type": "LineString", "coordinates": points}
