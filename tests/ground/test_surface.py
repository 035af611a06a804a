"""Trees and roofs, on a yard whose answers anyone can work out."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from scripts.benchmarks.exact_sight import ExactSight
from sensordeploy import Elevation, InputError, Scenario, Sensor, SensorDeployError, Site, Zone, read_scenario
from sensordeploy.deployment.checker import check
from sensordeploy.deployment.solve import deploy
from sensordeploy.geometry.visibility.ranges import discs
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.ground.zone_map import zone_map_of
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.schema import limits

YARD = Zone("VIDEO", id="yard", x_min=0, y_min=0, x_max=60, y_max=40)
GROUND = 100.0


def raster(heights, bounds=(0, 0, 60, 40)):
    rows, columns = np.shape(heights)
    edges = dict(zip(("x_min", "y_min", "x_max", "y_max"), bounds, strict=True))
    return Elevation(**edges, columns=columns, rows=rows, heights=heights)


def tops(height=12.0):
    """Return the heights of a yard with a hall across it, from x = 20 to 30."""
    heights = np.full((40, 60), GROUND)
    heights[:, 20:30] += height
    return heights


def yard(*sensors, surface=None, **options):
    options = {"elevation": raster(tops(0)), "time_limit": 1} | options
    return Scenario([YARD], sensors, surface=surface or raster(tops()), **options)


def camera(x, y=20, height=4, **fields):
    return Sensor("VIDEO", 100, x=x, y=y, height=height, **fields)


def sees(plan, x, y=20):
    return shapely.contains_xy(shapely.from_wkt(plan.sensors[0].footprint), x, y)


def test_a_hall_is_no_part_of_the_zone_and_hides_the_ground_behind_it():
    scenario = yard(camera(5))
    plan = deploy(scenario)
    # The wall is a ramp from one centre to the next, and tops the target an eighth of the way up.
    assert plan.zone_area == pytest.approx(40 * (60 - 10.75), rel=1e-3)
    assert plan.covered_area == pytest.approx(40 * 19.625, rel=0.01)
    assert any("leaves out 430 m² (17.9%)" in note for note in plan.notes)
    (blind,) = PlanMap(plan, scenario).blind()
    assert not shapely.contains_xy(blind, 25, 20)
    assert shapely.contains_xy(blind, 45, 20)


def test_a_mast_stands_on_the_ground_and_sees_over_a_lower_roof():
    plan = deploy(yard(camera(10, height=22.5)))
    # The line over the eave at x = 29.5 comes down to 1.5 m at x = 49.
    assert [sees(plan, x) for x in (48.5, 49.5)] == [False, True]


def test_a_hedge_below_the_targets_takes_nothing_away():
    plan = deploy(yard(camera(5), surface=raster(tops(1.2))))
    assert plan.covered_area == plan.zone_area == 2400


@pytest.mark.parametrize("x", [19.6, 19.99, 20.2])
def test_a_camera_on_the_wall_sees_the_street_and_not_through_the_hall(x):
    plan = deploy(yard(camera(x)))
    assert [sees(plan, 5), sees(plan, 18, 38), sees(plan, 45)] == [True, True, False]
    assert not any("surface is above" in note for note in plan.notes)


def test_a_standing_camera_beneath_the_roof_sees_nothing_and_is_named():
    plan = deploy(yard(camera(25, id="inside")))
    assert plan.covered_area == 0
    assert any("The surface is above 1 standing sensor: inside" in note for note in plan.notes)
    assert not any("obstacle" in note for note in plan.notes)


@pytest.mark.parametrize("capability", ["VIDEO", "AUDIO"])
def test_only_a_mast_that_tops_the_roof_goes_on_a_site_there(capability):
    stock = Sensor(capability, 100, id="low", height=4), Sensor(capability, 8, id="tall", height=60)
    scenario = replace(yard(*stock, sites=[Site(x=25, y=20)]), zones=[replace(YARD, needs=capability)])
    assert [sensor.id for sensor in deploy(scenario).sensors if sensor.assigned] == ["tall"]
    with pytest.raises(InputError, match="the surface is above the highest sensor, at 4 m"):
        deploy(replace(scenario, sensors=stock[:1]))


def test_two_new_cameras_go_to_either_side_of_the_hall():
    plan = deploy(yard(Sensor("VIDEO", 100, count=2, height=4)))
    west, east = sorted(sensor.x for sensor in plan.sensors)
    assert west < 20
    assert east > 30
    assert plan.covered_area > 0.99 * plan.zone_area


def test_a_surface_with_other_cells_a_smaller_extent_and_voids_agrees_with_exact_lines():
    random = np.random.default_rng(0)
    bare = Scenario([YARD], elevation=raster(GROUND + 2.5 * random.random((5, 7)), (-5, -5, 65, 45)))
    east, north = np.meshgrid(np.arange(15.25, 45, 0.5), np.arange(33.75, 6, -0.5))
    ground = landscape_of(bare, zone_map_of(bare)).terrain.heights_at(
        np.column_stack([east.flat, north.flat])
    )
    heights = ground.reshape(east.shape) + 7 * (np.hypot(east - 28, north - 22) < 5)
    heights[-8:] = np.nan
    scenario = yard(camera(3, 18), surface=raster(heights, (15, 6, 45, 34)), elevation=bare.elevation)
    judge = ExactSight(scenario)
    plan = deploy(scenario)
    assert plan.covered_area / plan.zone_area == pytest.approx(judge.covered_share(plan, 20_000), abs=0.005)
    assert any(re.match(r"The surface has no heights for (69\.[89]|70\.[012])%", note) for note in plan.notes)

    # The search's own viewshed, which is coarser.
    points = random.random((640, 2)) * (60, 40)
    landscape = landscape_of(scenario, zone_map_of(scenario))
    targets = landscape.targets(points, np.full(10, 2**64 - 1, np.uint64))
    place = np.array([[3.0, 18.0]])
    sets = discs(targets, place, np.array([100.0]), np.ones(10, bool))
    landscape.hide(targets, landscape.eyes(place, 4.0).points, 100.0, sets)
    seen = np.unpackbits(sets.masks.view(np.uint8), bitorder="little")
    assert np.mean(seen == judge.sees(plan.sensors[0], points)) > 0.98


def test_a_ragged_edge_is_smoothed_with_a_note_and_keeps_its_area(monkeypatch):
    crowns = np.kron(np.random.default_rng(0).random((20, 30)) < 0.2, np.ones((2, 2)))
    scenario = yard(camera(5, height=20), surface=raster(GROUND + 12 * crowns))
    exact = zone_map_of(scenario).areas[0]
    monkeypatch.setattr("sensordeploy.geometry.visibility.clearings._MOST_CROSSINGS", 500)
    plan = deploy(scenario)
    assert plan.zone_area == pytest.approx(exact, rel=0.03)
    assert any("too ragged" in note for note in plan.notes)


def test_each_of_many_zones_loses_its_own_part():
    zones = [replace(YARD, id=str(y), y_min=y, y_max=y + 2, x_max=25 + y // 20 * 35) for y in range(0, 40, 2)]
    areas = zone_map_of(replace(yard(), zones=zones)).areas
    assert areas == pytest.approx([2 * 19.625] * 10 + [2 * 49.25] * 10, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"elevation": None}, "without an elevation; expected the bare ground too, as --elevation"),
        ({"surface": raster(tops() - GROUND)}, "heights above the ground.* add the elevation to it"),
        ({"surface": raster(tops(0)), "elevation": raster(tops())}, "below the ground in 16.*not swapped"),
        ({"surface": raster(tops() - 30)}, "below the ground in 100.*same sea level"),
        ({"surface": raster(tops() / 0.3048)}, "yard.*all its ground lies under the surface.*unit"),
        ({"surface": raster(tops(), (900, 0, 960, 40))}, "the surface lies off the zones"),
        ({"layout": "cover", "elevation": None}, "a surface is given"),
    ],
)
def test_a_surface_that_cannot_be_right_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        deploy(replace(yard(Sensor("VIDEO", 50)), **changes))


def test_a_scenario_file_or_a_flag_names_a_surface_that_may_end_within_the_zone(tmp_path):
    for name, heights in ("ground", tops(0)), ("roofs", tops()[:, :40]):
        header = f"ncols {heights.shape[1]}\nnrows 40\nxllcorner 0\nyllcorner 0\ncellsize 1"
        np.savetxt(tmp_path / f"{name}.asc", heights, "%g", header=header, comments="")
    document = {
        "zones": [{"needs": "VIDEO", "xMin": 0, "yMin": 0, "xMax": 60, "yMax": 40}],
        "sensors": [{"capabilities": "VIDEO", "radius": 50}],
        "elevation": "ground.asc",
    }
    (tmp_path / "bare.json").write_text(json.dumps(document))
    (tmp_path / "built.json").write_text(json.dumps(document | {"surface": "roofs.asc"}))
    scenario = read_scenario(tmp_path / "built.json")
    assert scenario == read_scenario(tmp_path / "bare.json", surface=tmp_path / "roofs.asc")
    assert zone_map_of(scenario).area_under_surface == pytest.approx(430, rel=0.01)


def test_two_of_the_largest_rasters_are_written_short_enough_for_a_request(monkeypatch):
    monkeypatch.setattr("sensordeploy.geometry.elevation._MOST_IN_MILLIMETRES", 99)
    bytes_a_cell = len(raster(np.full((10, 10), 2345.678)).heights) / 100
    assert 2 * limits.ELEVATION_CELLS * bytes_a_cell < limits.BYTES - 2 * 2**20


def test_the_checker_finds_a_footprint_that_reaches_through_the_hall():
    honest = yard(replace(camera(15), radius=40))
    plan = deploy(honest)
    false = replace(plan, sensors=(replace(plan.sensors[0], footprint=None),), covered_area=plan.covered_area)
    with pytest.raises(SensorDeployError, match="holds ground that it cannot see"):
        check(honest, zone_map_of(honest), false)


def test_the_checker_finds_a_footprint_outside_the_vertical_view():
    scenario = Scenario([YARD], [camera(30, height=20, vertical_view=20, tilt=50)])
    plan = deploy(scenario)
    false = replace(plan, sensors=(replace(plan.sensors[0], footprint=None),))
    with pytest.raises(SensorDeployError, match="holds ground that it cannot see"):
        check(scenario, zone_map_of(scenario), false)


def test_the_checker_finds_a_new_sensor_beneath_the_surface():
    scenario = yard(Sensor("VIDEO", 100, height=40), sites=[Site(x=25, y=20)])
    lowered = replace(scenario, sensors=[Sensor("AUDIO/VIDEO", 100, height=4)], line_of_sight=["NONE"])
    with pytest.raises(SensorDeployError, match="is beneath the surface"):
        check(
            lowered,
            zone_map_of(lowered),
            deploy(replace(lowered, sensors=[replace(lowered.sensors[0], height=40)])),
        )


def test_the_judge_knows_surfaces_tilts_and_detail():
    def seen(scenario, xs, detail=0.0, **fields):
        sensor = PlannedSensor(id="c", capabilities=("VIDEO",), radius=100, x=10, y=20, **fields)
        return ExactSight(scenario).sees(sensor, [(x, 20) for x in xs], detail).tolist()

    level = Scenario([YARD])
    assert seen(yard(), (48.9, 49.1), height=22.5) == [False, True]
    # From 10 m above the targets, the view from 45° down to 15° down spans 10 m to 37.3 m.
    assert seen(level, (19.9, 20.1, 47.2, 47.4), height=11.5, vertical_view=30, tilt=30) == [
        False,
        True,
        True,
        False,
    ]
    # 1,000 pixels over 90° give 25 a metre at 25.5 m.
    assert seen(level, (35.4, 35.6), 25, pixels=1000, field_of_view=90, heading=90) == [True, False]
