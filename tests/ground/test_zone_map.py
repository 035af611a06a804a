"""Real coordinates, checked against geodesics on the ellipsoid."""

import math

import pyproj
import pytest
import shapely

from sensordeploy import InputError, Scenario, Sensor, Zone, deploy
from sensordeploy.files.scenarios import read_scenario
from tests.scenarios import box, placed

EARTH = pyproj.Geod(ellps="WGS84")


@pytest.mark.parametrize(
    ("crs", "longitude", "latitude"),
    [
        ("EPSG:4326", 11.88, 45.4),
        ("EPSG:4326", 179.995, -16.8),
        ("EPSG:4326", 15, 88),
        ("EPSG:3857", 18.95, 69.65),
        ("EPSG:2263", -73.97, 40.78),
        ("EPSG:31467", 9.2, 48.8),
    ],
)
def test_metres_are_true_and_answers_come_in_the_callers_system(crs, longitude, latitude):
    project = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    ground = shapely.box(longitude, latitude, longitude + 0.01, latitude + 0.01)
    outline = shapely.Polygon([project(*corner) for corner in ground.exterior.coords])
    mast = outline.centroid
    sensors = [Sensor("A", 5, x=mast.x, y=mast.y), Sensor("A", 5)]
    plan = deploy(Scenario([Zone("A", outline=outline.wkt)], sensors, crs=crs))
    assert plan.zone_area == pytest.approx(abs(EARTH.geometry_area_perimeter(ground)[0]), rel=1e-4)
    assert plan.covered_area == pytest.approx(2 * math.pi * 25)
    assert (plan.crs, plan.sensors[0].x, plan.sensors[0].y) == (crs, mast.x, mast.y)
    assert outline.contains(shapely.Point(plan.sensors[1].x, plan.sensors[1].y))


def test_zones_on_both_sides_of_the_antimeridian_are_neighbours():
    zones = [box("A", 179.999, width=0.001), box("A", -180, width=0.001)]
    plan = deploy(Scenario(zones, [Sensor("A", 250), Sensor("A", 1)], crs="EPSG:4326"))
    assert plan.covered_area == plan.zone_area
    assert all(
        zone.x_min <= sensor.x <= zone.x_max
        for zone in plan.zones
        for sensor in plan.sensors
        if sensor.zone == zone.id
    )


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        (
            [box("A", 37.7, -122.5, 0.1, id="bay")],
            r'zones\[0\] \("bay"\).*latitude beyond 90; the axes may be swapped',
        ),
        ([box("A", 500_000, 4_000_000)], "if these are metres or feet, give their system as crs"),
        ([box("A", 0, 0, 1), box("A", 40, 0, 1)], "too wide for one projection"),
        ([box("A", -179.9, 0, 359.8, 0.1)], "across the antimeridian"),
    ],
)
def test_coordinates_that_cannot_be_meant_name_their_cause(zones, message):
    with pytest.raises(InputError, match=message):
        deploy(Scenario(zones, [Sensor("A", 5, count=2)], crs="EPSG:4326"))


def test_a_real_city(outside_data):
    city = read_scenario(zones=outside_data / "new-orleans.geojson", needs="V")
    plan = deploy(Scenario(city.zones, [Sensor("V", 1000, count=180)], crs=city.crs, time_limit=2))
    assert plan.zone_area == pytest.approx(537.5e6, rel=1e-3)
    outlines = {zone.id: shapely.from_wkt(zone.outline) for zone in plan.zones}
    assert {sensor.zone for sensor in placed(plan)} == outlines.keys()
    assert all(outlines[sensor.zone].covers(shapely.Point(sensor.x, sensor.y)) for sensor in placed(plan))

    bearings = [step / 2 for step in range(720)]
    rims = (EARTH.fwd([each.x] * 720, [each.y] * 720, bearings, [1000] * 720)[:2] for each in placed(plan))
    sensed = shapely.union_all([shapely.Polygon(zip(*rim, strict=True)) for rim in rims])
    pieces = (shapely.orient_polygons(outline.intersection(sensed)) for outline in outlines.values())
    assert plan.covered_area == pytest.approx(
        sum(EARTH.geometry_area_perimeter(each)[0] for each in pieces), rel=1e-4
    )
