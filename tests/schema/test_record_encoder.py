import json
from dataclasses import replace

import pytest

from sensordeploy import Scenario, Sensor, Zone, deploy
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.files.json_text import json_text, record_text
from sensordeploy.schema.record_encoder import RecordEncoder
from sensordeploy.schema.records import to_record

FIELD = Zone("A/V", x_min=0, y_min=0, x_max=64, y_max=64, id='a "}, {" \\u0000 é')


def long_stock():
    """Entries that repeat, that differ, and that hold newer fields, across several batches."""
    same = Sensor("A", 8)
    varied = [Sensor("A/V", 8, id=f"ü{n}", cost=1 + n % 3, value=1 + n / 7) for n in range(3000)]
    return Scenario([FIELD], [*[same] * 2500, *varied], time_limit=1)


def with_lists():
    plan = deploy(EXAMPLES["base"]())
    sensors = [replace(each, capabilities=list(each.capabilities)) for each in plan.sensors]
    return replace(plan, sensors=sensors, notes=[])


CASES = EXAMPLES | {
    "no sensors": lambda: Scenario([FIELD]),
    "a long stock": long_stock,
    "its plan": lambda: deploy(long_stock()),
    "a plan that holds lists": with_lists,
}


@pytest.mark.parametrize("case", CASES)
def test_the_text_is_that_of_the_record(case):
    instance = CASES[case]()
    record = to_record(instance)
    assert RecordEncoder(compact=True).text(instance) == json.dumps(record, separators=(",", ":"))
    assert record_text(instance) == json_text(record)


def test_nan_is_never_written():
    with pytest.raises(ValueError, match="not JSON compliant"):
        RecordEncoder(compact=True).text(replace(with_lists(), bound=float("nan")))
