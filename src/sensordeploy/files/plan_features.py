"""A deployment as map features, whose `kind` is zone, footprint, blind, link, sensor, relay or base."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.files.spreadsheet import flat_record, link_record
from sensordeploy.geometry.antimeridian import cut_at_antimeridian
from sensordeploy.geometry.outline import repaired
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.model.links import graded_links, placed_relays
from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.model.radio import Base
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Shapes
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
    yield from _link_features(deployment)
    yield from station_features(deployment)


def station_features(deployment: Deployment) -> Iterator[Feature]:
    """Yield a point for every sensor, relay and base that has a position, in use or not."""
    kinds: dict[str, Sequence[PlannedSensor | PlannedRelay | Base]] = {
        "sensor": [sensor for sensor in deployment.sensors if sensor.x is not None],
        "relay": placed_relays(deployment),
        "base": deployment.bases,
    }
    for kind, stations in kinds.items():
        points = shapely.points(_places([(station.x, station.y) for station in stations], deployment.crs))
        for station, point in zip(stations, points, strict=True):
            yield Feature(kind, _properties(station, kind), point)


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


def _properties(station: PlannedSensor | PlannedRelay | Base, kind: str = "sensor") -> Record:
    """Return a station's fields. Its own kind is `sensorKind` or `relayKind`, apart from the feature's."""
    return {f"{kind}Kind" if key == "kind" else key: value for key, value in flat_record(station).items()}


def _places(positions: list[tuple[float | None, float | None]], crs: str | None) -> Floats:
    if crs is None or not positions:
        return np.array(positions, dtype=float).reshape(-1, 2)
    from sensordeploy.geometry.conversion import in_degrees

    return np.array(in_degrees(positions, crs), dtype=float)


def _link_features(deployment: Deployment) -> Iterator[Feature]:
    """Yield a line from each sender to its receiver. One across the antimeridian runs on beyond 180°."""
    links = graded_links(deployment)
    ends = _places([end for link in links for end in link.ends], deployment.crs).reshape(-1, 2, 2)
    if deployment.crs:
        ends[..., 0] = np.unwrap(ends[..., 0], period=360)
    for link, line in zip(links, ends, strict=True):
        yield Feature("link", {"id": link.name} | link_record(link), shapely.LineString(line))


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
