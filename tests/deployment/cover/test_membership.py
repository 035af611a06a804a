import pytest
import shapely

from sensordeploy import Scenario, Sensor, Zone
from sensordeploy.deployment.cover.membership import step_inside
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import goal_of

BOW_TIE = "MULTIPOLYGON (((25 40, 40 60, 60 50, 50 40, 25 40)), ((25 40, 10 20, 0 40, 25 40)))"


@pytest.mark.parametrize("centre", [(25, 40), (24.99999, 40.00001), (25.00001, 39.99999), (90, 90)])
def test_a_sensor_on_or_beside_a_corner_steps_just_inside(centre):
    scenario = Scenario([Zone("A", outline=BOW_TIE)], [Sensor("A", 10)])
    problem = DiscProblem(scenario, ZoneMap(scenario.zones, crs=None), goal_of(scenario, "cover"))
    placement = Placement.empty(problem)
    placement.zone[0], placement.centres[0] = 0, centre

    step_inside(placement)

    zone, before, after = (
        shapely.from_wkt(BOW_TIE),
        shapely.Point(centre),
        shapely.Point(placement.centres[0]),
    )
    assert zone.contains(after)
    assert before.distance(after) == pytest.approx(before.distance(zone), abs=1e-4)
