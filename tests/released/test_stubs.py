"""The first release's stubs and mod against today's service, and today's client against its contract."""

import copy
import shutil
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest
import zeep
from lxml import etree

from scripts.game_server import find_python2, make_mod_folder, running_game
from scripts.harness import running_service
from sensordeploy import Client, Scenario, Sensor, SensorDeployError, Zone
from sensordeploy.soap.address import PATH
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.description import wsdl
from tests.scenarios import box, one_sensor
from tests.soap.envelopes import envelope
from tests.soap.impostor import impostor
from tests.soap.other_clients import EXAMPLES, check_example, has_axis, output_of

HERE = Path(__file__).parent
WSDL = HERE / "DeploySensorsService.wsdl"
OMISSION = "This reply leaves out: headings; fields of view; footprints"

# A camera that looks east along a road, past a hut.
NEWER = Scenario(
    [Zone("V", id="road", outline="LINESTRING (-30 0, 30 0)", width=20)],
    [Sensor("V", 40, id="camera", x=0, y=0, height=4, field_of_view=90, heading=90, cost=3)],
    obstacles=[{"outline": "POLYGON ((10 3, 14 3, 14 7, 10 7, 10 3))"}],
    budget=10,
    time_limit=1,
)


@pytest.fixture(scope="module")
def newer(tmp_path_factory):
    """A service whose current plan uses newer features."""
    with running_service(tmp_path_factory.mktemp("newer") / "store.sqlite") as service:
        assert Client(service.url).compute_deployment(NEWER).sensors[0].footprint
        yield service


def zeep_stub(url):
    client = zeep.Client(str(WSDL))
    client.transport.session.trust_env = False
    return client.create_service("{urn:sensordeploy}DeploySensorsService", url)


def elements(description):
    """Each type's elements in order, with how they are declared."""
    return {
        kind.get("name"): [dict(each.attrib) for each in kind.iter("{*}element")]
        for kind in etree.fromstring(description).iter("{*}complexType")
    }


def test_released_types_have_only_gained_optional_elements_at_their_end():
    today = elements(wsdl("x"))
    for name, released in elements(WSDL.read_bytes()).items():
        assert today[name][: len(released)] == released, name
        assert {each.get("minOccurs") for each in today[name][len(released) :]} <= {"0"}, name


def test_every_element_since_then_is_marked_as_newer():
    released = elements(WSDL.read_bytes())
    kinds = [
        kind for each in OPERATIONS.values() if each.revision == 1 for kind in (each.request, each.response)
    ]
    for kind in kinds:
        first = [field for field in kind.fields if field.revision == 1]
        assert [field.name for field in first] == [each["name"] for each in released[kind.name]]
        kinds += [field.type for field in first if not isinstance(field.type, str)]


@pytest.mark.parametrize("name", ["suds", "PHP with SOAP", "Axis 1.4"])
def test_the_examples_run_on_released_stubs(service, require, name):
    check_example(name, WSDL, service.url, require)


def test_zeep_calls_every_released_operation_on_a_newer_plan(newer):
    stub = zeep_stub(newer.url)
    for plan in (stub.getCurrentDeployment(), stub.getDeployment(1), stub.restoreDeployment(1)):
        assert (plan.layout, plan.sensors[0].x, plan.sensors[0].enabled) == ("siting", 0, ["VIDEO"])
        assert plan.notes[-1].startswith(OMISSION)
    assert [each.layout for each in stub.listDeployments()] == ["siting"]
    allocation = stub.assignMissions(missions=[{"x": 5, "y": 0, "demand": 1}], model="capped")
    assert [each.sensor for each in allocation.assignments] == ["camera"]
    zone = {"needs": ["A"], "xMin": 0, "yMin": 0, "xMax": 9, "yMax": 9}
    plan = stub.computeDeployment([zone], [{"capabilities": ["A"], "radius": 9}], "siting", 1, dryRun=True)
    assert plan.sensors[0].assigned


def test_suds_reads_a_newer_plan(newer, require, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    require(find_spec("suds"), "suds")
    suds = import_module("suds.client")
    plan = suds.Client(WSDL.as_uri(), location=newer.url, cache=None).service.getCurrentDeployment()
    assert (plan.sensors[0].id, plan.notes[-1].startswith(OMISSION)) == ("camera", True)


def test_axis_reads_a_newer_plan(newer, require):
    require(has_axis(), "Axis 1.4")
    sensor, note = output_of("sh", EXAMPLES / "axis.sh", WSDL, newer.url, HERE / "ReadCurrent.java")
    assert (sensor, note.startswith(OMISSION)) == ("camera", True)


def test_the_released_mod_senses_the_disc_of_a_newer_plan(newer, require, tmp_path):
    require(find_python2(), "Python 2.7")
    mod = make_mod_folder(tmp_path)
    game_folder = mod / "python" / "game"
    (game_folder / "scoringCommon.py").rename(game_folder / "scoringCommon_stock.py")
    shutil.copytree(HERE / "bf2_mod" / "game", game_folder, dirs_exist_ok=True)
    with (game_folder / "sensordeploy.ini").open("a") as settings:
        settings.write(f"address = 127.0.0.1\nport = {newer.port}\nhost = localhost\npath = {PATH}\n")
    with running_game(mod) as game:
        game.load_map()
        ada, _ = game.connect("Ada"), game.connect("Bob", team=2)
        game.spawn(ada, (-100, 0))
        game.run(2)
        game.send(ada, [(100, 0)], 100)
        game.run(3)
        said = {each.text for each in game.take_messages()}
        assert said == {"Ada entered sensor camera (VIDEO)", "Ada left sensor camera (VIDEO)"}
        assert (game.errors(), game.troubles()) == ([], [])


@pytest.mark.parametrize("zones", [1, 300])
def test_our_client_sends_a_released_service_only_what_its_schema_allows(zones):
    """Both for a request that zeep writes, and for a large one that we write."""
    result = "<computeDeploymentResult><status>INFEASIBLE</status></computeDeploymentResult>"
    reply, received = envelope("computeDeploymentResponse", result).encode(), []
    with impostor(200, reply, WSDL.read_bytes(), received=received) as url:
        scenario = Scenario([box("A", 64 * n) for n in range(zones)], [Sensor("A", 32)])
        assert Client(url).compute_deployment(scenario).status == "INFEASIBLE"
    schema = etree.XMLSchema(etree.fromstring(etree.tostring(etree.parse(WSDL).find(".//{*}schema"))))
    (request,) = etree.fromstring(received[0]).find("{*}Body")
    assert schema.validate(copy.deepcopy(request)), schema.error_log


def test_our_client_names_what_a_released_service_does_not_know():
    with impostor(500, b"", WSDL.read_bytes()) as url:
        with pytest.raises(SensorDeployError, match="earlier release, which does not know budget; upgrade"):
            Client(url).compute_deployment(one_sensor(budget=3))
        with pytest.raises(SensorDeployError, match="does not know listDetections"):
            Client(url).list_detections()
