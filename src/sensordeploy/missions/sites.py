"""Where the sensors and missions of an allocation stand, for those who draw it."""

from collections.abc import Iterator

from sensordeploy.deployment.plan import Deployment
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import TaskingMap
from sensordeploy.schema.records import Record, to_record


class Sites:
    def __init__(self, tasking: Tasking, deployment: Deployment | None) -> None:
        """`deployment` is the one whose sensors were shared out, if any."""
        self.tasking, self.deployment = tasking, deployment

    def feature_collection(self, allocation: Allocation) -> Record:
        """GeoJSON, whose features' `kind` is mission, sensor or assignment. A flat map stays in metres."""
        features = [
            {"type": "Feature", "properties": {"kind": kind} | properties, "geometry": _geometry(points)}
            for kind, properties, points in self._features(allocation)
        ]
        return {"type": "FeatureCollection", "features": features}

    def _features(self, allocation: Allocation) -> Iterator[tuple[str, Record, list[list[float] | None]]]:
        sensors, missions = TaskingMap(self.tasking, self.deployment).places(degrees=True)
        for mission in allocation.missions:
            yield "mission", to_record(mission), [missions.get(mission.id)]
        for each in allocation.assignments:
            yield "sensor", {"id": each.sensor, "mission": each.mission}, [sensors.get(each.sensor)]
            yield "assignment", to_record(each), [sensors.get(each.sensor), missions.get(each.mission)]
        for name in allocation.idle:
            yield "sensor", {"id": name}, [sensors.get(name)]


def _geometry(points: list[list[float] | None]) -> Record | None:
    if None in points:
        return None
    if len(points) == 1:
        return {"type": "Point", "coordinates": points[0]}
    return {"type": "LineString", "coordinates": points}
