"""Every plan of a tiny scenario, measured by means that share no code with the product.

The scenario has rectangles for zones, convex buildings, and points for sites. Its ground is a fine lattice of
points, so a share is good to about `ERROR`. Headings are tried in steps, and towards each zone. The plans
are witnesses of what can be reached, which no proof, bound or stated cause may contradict.
"""

import itertools
import math
from random import Random
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy import Obstacle, Scenario, Sensor, Site, Zone

ERROR = 0.03
_POINTS_ACROSS = 40
_HEADING_STEP = 30


class Witness(NamedTuple):
    """A plan that keeps the rules on places, whatever it costs."""

    shares: np.ndarray
    cost: float
    serves_every_zone: bool


def tiny_scenario(seed):
    """Return a scenario with up to three sensors and three sites, all of which reach some zone."""
    random = Random(seed)
    zones = [_zone(random, number) for number in range(random.randint(1, 3))]
    places = random.sample([(x, y) for x in (-3, 27, 57) for y in (-4, 24)], random.randint(1, 3))
    views = [random.choice([360, 90, 8]), 360, 360][: random.randint(1, 3)]
    sensors = [
        Sensor("VIDEO", radius, field_of_view=view, cost=random.choice([0, 1, 2, 3]))
        for view, radius in zip(views, [90, random.choice([20, 40]), 30], strict=False)
    ]
    shed = Obstacle(shapely.box(22, random.choice([-2, 8]), 25, 18).wkt)
    return Scenario(
        zones,
        sensors,
        sites=[Site(x=x, y=y) for x, y in places],
        obstacles=random.choice([[], [shed]]),
        goal=random.choice(["area", "cheapest", "fairest"]),
        target=random.choice([None, None, 0.4, 0.8]),
        budget=random.choice([None, None, 1, 3]),
        spacing=random.choice([0, 0, 35]),
        every_zone=random.random() < 0.3,
    )


def _zone(random, number):
    west = 30 * number
    south = random.choice([0, 5, 10])
    side = random.choice([2, 10, 20])
    return Zone(
        "VIDEO",
        x_min=west,
        y_min=south,
        x_max=west + side,
        y_max=south + side / 2,
        priority=random.choice([1, 1, 20]),
        target=random.choice([None, None, 0.7]),
        redundancy=random.choice([1, 1, 1, 2]),
    )


def witnesses(scenario):
    """Yield a plan for each way to put the sensors, or to leave some out."""
    points = np.array([_lattice(zone) for zone in scenario.zones])
    needed = np.array([[zone.redundancy] for zone in scenario.zones])
    in_sight = {site: _in_sight(scenario, site, points) for site in scenario.sites}
    options = [[None, *_ways(sensor, in_sight, points)] for sensor in scenario.sensors]
    for choice in itertools.product(*options):
        put = [way for way in choice if way]
        gaps = [abs(one.place - other.place) for one, other in itertools.combinations(put, 2)]
        if min(gaps, default=math.inf) < scenario.spacing:
            continue
        watchers = sum((way.sensed for way in put), np.zeros(points.shape, int))
        shares = (watchers >= needed).mean(axis=1)
        yield Witness(shares, sum(way.cost for way in put), _serves_every_zone(put, len(points)))


class _Way(NamedTuple):
    place: complex
    cost: float
    sensed: np.ndarray


def _lattice(zone):
    """Return points as complex numbers, staggered so that no edge of a shadow runs along a row of them."""
    count = _POINTS_ACROSS**2
    across = (np.arange(count) + 0.5) / count
    up = (np.arange(count) * (math.sqrt(5) - 1) / 2) % 1
    return (
        zone.x_min + across * (zone.x_max - zone.x_min) + 1j * (zone.y_min + up * (zone.y_max - zone.y_min))
    )


def _in_sight(scenario, site, points):
    ends = np.stack([points.real, points.imag], axis=-1)
    starts = np.broadcast_to([site.x, site.y], ends.shape)
    lines = shapely.linestrings(np.stack([starts, ends], axis=-2))
    buildings = shapely.union_all([shapely.from_wkt(each.outline) for each in scenario.obstacles])
    shapely.prepare(buildings)
    return ~shapely.intersects(buildings, lines)


def _ways(sensor, in_sight, points):
    for site, visible in in_sight.items():
        place = complex(site.x, site.y)
        offsets = points - place
        bearings = 90 - np.angle(offsets, deg=True)
        towards_zones = 90 - np.angle(offsets.mean(axis=1), deg=True)
        headings = [0] if sensor.field_of_view == 360 else [*range(0, 360, _HEADING_STEP), *towards_zones]
        for heading in headings:
            in_view = abs((bearings - heading + 180) % 360 - 180) <= sensor.field_of_view / 2
            sensed = visible & in_view & (abs(offsets) <= sensor.radius)
            if sensed.any():
                yield _Way(place, sensor.cost, sensed)


def _serves_every_zone(put, zone_count):
    return any(
        all(way.sensed[zone].mean() > ERROR for zone, way in enumerate(owners))
        for owners in itertools.permutations(put, zone_count)
    )
