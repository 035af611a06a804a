"""A grid plan says once that its proof holds only for the grid."""

import re

import pytest

from sensordeploy import Scenario, Sensor, Zone, deploy
from sensordeploy.views.answers import assurance

LIMIT = re.compile(r"only (?:on|for) the grid")


@pytest.mark.parametrize("spares", [[], ["AUDIO"], ["VIDEO"]], ids=["none", "usable", "useless"])
def test_the_report_and_the_page_state_the_limit_once(sensordeploy, write, spares):
    zone = {"needs": ["AUDIO"], "xMin": 0, "yMin": 0, "xMax": 64, "yMax": 64}
    sensors = [{"capabilities": [name], "radius": 32} for name in ["AUDIO", *spares]]
    write("field.json", {"zones": [zone], "sensors": sensors})
    assert len(LIMIT.findall(sensordeploy("deploy", "field.json").output)) == 1

    field = Zone(needs=["AUDIO"], x_min=0, y_min=0, x_max=64, y_max=64)
    plan = deploy(Scenario([field], [Sensor(**sensor) for sensor in sensors]))
    assert len(LIMIT.findall(" ".join([*assurance(plan), *plan.notes]))) == 1
