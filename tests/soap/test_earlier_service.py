"""The client against the WSDL of revision 2."""

from pathlib import Path

import pytest

from sensordeploy import Client, Replan, SensorDeployError
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.writer import write_reply
from tests.scenarios import one_sensor
from tests.soap.envelopes import text_of
from tests.soap.impostor import impostor

WSDL = Path(__file__).parents[1] / "released" / "revision_2" / "DeploySensorsService.wsdl"
REPLY = write_reply(OPERATIONS["computeDeployment"], {"status": "OPTIMAL", "id": 7})


@pytest.fixture
def earlier():
    received = []
    with impostor(200, REPLY, WSDL.read_bytes(), received=received) as address:
        yield Client(address), received


@pytest.mark.parametrize(
    ("call", "unknown"),
    [
        (lambda client: client.compute_deployment(one_sensor(draft=True)), "draft"),
        (lambda client: client.replan_deployment(Replan(if_current=0)), "ifCurrent"),
        (lambda client: client.restore_deployment(1, if_current=2), "ifCurrent"),
        (lambda client: client.remove_deployments([1]), "removeDeployments"),
    ],
)
def test_what_it_would_not_honour_is_refused_unsent(earlier, call, unknown):
    client, received = earlier
    with pytest.raises(SensorDeployError, match=f"does not know {unknown}"):
        call(client)
    assert not received


def test_an_author_is_left_out(earlier):
    client, received = earlier
    assert client.compute_deployment(one_sensor(author="Ada")).id == 7
    assert (text_of(received[0], "author"), text_of(received[0], "revision")) == (None, "2")
