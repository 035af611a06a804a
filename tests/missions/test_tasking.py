import math
import re

import pytest

from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema.errors import InputError

MISSION = {"id": "m", "x": 0, "y": 0, "demand": 1}
OFFER = {"sensor": "s", "mission": "m", "utility": 1}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (
            {"missions": [MISSION | {"demand": 0}]},
            'missions[0] ("m"): demand is 0; expected a number above 0',
        ),
        ({"missions": [MISSION | {"demand": -1}]}, "demand is -1"),
        ({"missions": [MISSION | {"demand": math.nan}]}, "demand is nan"),
        ({"missions": [MISSION | {"demand": None}]}, "demand is missing"),
        ({"missions": [MISSION | {"priority": math.inf}]}, "priority is inf"),
        ({"missions": [MISSION, MISSION]}, 'id "m" is used twice'),
        ({"missions": [{"demand": 1}]}, "x and y are missing"),
        ({"sensors": [{"x": 1}]}, "y is missing"),
        ({"offers": [OFFER | {"utility": math.nan}]}, "offers[0]: utility is nan"),
        ({"offers": [OFFER | {"profit": math.nan}]}, "offers[0]: profit is nan"),
        ({"offers": [OFFER], "sensors": [{"id": "t"}]}, 'offers[0]: unknown sensor "s"'),
        ({"offers": [OFFER | {"mission": "n"}]}, 'unknown mission "n"'),
        ({"offers": [OFFER, OFFER]}, "offers[1]: a second offer"),
        ({"model": "smd", "algorithm": "gap-fptas"}, "gap-fptas does not apply to the smd model"),
        ({"algorithm": "simplex"}, "expected one of best"),
        ({"epsilon": 0}, "epsilon is 0"),
        ({"time_limit": 601}, "timeLimit is 601"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Tasking(**{"missions": [MISSION]} | given)
