import math
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sensordeploy import Scenario, Sensor, Zone, deploy
from sensordeploy.examples.catalogue import EXAMPLES
from tests.scenarios import box, covered_by_shapely, placed, shape_of


def random_scenario(seed):
    """Ragged, holed and overlapping zones; mixed sensors, some of which stand."""
    random = np.random.default_rng(seed)
    kinds = ["A", "A", "V", "A/V"]

    def zone():
        corner = random.uniform(0, 150, 2)
        shape = shapely.union_all(
            shapely.buffer(shapely.points(corner + random.uniform(0, 80, (4, 2))), 22, quad_segs=2)
        )
        shape = shape.difference(shapely.Point(corner + 40).buffer(12, quad_segs=1))
        return Zone(str(random.choice(kinds)), outline=shape.wkt, priority=float(random.choice([1, 1, 7])))

    def sensor(**more):
        return Sensor(str(random.choice(kinds)), float(random.choice([7, 20, 45, 90])), **more)

    masts = [sensor(x=x, y=y) for x, y in random.uniform(0, 200, (random.integers(8), 2))]
    sensors = [sensor(count=int(random.integers(1, 9))) for _ in range(random.integers(1, 5))]
    zones = [zone() for _ in range(random.integers(1, 6))]
    return Scenario(zones, masts + sensors, partial=True, time_limit=0.4, seed=seed)


@pytest.mark.parametrize("seed", range(25))
def test_random_plans_keep_every_promise(seed):
    plan = deploy(random_scenario(seed))
    sensors, zones = placed(plan), {zone.id: zone for zone in plan.zones}
    covered = covered_by_shapely(plan.zones, sensors)
    assert [zone.covered_area for zone in plan.zones] == pytest.approx(covered, rel=1e-5, abs=0.01)
    assert plan.objective <= plan.bound
    for sensor in (each for each in sensors if not each.standing):
        assert shape_of(zones[sensor.zone]).covers(shapely.Point(sensor.x, sensor.y))
        others = [each for each in sensors if each is not sensor]
        if sensor.zone in {each.zone for each in others}:
            assert sum(covered_by_shapely(plan.zones, others)) < sum(covered) - 1e-9, (
                f"{sensor.id} is needless"
            )


@pytest.mark.parametrize(("count", "radius"), [(4, 35.71), (5, 32.95), (6, 30.18), (11, 21.47)])
def test_a_square_is_covered_just_above_the_best_known_radius(count, radius):
    plan = deploy(Scenario([box("A", width=100)], [Sensor("A", radius, count=count)], time_limit=60))
    assert plan.status == "OPTIMAL"
    assert covered_by_shapely(plan.zones, placed(plan))[0] >= 9998


def test_the_bound_holds_where_one_disc_covers_two_zones_at_once():
    plan = deploy(
        Scenario(
            [box("A", width=100), box("A", width=100, priority=2)], [Sensor("A", 10, count=2)], layout="cover"
        )
    )
    assert plan.objective == pytest.approx(3 * 2 * math.pi * 100)
    assert plan.bound == pytest.approx(plan.objective)


def test_needless_sensors_stay_home_and_the_valuable_ones_go():
    plan = deploy(
        Scenario([box("A", width=100)], [Sensor("A", 40, count=50), Sensor("A", 40, id="best", value=2)])
    )
    assert (plan.status, plan.covered_area, len(placed(plan))) == ("OPTIMAL", 10_000, 4)
    assert plan.sensors[-1].assigned


def test_scarce_sensors_go_where_only_they_can_serve():
    sensors = [Sensor("A/V", 40, id="dual", count=4), Sensor("A", 38, count=4)]
    plan = deploy(
        Scenario([box("A", width=100, priority=9), box("V", 500, width=100)], sensors, time_limit=60)
    )
    assert plan.status == "OPTIMAL"
    assert {sensor.enabled for sensor in plan.sensors[:4]} == {("VIDEO",)}


@pytest.mark.usefixtures("impatient")
def test_priority_draws_the_spare_sensors():
    zones = [box("A", width=500), box("A", 1000, width=500, id="urgent", priority=1.5)]
    plan = deploy(Scenario(zones, [Sensor("A", 30, count=6)], time_limit=60))
    assert plan.covered_area == pytest.approx(6 * math.pi * 30**2)
    assert [sensor.zone for sensor in plan.sensors].count("urgent") == 5


@pytest.mark.usefixtures("impatient")
def test_a_neighbours_sensor_counts_only_if_it_has_the_needs():
    zones = [box("A/V", width=10), box("A", 10, width=10), box("I", -10, width=10)]
    plan = deploy(Scenario(zones, [Sensor("A/V", 50, x=5, y=5), Sensor("A", 1), Sensor("I", 1)]))
    assert [zone.covered_area for zone in plan.zones] == pytest.approx([100, 100, math.pi])


def test_standing_sensors_stay_and_spare_the_mobile_ones():
    sensors = [
        Sensor("A", 99, count=2),
        Sensor("A", 99, id="mast", x=0, y=64),
        Sensor("A", 9, id="far", x=-10, y=0),
    ]
    plan = deploy(Scenario([box("A")], sensors))
    assert [(sensor.id, sensor.x, sensor.y) for sensor in placed(plan)] == [("mast", 0, 64)]
    assert "far" in plan.notes[0]


def test_a_standing_sensor_cannot_serve_a_zone_out_of_its_reach():
    plan = deploy(Scenario([box("A"), box("A", 100, id="east")], [Sensor("A", 90, x=1, y=1, count=2)]))
    assert plan.status == "INFEASIBLE"
    assert plan.notes[0].startswith("1 zone needs AUDIO (east)")


def test_a_sensor_stands_on_the_ring_and_not_in_its_hole():
    ring = shapely.Point(0, 0).buffer(50).difference(shapely.Point(0, 0).buffer(40))
    (sensor,) = deploy(Scenario([Zone("A", outline=ring.wkt)], [Sensor("A", 55)])).sensors
    assert ring.covers(shapely.Point(sensor.x, sensor.y))


@pytest.mark.parametrize("limit", [1e-9, 0.5])
@pytest.mark.parametrize("name", ["easy", "base", "tiled"])
def test_at_equal_priorities_cover_never_covers_less_than_the_grid(name, limit):
    scenario = (
        Scenario([box("A", width=80)], [Sensor("A", 4, count=100)]) if name == "tiled" else EXAMPLES[name]()
    )
    cover = deploy(replace(scenario, layout="cover", time_limit=limit))
    assert cover.covered_area >= deploy(scenario).covered_area * (1 - 1e-9)


@pytest.mark.usefixtures("impatient")
def test_a_search_that_ends_by_itself_repeats_itself():
    scenario = Scenario([box("A", width=100, height=70)], [Sensor("A", 25, count=3)], time_limit=120, seed=3)
    plan = deploy(scenario)
    assert (plan.status, plan.stopped_by) == ("FEASIBLE", "convergence")
    assert deploy(scenario) == plan


@pytest.mark.parametrize(
    ("width", "height", "radius"),
    [(1e5, 1e5, 1.5), (1e8, 1e-3, 5), (1e-3, 1e-3, 1e8), (1e8, 1e8, 1e-3), (1e-3, 1e6, 3e5)],
)
def test_extreme_sizes(width, height, radius):
    plan = deploy(Scenario([box("A", 0, 0, width, height)], [Sensor("A", radius, count=3)], time_limit=3))
    each = min(math.pi * radius**2, 2 * radius * min(width, height))
    assert plan.covered_area == pytest.approx(min(3 * each, width * height), rel=0.01)


def test_a_self_crossing_outline_is_repaired_with_a_note():
    plan = deploy(
        Scenario([Zone("A", id="bow", outline="POLYGON ((0 0, 10 10, 10 0, 0 10, 0 0))")], [Sensor("A", 20)])
    )
    assert plan.zone_area == 50
    assert plan.notes[0].startswith("The outline of bow was repaired (Self-intersection")


def test_sensors_of_hundreds_of_kinds_all_get_a_first_place():
    draw, names = random.Random(1), [f"C{number}" for number in range(12)]
    zones = [box(name, 1000 * place, 0, 1000) for place, name in enumerate(names)]
    sensors = [Sensor(draw.sample(names, 4), draw.choice([20, 30, 45])) for _ in range(600)]
    plan = deploy(Scenario(zones, sensors, time_limit=0.01))
    assert len(placed(plan)) > 590
    assert plan.covered_area > 0.85 * sum(math.pi * sensor.radius**2 for sensor in sensors)


def test_a_standing_sensor_outside_a_zone_covers_it_and_is_its_own():
    plan = deploy(Scenario([box("A", width=40, id="yard")], [Sensor("A", 30, x=-10, y=20)]))
    assert (plan.status, plan.stopped_by, plan.sensors[0].zone) == ("OPTIMAL", "proof", "yard")
    assert plan.covered_area == pytest.approx(covered_by_shapely(plan.zones, plan.sensors)[0], rel=1e-5)


def test_a_standing_sensor_that_adds_nothing_is_still_switched_on():
    plan = deploy(Scenario([box("A")], [Sensor("A", 200, x=30, y=30), Sensor("A/V", 5, x=9, y=9)]))
    assert [(sensor.x, sensor.enabled) for sensor in plan.sensors] == [(30, ("AUDIO",)), (9, ("AUDIO",))]


def test_standing_sensors_are_listed_in_the_zones_that_they_stand_in():
    sensors = [Sensor("A/V", 200, x=x, y=9) for x in (90, 10, 80, 20)]
    for needs in ("A", "V"):
        plan = deploy(Scenario([box("A", id="west"), box(needs, 64, id="east")], sensors))
        assert [sensor.zone for sensor in plan.sensors] == ["east", "west"] * 2


def test_a_standing_sensor_serves_the_zone_that_it_helps_most():
    sensors = [Sensor("A", 99, x=30, y=30), Sensor("V", 1, x=70, y=5), Sensor("A/V", 99, x=60, y=30)]
    plan = deploy(Scenario([box("A"), box("V", 64)], sensors))
    assert (plan.status, plan.covered_area) == ("OPTIMAL", plan.zone_area)


def test_free_sensors_fill_the_holes_between_standing_ones():
    places = [(x, y) for x in range(10, 100, 20) for y in range(10, 100, 20)]
    masts = [Sensor("A", 14.5, x=x, y=y) for x, y in places if (x, y) not in [(30, 30), (70, 50), (10, 90)]]
    plan = deploy(Scenario([box("A", width=100)], [*masts, Sensor("A", 14.5, count=3)], time_limit=600))
    assert (plan.status, plan.covered_area) == ("OPTIMAL", 10_000)


def test_partial_gives_the_one_sensor_to_the_zone_that_it_covers_most_of():
    zones = [box("A", width=2000, height=2), box("A", 0, 100, 20, id="yard")]
    plan = deploy(Scenario(zones, [Sensor("A", 15)], partial=True, time_limit=0.2))
    assert (plan.sensors[0].zone, plan.covered_area) == ("yard", 400)


@pytest.mark.parametrize("heavy", [1e10, 1e15])
def test_a_light_zone_is_served_beside_a_heavy_one(heavy):
    zones = [box("A", priority=heavy), box("V", 500, width=90)]
    plan = deploy(Scenario(zones, [Sensor("A", 50), Sensor("V", 33, count=6)], time_limit=600))
    assert (plan.status, plan.covered_area) == ("OPTIMAL", plan.zone_area)


def test_optimal_is_not_claimed_through_rounding():
    zones = [box("A", priority=1e15), box("V", 500, width=90)]
    plan = deploy(Scenario(zones, [Sensor("A", 50), Sensor("V", 33, count=2)], time_limit=0.2))
    assert (plan.status, len(placed(plan))) == ("FEASIBLE", 3)


def test_cover_has_at_least_the_grids_weighted_area():
    zones = [box("A", width=32, priority=50), box("A", 500, width=128)]
    scenario = Scenario(zones, [Sensor("A", 16, count=4)], time_limit=0.5)
    grid, cover = deploy(scenario), deploy(replace(scenario, layout="cover", time_limit=0.5))
    weighted = [sum(zone.priority * zone.covered_area for zone in plan.zones) for plan in (grid, cover)]
    assert weighted[1] >= weighted[0]


def test_a_search_that_the_clock_ends_says_so():
    plan = deploy(Scenario([box("A", width=100)], [Sensor("A", 9, count=45)], time_limit=0.01))
    assert (plan.status, plan.stopped_by) == ("FEASIBLE", "timeLimit")


def test_the_seed_decides_between_equal_plans():
    scenario = Scenario([box("A", width=300)], [Sensor("A", 20, count=5)], time_limit=600)
    first, again, other = (deploy(replace(scenario, seed=seed)) for seed in (1, 1, 2))
    assert (first.stopped_by, other.stopped_by) == ("proof", "proof")
    assert first.sensors == again.sensors != other.sensors


def test_the_dedicated_sensors_of_thin_strips_spread_out():
    strips = [box("A", 0, 2 * n, 1000, 1) for n in range(100)]
    plan = deploy(Scenario(strips, [Sensor("A", 110, count=100)], time_limit=600))
    assert plan.covered_area == plan.zone_area


def test_zones_of_one_outline_are_each_measured_and_served():
    zones = [box("A", priority=1 + n % 3) for n in range(60)] + [box("V")]
    plan = deploy(Scenario(zones, [Sensor("A", 3, count=60), Sensor("V", 3)], time_limit=0.2))
    assert [zone.covered_area for zone in plan.zones[-2:]] == pytest.approx(
        covered_by_shapely(plan.zones[-2:], placed(plan)), rel=1e-5
    )
    assert len({zone.covered_area for zone in plan.zones}) == 2
