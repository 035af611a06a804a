"""A deployment as GeoJSON features, whose `kind` is zone, blind, footprint or sensor."""

from collections.abc import Iterable, Iterator

import numpy as np
import shapely

from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.plan_map import PlanMap
from sensordeploy.geometry.outline import repaired
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema.records import Record, to_record

_DECIMALS = 9
"""Of a degree: a tenth of a millimetre."""


def feature_collection(deployment: Deployment) -> Record:
    """In longitude and latitude whatever the crs, as GeoJSON demands. A flat map stays in metres."""
    if not deployment.zones:
        return {"type": "FeatureCollection", "features": []}
    ground = PlanMap(deployment)
    zones = [_properties(to_record(zone)) for zone in deployment.zones]
    sensors = [_properties(to_record(sensor)) for sensor in ground.sensors]
    blind = [{"id": zone.id, "area": zone.area - zone.covered_area} for zone in deployment.zones]
    layers = {
        "zone": (ground.zone_map.shapes, zones),
        "footprint": (ground.footprints.shapes(), sensors),
        "blind": (ground.blind(), blind),
        "sensor": (shapely.points(ground.centres), sensors),
    }
    features = [each for kind, layer in layers.items() for each in _features(ground, kind, *layer)]
    return {"type": "FeatureCollection", "features": features}


def _features(ground: PlanMap, kind: str, shapes: Shapes, properties: Iterable[Record]) -> Iterator[Record]:
    mapped = shapely.transform(shapes, lambda points: np.round(ground.zone_map.to_degrees(points), _DECIMALS))
    flawed = ~shapely.is_valid(mapped)  # a sliver may fold over when it is rounded
    mapped[flawed] = repaired(mapped[flawed])
    for shape, own in zip(shapely.orient_polygons(mapped), properties, strict=True):
        if not shape.is_empty:
            yield {"type": "Feature", "properties": {"kind": kind} | own, "geometry": shape.__geo_interface__}


def _properties(record: Record) -> Record:
    """Flat, as an attribute table is."""
    record.pop("outline", None)
    return {key: "/".join(value) if isinstance(value, list) else value for key, value in record.items()}
