"""The ground under a scenario, and what is said where it cannot serve."""

import numpy as np
import pytest
import shapely

from sensordeploy import InputError, KeepOut, Scenario, Sensor, Site, Zone
from sensordeploy.deployment.solve import deploy
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.zone_map import ZoneMap
from tests.landscapes import box, footprint, raster, square

CAMERA = Sensor("VIDEO", 30)
LEVEL = raster(np.zeros((10, 10)), 100)


def terrain_of(scenario):
    zone_map = ZoneMap(scenario.zones, scenario.crs)
    return landscape_of(scenario, zone_map).terrain, zone_map


def test_a_void_is_filled_from_the_slope_around_it_with_a_note():
    slope = np.tile(np.arange(20.0), (20, 1))
    holed = np.where(np.hypot(*np.indices((20, 20)) - 9) < 3, np.nan, slope)
    scenario = Scenario([square(100)], [Sensor("VIDEO", 30, x=5, y=5)], elevation=raster(holed, 100))
    assert terrain_of(scenario)[0].heights == pytest.approx(slope, abs=0.3)
    assert deploy(scenario).notes == ("The elevation lacks 25 cells (6.2%), filled from the ground around.",)


@pytest.mark.parametrize("west", [179.98, -180.02])
def test_a_raster_in_degrees_may_lie_across_the_antimeridian(west):
    rising = raster([[0, 10, 20, 30]], 0, x_min=west, x_max=west + 0.04, y_min=59.9, y_max=60.1)
    zone = Zone("VIDEO", x_min=179.99, y_min=60, x_max=180.01, y_max=60.01)
    terrain, zone_map = terrain_of(Scenario([zone], [CAMERA], crs="EPSG:4326", elevation=rising))
    points = zone_map.to_metres(np.array([[179.995, 60], [180.005, 60]]))
    assert terrain.heights_at(points) == pytest.approx([10, 20], abs=0.01)


def test_a_heading_is_from_true_north_where_the_map_is_turned():
    """300 km east of the plan's centre at 70° north, the map's +y is 7° off."""
    zone = Zone("VIDEO", x_min=10, y_min=69.9, x_max=26, y_max=70.1)
    camera = Sensor("VIDEO", 5000, x=25.9, y=70, field_of_view=2, heading=0)
    assert shapely.contains_xy(footprint(zone, camera, crs="EPSG:4326"), 25.9, 70.04)


def test_a_sensor_off_the_raster_gets_a_note():
    plan = deploy(Scenario([square(100)], [Sensor("VIDEO", 80, x=-50, y=50)], elevation=LEVEL))
    assert plan.covered_area > 0
    assert "1 sensor off the elevation" in plan.notes[0]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (
            {"zones": [square(50), square(50, x=70, id="east")], "elevation": LEVEL},
            r'zones\[1\] \("east"\) reaches off',
        ),
        ({"elevation": raster([[0]], 1, crs="EPSG:4326")}, "in EPSG:4326, and the zones are on a flat map"),
        (
            {"keep_out": [KeepOut(box(-1, -1, 60, 101)), KeepOut(box(50, -1, 101, 101))]},
            "keepOut covers every zone",
        ),
        ({"keep_out": [KeepOut(box(0, 0, 9, 9))], "sites": [Site(x=5, y=5)]}, "keepOut covers every site"),
        ({"sites": [Site(x=131, y=50)]}, "no site lies within a sensor's radius of a zone"),
    ],
)
def test_ground_that_cannot_serve_is_refused_with_the_cause(more, message):
    with pytest.raises(InputError, match=message):
        deploy(Scenario(**{"zones": [square(100)], "sensors": [CAMERA], **more}))


def test_standing_sensors_are_still_measured_where_no_place_is_left():
    plan = deploy(Scenario([square(100)], [CAMERA, Sensor("VIDEO", 10, x=50, y=50)], spacing=80))
    assert plan.covered_area == pytest.approx(100 * np.pi, rel=1e-4)
    assert "nearer than the spacing" in plan.notes[0]
