from decimal import Decimal

import pytest

from sensordeploy import InputError, Scenario, Sensor

ZONES = [{"needs": "A", "xMin": 0, "yMin": 0, "xMax": 64, "yMax": 64}]
MIC = {"capabilities": ["a"], "radius": 1}


def test_alike_sensors_keep_their_own_ids():
    given = [MIC | {"id": "north"}, MIC, MIC | {"id": 7}, MIC | {"id": None}, MIC | {"radius": Decimal(2)}]
    expected = [Sensor("A", 1, id=id) for id in ("north", None, "7", None)]
    assert list(Scenario(ZONES, given).sensors) == [*expected, Sensor("A", 2)]


@pytest.mark.parametrize(
    ("change", "message"), [({"radius": True}, "radius is"), ({"id": " "}, "id is"), ({"id": 1.5}, "id is")]
)
def test_a_sensor_that_resembles_a_good_one_is_still_checked(change, message):
    with pytest.raises(InputError, match=rf"sensors\[1\].*{message}"):
        Scenario(ZONES, [MIC, MIC | change])
