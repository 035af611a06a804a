"""After an exercise: what each sensor saw, and each zone's sensors together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from sensordeploy.detections.detection import PLACED, Detection
from sensordeploy.model.plan import Deployment


@dataclass(frozen=True, kw_only=True)
class Activity:
    """What one sensor saw, or the sensors of one zone."""

    id: str
    detections: int
    subjects: int
    """The number of different subjects."""
    first: str | None
    last: str | None


@dataclass(frozen=True, kw_only=True)
class SensorActivity(Activity):
    """What one sensor saw. Its zone is the last that it had, or None if the plans do not name the sensor."""

    zone: str | None


@dataclass(frozen=True, kw_only=True)
class ZoneActivity(Activity):
    """What one zone's sensors saw. A detection counts for the zone that its sensor had at the time."""

    sensors: int
    silent: int
    """The number of its sensors that never saw anything."""


@dataclass(frozen=True)
class DetectionSummary:
    """The activity under a deployment and its replans. Every sensor that was in use is listed."""

    deployments: Sequence[int]
    sensors: Sequence[SensorActivity]
    zones: Sequence[ZoneActivity]


@dataclass
class _Tally:
    detections: int = 0
    subjects: set[str] = field(default_factory=set)
    first: str | None = None
    last: str | None = None

    def add(self, detection: Detection) -> None:
        self.detections += 1
        self.subjects.add(detection.subject)
        self.first = min(self.first or detection.time, detection.time)
        self.last = max(self.last or detection.time, detection.time)

    def activity(self, id: str) -> Activity:
        return Activity(
            id=id, detections=self.detections, subjects=len(self.subjects), first=self.first, last=self.last
        )


def summarise(plans: Sequence[Deployment], detections: Iterable[Detection]) -> DetectionSummary:
    """Sum up the detections of plans that come oldest first. They need not all fit in memory."""
    posted = {
        (plan.id, sensor.id): sensor.zone for plan in plans for sensor in plan.sensors if sensor.assigned
    }
    by_sensor = defaultdict[str, _Tally](_Tally)
    by_zone = defaultdict[str | None, _Tally](_Tally)
    for detection in detections:
        if detection.event == PLACED:
            continue
        by_sensor[detection.sensor].add(detection)
        by_zone[posted.get((detection.deployment, detection.sensor))].add(detection)
    last_zone = {sensor: zone for (_, sensor), zone in posted.items()}
    sensors = [
        SensorActivity(**vars(by_sensor[name].activity(name)), zone=last_zone.get(name))
        for name in dict.fromkeys([*last_zone, *by_sensor])
    ]
    counts = Counter(each.zone for each in sensors)
    silent = Counter(each.zone for each in sensors if not each.detections)
    zones = [
        ZoneActivity(**vars(by_zone[name].activity(name)), sensors=counts[name], silent=silent[name])
        for name in dict.fromkeys(zone.id for plan in plans for zone in plan.zones)
    ]
    return DetectionSummary([plan.id or 0 for plan in plans], sensors, zones)
