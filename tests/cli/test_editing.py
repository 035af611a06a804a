"""`edit` and `compare` in the shell, in the console and over SOAP."""

import json
import math

import pytest

from sensordeploy import Client, Edit, InputError, Planner, Scenario, Sensor, Zone

YARD = Zone("AUDIO", id="yard", x_min=0, y_min=0, x_max=128, y_max=128)
SCENARIO = Scenario([YARD], [Sensor("AUDIO", 16, id="mic", count=2)])
DISC = math.pi * 16**2


def test_an_edit_is_stored_and_compared(sensordeploy, store, tmp_path):
    Planner(store).compute_deployment(SCENARIO)
    plan = json.loads(sensordeploy("edit", "--move", "mic-1=0,0", "--remove", "mic-2", "--json").stdout)
    assert (plan["basedOn"], plan["sensors"][0]["pinned"], plan["cost"]) == (1, True, 1)
    compared = json.loads(sensordeploy("compare", 1, 2, "--json", "--plot", "change.svg").stdout)
    assert (compared["gainedArea"], compared["lostArea"]) == pytest.approx((DISC / 4, 2 * DISC), 1e-3)
    assert "gained" in (tmp_path / "change.svg").read_text()
    assert "zone yard" in sensordeploy("compare", 1, 2).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "nothing is changed"),
        (("--move", "mic-1=5"), "expected NAME=X,Y"),
        (("--turn", "mic-1=north"), 'heading is "north"'),
        (("--move", "mic-1=5,5", "--remove", "mic-1"), "both changed and removed"),
    ],
)
def test_a_mistyped_edit_is_bad_input(sensordeploy, words, message):
    result = sensordeploy("edit", *words)
    assert result.exit_code == 2
    assert message in result.stderr


def test_with_no_plan_there_is_nothing_to_edit(sensordeploy):
    assert sensordeploy("edit", "--remove", "mic-1").exit_code == 3


def test_a_service_edits_for_a_client_and_a_console(sensordeploy, service):
    client = Client(service.url)
    client.compute_deployment(SCENARIO)
    plan = client.edit_deployment(edits=[Edit(sensor="mic-1", x=0, y=0)], name="corner")
    assert (plan.sensors[0].pinned, plan.name, client.get_current_deployment()) == (True, "corner", plan)
    with pytest.raises(InputError, match='did you mean "mic-1"'):
        client.edit_deployment(edits=[Edit(sensor="mik-1", remove=True)])
    typed = sensordeploy("commander", "--url", service.url, input="edit remove mic-2\ncompare 2 3\n")
    assert "Take in mic-2" in typed.stdout
    assert "gains 0 m² and loses 804 m²" in typed.stdout
