"""The stubs, mod, store and program of revision 2 against today's product."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import zeep
from lxml import etree

from scripts.game_server import find_python2, make_mod_folder, running_game
from scripts.harness import environment
from sensordeploy import Client, Planner, Replan, Scenario, Sensor, Zone
from sensordeploy.schema.records import to_record
from sensordeploy.soap.address import PATH
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.description import wsdl
from tests.soap.other_clients import check_example

FIXTURES = Path(__file__).with_name("revision_2")
WSDL = FIXTURES / "DeploySensorsService.wsdl"

# A camera that looks east along a road, in a scenario with fields that revision 2 does not know.
NEWER = Scenario(
    [Zone("V", id="road", outline="LINESTRING (-30 0, 30 0)", width=20)],
    [Sensor("V", 40, id="camera", x=0, y=0, field_of_view=90, heading=90), Sensor("A", 5, id="spare")],
    stand_off=5,
    name="Road watch",
    author="Ada",
    time_limit=1,
)


def elements(description):
    """Return each type's elements in order, with how they are declared."""
    return {
        kind.get("name"): [dict(each.attrib) for each in kind.iter("{*}element")]
        for kind in etree.fromstring(description).iter("{*}complexType")
    }


def test_its_types_have_only_gained_optional_elements_at_their_end():
    today = elements(wsdl("x"))
    for name, released in elements(WSDL.read_bytes()).items():
        assert today[name][: len(released)] == released, name
        assert {each.get("minOccurs") for each in today[name][len(released) :]} <= {"0"}, name


def test_every_element_since_then_is_marked_as_newer():
    released = elements(WSDL.read_bytes())
    operations = [each for each in OPERATIONS.values() if each.revision <= 2]
    kinds = [kind for each in operations for kind in (each.request, each.response)]
    for kind in kinds:
        known = [field for field in kind.fields if field.revision <= 2]
        assert [field.name for field in known] == [each["name"] for each in released[kind.name]]
        kinds += [field.type for field in known if not isinstance(field.type, str)]


@pytest.mark.parametrize("name", ["suds", "PHP with SOAP", "Axis 1.4"])
def test_the_examples_run_on_its_stubs(service, require, name):
    check_example(name, WSDL, service.url, require)


def test_its_stubs_call_every_operation_on_a_newer_plan(service):
    Client(service.url).compute_deployment(NEWER)
    client = zeep.Client(str(WSDL))
    client.transport.session.trust_env = False
    stub = client.create_service("{urn:sensordeploy}DeploySensorsService", service.url)

    for plan in (
        stub.getCurrentDeployment(revision=2),
        stub.getDeployment(1, revision=2),
        stub.restoreDeployment(1, revision=2),
        stub.replanDeployment(lost=["spare"], timeLimit=1),
    ):
        assert (plan.sensors[0].heading, bool(plan.sensors[0].footprint)) == (90, True)
    assert [each.id for each in stub.listDeployments(revision=2)] == [2, 1]
    assert stub.getScenario(1).zones[0].width == 20
    allocation = stub.assignMissions(missions=[{"x": 5, "y": 0, "demand": 1}], model="capped", revision=2)
    assert [each.sensor for each in allocation.assignments] == ["camera"]

    seen = {"sequence": 1, "deployment": 1, "sensor": "camera", "event": "left", "subject": "Bob"}
    assert stub.reportDetections("game", [seen | {"time": "2026-05-04T18:30:02Z"}]).stored == 1
    assert [each.subject for each in stub.listDetections()] == ["Bob"]
    stub.removeDetections("2027-01-01T00:00:00Z")
    assert not stub.listDetections()


def test_its_mod_senses_and_reports_on_a_newer_plan(service, require, tmp_path):
    require(find_python2(), "Python 2.7")
    client = Client(service.url)
    client.compute_deployment(NEWER)
    mod = make_mod_folder(tmp_path)
    game_folder = mod / "python" / "game"
    (game_folder / "scoringCommon.py").rename(game_folder / "scoringCommon_stock.py")
    shutil.copytree(FIXTURES / "bf2_mod" / "game", game_folder, dirs_exist_ok=True)
    with (game_folder / "sensordeploy.ini").open("a") as settings:
        settings.write(f"address = 127.0.0.1\nport = {service.port}\nhost = localhost\npath = {PATH}\n")
    with running_game(mod) as game:
        game.load_map()
        ada, _ = game.connect("Ada"), game.connect("Bob", team=2)
        game.spawn(ada, (-100, 0))
        game.run(2)
        game.send(ada, [(100, 0)], 100)
        game.run(5)
        assert (game.errors(), game.troubles()) == ([], [])
    entered, left = client.list_detections()
    assert (entered.event, left.event, entered.subject) == ("entered", "left", "Ada")
    assert entered.x >= 0, "the camera looks east, so Ada is not sensed behind it"


def test_its_store_opens_whole_before_and_after_a_write(store):
    with closing(sqlite3.connect(store)) as database:
        database.executescript((FIXTURES / "store.sql").read_text(encoding="utf-8"))
        rows = database.execute("SELECT id, created_at, deployment, scenario FROM deployments").fetchall()
    planner = Planner(store)

    def check_contents():
        for id, created_at, deployment, scenario in rows:
            stamp = {"id": id, "createdAt": created_at}
            assert as_json(planner.get_deployment(id)) == json.loads(deployment) | stamp
            assert as_json(planner.get_scenario(id)) == json.loads(scenario)
        detections = [(each.subject, each.event, each.x) for each in planner.list_detections()]
        assert detections == [("Zoë", "entered", 9.5), ("Zoë", "left", None)]

    check_contents()
    assert planner.get_current_deployment().based_on == 1
    mended = planner.replan_deployment(Replan(time_limit=1))
    assert (mended.id, mended.based_on) == (4, 2)
    assert planner.get_scenario(4).elevation == planner.get_scenario(1).elevation
    check_contents()


def as_json(value):
    return json.loads(json.dumps(to_record(value)))


def test_its_program_still_runs(service, store, tmp_path):
    command = [sys.executable, FIXTURES / "program.py", store, service.url]
    run = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, env=environment(), check=False
    )
    assert (run.stdout, run.stderr) == ("done\n", "")
