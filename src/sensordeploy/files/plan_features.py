"""A deployment as map features, whose `kind` is zone, footprint, blind or sensor."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.files.spreadsheet import flat_record
from sensordeploy.geometry.antimeridian import cut_at_antimeridian
from sensordeploy.geometry.outline import repaired
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema.records import Record

_DECIMALS = 9
"""The decimals of a degree that are written, which resolve a tenth of a millimetre."""


class Feature(NamedTuple):
    """A shape of a plan, in longitude and latitude whatever the crs. A flat map stays in metres."""

    kind: str
    properties: Record
    shape: shapely.Geometry


def plan_features(deployment: Deployment, scenario: Scenario | None) -> Iterator[Feature]:
    """Yield a plan's features kind by kind, in the order of drawing."""
    if not deployment.zones:
        return
    plan_map = PlanMap(deployment, scenario)
    blind = ({"id": zone.id, "area": zone.area - zone.covered_area} for zone in deployment.zones)
    yield from _features(plan_map, "zone", plan_map.zone_map.outlines, map(flat_record, deployment.zones))
    yield from _features(
        plan_map, "footprint", plan_map.footprints.shapes(), map(_properties, plan_map.sensors)
    )
    yield from _features(plan_map, "blind", plan_map.blind(), blind)
    yield from sensor_features(deployment)


def sensor_features(deployment: Deployment) -> Iterator[Feature]:
    """Yield a point for every sensor that has a position, in use or not."""
    sensors = [sensor for sensor in deployment.sensors if sensor.x is not None]
    points = shapely.points(np.array(_places(sensors, deployment.crs), dtype=float).reshape(-1, 2))
    for sensor, point in zip(sensors, points, strict=True):
        yield Feature("sensor", _properties(sensor), point)


def feature_collection(deployment: Deployment, scenario: Scenario | None = None) -> Record:
    """Return a plan as GeoJSON.

    Two members of our own let it be read back whole: the `spare` sensors, and the `units` of a flat map.
    """
    features = [
        {"type": "Feature", "properties": {"kind": kind} | properties, "geometry": shape.__geo_interface__}
        for kind, properties, shape in plan_features(deployment, scenario)
    ]
    spare = [_properties(sensor) for sensor in deployment.sensors if sensor.x is None]
    collection: Record = {"type": "FeatureCollection", "features": features}
    if not deployment.crs:
        collection["units"] = "metres"
    if spare:
        collection["spare"] = spare
    return collection


def details(properties: Record) -> Record:
    """Return the properties other than a feature's name and position."""
    return {key: value for key, value in properties.items() if key not in ("id", "x", "y")}


def summary(properties: Record) -> str:
    """Describe a feature in one line, for somebody in the field."""
    shown = {key: value for key, value in details(properties).items() if key not in ("assigned", "clipped")}
    return "; ".join(
        f"{key} {value:.7g}" if type(value) is float else f"{key} {value}" for key, value in shown.items()
    )


def _properties(sensor: PlannedSensor) -> Record:
    """Return a sensor's fields. Its own kind is `sensorKind`, since `kind` is that of the feature."""
    return {"sensorKind" if key == "kind" else key: value for key, value in flat_record(sensor).items()}


def _places(sensors: list[PlannedSensor], crs: str | None) -> object:
    places = [(sensor.x, sensor.y) for sensor in sensors]
    if crs is None:
        return places
    from sensordeploy.geometry.conversion import in_degrees

    return in_degrees(places, crs)


def _features(
    plan_map: PlanMap, kind: str, shapes: Shapes, properties: Iterable[Record]
) -> Iterator[Feature]:
    mapped = shapely.transform(
        shapes, lambda points: np.round(plan_map.zone_map.to_degrees(points), _DECIMALS)
    )
    if plan_map.zone_map.crs:
        mapped = cut_at_antimeridian(mapped)
    flawed = ~shapely.is_valid(mapped)  # a sliver may fold over when it is rounded
    mapped[flawed] = repaired(mapped[flawed])
    for shape, record in zip(shapely.orient_polygons(mapped), properties, strict=True):
        if not shape.is_empty:
            yield Feature(kind, record, shape)
