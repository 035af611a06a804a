"""The ground gained and lost between two plans, on cases whose answer anyone can see."""

import math
from dataclasses import replace

import pytest

from sensordeploy import InputError, Obstacle, Scenario, Sensor, Zone, compare, deploy

FIELD = Zone("AUDIO", id="field", x_min=0, y_min=0, x_max=100, y_max=100)
DISC = math.pi * 10**2


def scenario(*places, zones=(FIELD,), **options):
    sensors = [Sensor("AUDIO", 10, x=x, y=y) for x, y in places]
    return Scenario(zones, sensors, every_zone=False, **options)


def change(first, second):
    comparison = compare(deploy(first), deploy(second), first_scenario=first, second_scenario=second)
    return comparison.gained_area, comparison.lost_area


def test_a_disc_that_moves_by_its_radius_gains_and_loses_a_crescent():
    crescent = 10**2 * (math.pi / 3 + math.sqrt(3) / 2)
    assert change(scenario((20, 20), (70, 70)), scenario((30, 20), (70, 70))) == pytest.approx(
        (crescent,) * 2, 1e-3
    )


def test_an_added_sensor_loses_nothing_and_an_equal_plan_changes_nothing():
    assert change(scenario((20, 20)), scenario((20, 20), (70, 70))) == pytest.approx((DISC, 0))
    assert change(scenario((20, 20)), scenario((20, 20))) == (0, 0)


def test_only_ground_that_counts_is_compared():
    twice = scenario((20, 20), (20, 20), redundancy=2)
    assert change(twice, scenario((20, 20), (70, 70), redundancy=2)) == pytest.approx((0, DISC))


def test_ground_under_a_building_is_not_gained():
    shed = [Obstacle("POLYGON ((72 70, 76 70, 76 74, 72 74, 72 70))")]
    moved = change(scenario((20, 20), obstacles=shed), scenario((70, 70), obstacles=shed))
    assert moved == pytest.approx((DISC - 16, DISC), 2e-3)


def test_a_renamed_or_smaller_zone_is_compared_by_its_ground():
    half = replace(FIELD, id="west", x_max=50)
    assert change(scenario((50, 50)), scenario((50, 50), zones=[half])) == pytest.approx((0, DISC / 2), 1e-3)


def test_plans_in_different_systems_are_refused():
    with pytest.raises(InputError, match="expected the same crs"):
        change(scenario((20, 20)), scenario((20, 20), crs="EPSG:3857"))
