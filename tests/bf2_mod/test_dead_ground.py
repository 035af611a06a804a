"""The mod honours the dead ground in the footprints that the planner draws."""

from sensordeploy import Scenario, Sensor
from sensordeploy.deployment.solve import deploy
from tests.bf2_mod.mock_service import sensor
from tests.bf2_mod.play import join, said
from tests.landscapes import square


def test_nobody_is_seen_at_the_foot_of_a_tilted_cameras_mast(game, mock):
    camera = Sensor("V", 90, x=0, y=0, height=11.5, vertical_view=20, tilt=20)
    (planned,) = deploy(Scenario([square(200, x=-100, y=-100)], [camera])).sensors
    mock.deploy(sensor("mast", 0, 0, planned.radius, ("VIDEO",), footprint=planned.footprint))
    join(game, "Near", at=(8, 0))
    join(game, "Far", at=(70, 0))
    join(game, at=(30, 0))
    assert said(game) == ["Ada entered sensor mast (VIDEO)"]
