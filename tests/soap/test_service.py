"""The SOAP edge without a socket, including each way in which stock spyne goes wrong."""

import copy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from sensordeploy import Planner, deploy
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.description import wsdl
from sensordeploy.soap.service import Service
from sensordeploy.soap.writer import write_reply
from sensordeploy.store.deployments import Store
from tests.scenarios import box, one_sensor
from tests.soap.envelopes import SENSOR, SOAP, ZONE, compute, envelope, fault_of, text_of

MISSIONS = (
    "<missions><id>m</id><x>0</x><y>0</y><demand>2</demand></missions>"
    "<sensors><id>s</id><x>1</x><y>1</y></sensors><algorithm>ratio-greedy</algorithm>"
)
GROUND = (
    "<elevation><xMin>0</xMin><yMin>0</yMin><xMax>64</xMax><yMax>64</yMax>"
    "<columns>2</columns><rows>1</rows><heights>1 2</heights></elevation>"
)
DETECTION = (
    "<detections><sequence>1</sequence><deployment>1</deployment><sensor>mic</sensor><event>left</event>"
    "<time>2026-05-04T18:30:02Z</time><subject>Ada</subject></detections>"
)


@pytest.fixture
def answer(store):
    service = Service(store)
    return lambda body, charset=None: (
        service.answer(body.encode() if isinstance(body, str) else body, charset).body
    )


def with_sensor(old, new):
    return compute(ZONE + SENSOR.replace(old, new))


REFUSED = {
    "empty": ("", "the message is empty"),
    "not XML": ("hello", "not well-formed XML"),
    "cut off": (compute()[:-30], "not well-formed XML"),
    "no Envelope": ("<html/>", 'starts with "html"'),
    "empty Body": (f'<Envelope xmlns="{SOAP}"><Body/></Envelope>', "the Body is missing or empty"),
    "DOCTYPE": ('<!DOCTYPE e [<!ENTITY a "mic">]>' + with_sensor("mic", "&a;"), "DOCTYPE"),
    "entity": (with_sensor("mic", "&a;"), "not well-formed XML"),
    "href": (with_sensor("<radius>32", '<radius href="#gone">'), "has an href"),
    "operation": (envelope("getCurrentDeploymnet"), 'did you mean "getCurrentDeployment"?'),
    "namespace": (envelope().replace("urn:sensordeploy", "urn:other"), "expected urn:sensordeploy"),
    "misspelt": (
        with_sensor("radius", "raduis"),
        'sensors[0]: unknown field "raduis"; did you mean "radius"',
    ),
    "missing": (with_sensor("<radius>32</radius>", ""), 'sensors[0] ("mic"): radius is missing'),
    "twice": (with_sensor("<id>", "<radius>1</radius><id>"), "radius is given twice"),
    "wrapped list": (with_sensor(">A<", "><item>A</item><"), "capabilities holds an element"),
    "no number": (with_sensor("32", "3O"), 'sensors[0] ("mic"): radius is "3O"; expected a number of metres'),
    "NaN": (with_sensor("32", "NaN"), 'radius is "NaN"'),
    "INF": (with_sensor("32", "INF"), 'radius is "INF"'),
    "control character": (with_sensor("mic", "m&#133;c"), "without control characters"),
    "count": (with_sensor("</id>", "</id><count>200001</count>"), "200,000"),
    "long list": (compute("<zones/>" * 50_001), "zones are too many; the limit is 50,000"),
    "deep body": (compute("<zones>" * 100_000), "unknown field"),
    "deep header": (envelope(header="<a>" * 100_000), "the headers are too large"),
    "wide header": (envelope(header="<a/>" * 100_000), "the headers are too large"),
    "unknown id": (envelope("restoreDeployment", "<id>9</id>"), "9"),
    "no id": (envelope("getDeployment"), "id is missing"),
    "path": (compute(f"{ZONE}<elevation>hills.tif</elevation>"), 'elevation: found the text "hills.tif"'),
    "URL": (compute(ZONE + GROUND.replace("1 2", "file:hills.tif")), "elevation: heights holds 1 values"),
    "nested": (compute(ZONE + GROUND.replace("rows", "rws")), 'elevation: unknown field "rws"; did you mean'),
    "nested twice": (compute(ZONE + GROUND + GROUND), "elevation is given twice"),
    "base64": (with_sensor("<id>mic", '<id xsi:type="base64Binary">m!'), "expected base64"),
    "revision": (envelope(content="<revision>two</revision>"), 'revision is "two"'),
    "lost": (envelope("replanDeployment", "<lost>mik</lost>"), 'did you mean "mic"?'),
    "demand": (envelope("assignMissions", MISSIONS.replace(">2<", ">0<")), 'missions[0] ("m"): demand is'),
}


@pytest.mark.parametrize("case", REFUSED)
def test_bad_input_is_a_client_fault_that_names_the_cause_and_changes_nothing(answer, store, case):
    before = Planner(store).compute_deployment(one_sensor())
    body, cause = REFUSED[case]
    reply = answer(body)
    code, text = fault_of(reply)
    assert (code, cause in text) == ("Client", True), text
    assert text_of(reply, "detail/{urn:sensordeploy}SensorDeployFault/{urn:sensordeploy}reason") == text
    assert Planner(store).get_current_deployment() == before


def test_the_faults_that_soap_itself_defines(answer):
    header = '<key xmlns="urn:other" s:mustUnderstand="{}"/>'
    assert fault_of(answer(envelope(header=header.format(1))))[0] == "MustUnderstand"
    assert text_of(answer(envelope(header=header.format(0))), "status") == "NONE"
    soap_12 = envelope().replace(SOAP, "http://www.w3.org/2003/05/soap-envelope")
    assert fault_of(answer(soap_12))[0] == "VersionMismatch"


def test_a_fault_about_a_header_has_no_detail(answer):
    reply = answer(envelope(header='<key xmlns="urn:other" s:mustUnderstand="1"/>'))
    assert (fault_of(reply)[0], text_of(reply, "detail")) == ("MustUnderstand", None)


@pytest.mark.parametrize("encoded", ["U/xk", "U8O8\nZA=="])
def test_text_in_base64_is_decoded_from_latin_1_or_utf_8(answer, encoded):
    reply = answer(with_sensor("<id>mic", f'<id xmlns:d="urn:xsd" xsi:type="d:base64Binary">{encoded}'))
    assert text_of(reply, "sensors/{*}id") == "Süd"


def test_an_empty_element_is_an_absent_one(answer, store):
    answer(
        compute(f"<zones/>{ZONE}<sensors> </sensors>{SENSOR}<elevation/><lineOfSight/><sites><x/></sites>")
    )
    assert Planner(store).get_scenario(1) == replace(one_sensor(), zones=[box("A")])
    missions = "<missions><x>32</x><y>32</y><demand>1</demand></missions><sensors/>"
    assert text_of(answer(envelope("assignMissions", missions)), "assignments/{*}sensor") == "mic"


@pytest.mark.parametrize(
    ("body", "stopped_by"),
    [
        (compute(), None),
        (compute(f"{ZONE}{SENSOR}<revision>1</revision>"), None),
        (compute(f"{ZONE}{SENSOR}<revision>2</revision>"), "proof"),
        (compute(f"{ZONE}{SENSOR}<revision>3</revision>"), "proof"),
        (compute(f"{ZONE}{SENSOR}<spacing>0</spacing>"), "proof"),
        (with_sensor("</radius>", "</radius><cost>1</cost>"), "proof"),
    ],
)
def test_newer_elements_go_only_to_a_caller_who_knows_them(answer, body, stopped_by):
    reply = answer(body)
    assert (text_of(reply, "stoppedBy"), b"leaves out" in reply) == (stopped_by, False)


def test_a_plan_that_is_served_from_memory_suits_each_callers_revision(answer, store):
    Store(store).add(one_sensor(), replace(deploy(one_sensor()), target_met=True))
    for _ in range(2):
        old, new = answer(envelope()), answer(envelope(content="<revision>2</revision>"))
        assert (text_of(old, "targetMet"), b"leaves out: whether the target is met" in old) == (None, True)
        assert (text_of(new, "targetMet"), b"leaves out" in new) == ("true", False)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("left", "flew", 'detections[1]: event is "flew"; expected one of entered, left'),
        ("2026-05-04T18:30:02Z", "1777919402", "expected a date and time"),
        ("2026-05-04T18:30:02Z", "0001-01-01T00:00:00+01:00", "expected a date and time"),
        ("<subject>Ada</subject>", "", "subject is missing"),
        ("</subject>", "</subject><x>1</x>", "y is missing"),
        ("</subject>", "</subject><x>NaN</x><y>1</y>", 'x is "NaN"'),
        ("<sequence>1", "<sequence>-1", "sequence is"),
        ("<sequence>1", f"<sequence>{2**63}", "sequence is"),
        pytest.param("</detections>", "</detections>" + DETECTION * 9_999, "the limit is 10,000", id="many"),
    ],
)
def test_a_malformed_report_stores_none_of_its_batch(answer, store, old, new, cause):
    reply = answer(
        envelope("reportDetections", f"<source>s</source>{DETECTION}{DETECTION.replace(old, new)}")
    )
    code, text = fault_of(reply)
    assert (code, cause in text) == ("Client", True), text
    assert Planner(store).list_detections() == []


def test_charsets(answer):
    body = with_sensor("mic", "café")
    for data, charset in [(body.encode("latin-1"), "iso-8859-1"), (body.encode("utf-16"), "utf-8")]:
        assert text_of(answer(data, charset), "sensors/{*}id") == "café"
    assert fault_of(answer(body.encode("latin-1"), "utf-8"))[0] == "Client"
    assert 'charset is "klingon"' in fault_of(answer(body, "klingon"))[1]


@pytest.mark.parametrize(
    "body",
    [
        with_sensor("<radius>", '<radius xsi:nil="false">'),
        with_sensor("<sensors>", '<sensors xmlns:t="urn:other" xsi:type="t:Microphone">'),
        with_sensor("</id>", '</id><count/><value xsi:nil="true"/>'),
        with_sensor("32", "\n 3.2E1 "),
        compute(SENSOR + ZONE + "<layout/><timeLimit></timeLimit>"),
    ],
)
def test_what_clients_really_send_is_understood(answer, body):
    assert text_of(answer(body), "objective") == "4095.0"


@pytest.mark.parametrize(("text", "id"), [(" true ", None), ("1", None), ("False", "1"), ("0", "1")])
def test_booleans(answer, text, id):
    reply = answer(compute(f"{ZONE}{SENSOR}<dryRun>{text}</dryRun>"))
    assert text_of(reply, "computeDeploymentResult/{*}id") == id


def test_no_sensors_is_a_result(answer):
    assert text_of(answer(compute(ZONE)), "status") == "INFEASIBLE"


def test_numpy_numbers_go_out_plain():
    reply = write_reply(OPERATIONS["getDeployment"], {"id": np.int64(2), "objective": np.float64(1.5)})
    assert (text_of(reply, "id"), text_of(reply, "objective")) == ("2", "1.5")


def test_markup_in_an_id_stays_text(answer):
    reply = answer(with_sensor("mic", "&lt;/id&gt;&amp;]]&gt;"))
    assert text_of(reply, "sensors/{*}id") == "</id>&]]>"


def test_each_fault_carries_its_own_requests_text(answer):
    def text(number):
        return fault_of(answer(with_sensor("32", f"<{number}>".replace("<", "&lt;"))))[1]

    with ThreadPoolExecutor(8) as pool:
        assert all(f'"<{number}>"' in each for number, each in enumerate(pool.map(text, range(500))))


def test_a_stored_deployment_is_written_once(answer):
    answer(compute())
    assert answer(envelope()) is answer(envelope())
    answer(with_sensor("mic", "newer"))
    assert text_of(answer(envelope()), "sensors/{*}id") == "newer"


def test_every_reply_is_valid_against_the_wsdl(answer):
    schema = etree.XMLSchema(
        etree.fromstring(etree.tostring(etree.fromstring(wsdl("x")).find(".//{*}schema")))
    )
    requests = [
        envelope(),
        compute(ZONE),
        compute(ZONE + SENSOR + SENSOR.replace("mic", "spare")),
        envelope(content="<unlessId>1</unlessId>"),
        envelope("getDeployment", "<id>1</id>"),
        envelope("restoreDeployment", "<id>1</id>"),
        envelope("listDeployments"),
        envelope("assignMissions", MISSIONS),
        envelope(content="<revision>2</revision>"),
        envelope("getScenario", "<id>1</id>"),
        envelope("replanDeployment", "<lost>spare</lost><timeLimit>0.5</timeLimit>"),
        envelope("reportDetections", f"<source>game</source>{DETECTION}"),
        envelope("listDetections"),
        envelope("removeDetections", "<before>2030-01-01T00:00:00Z</before>"),
    ]
    for request in requests:
        (response,) = etree.fromstring(answer(request)).find("{*}Body")
        assert schema.validate(copy.deepcopy(response)), schema.error_log


def test_a_fault_of_our_own_is_logged_and_not_shown(answer, monkeypatch, caplog):
    monkeypatch.setattr(Planner, "list_deployments", lambda *_: {}["inner detail"])
    code, text = fault_of(answer(envelope("listDeployments")))
    assert (code, "inner detail" in text, "inner detail" in caplog.text) == ("Server", False, True)


SOUND = [
    compute(f"{ZONE}{SENSOR}<timeLimit>0.1</timeLimit>"),
    envelope("assignMissions", MISSIONS),
    envelope(),
    envelope("reportDetections", f"<source>game</source>{DETECTION}"),
]
NOISE = st.binary(max_size=4) | st.sampled_from(
    [b"<x>", b"</zones>", b"<![CDATA[", b"<?a ?>", b"<!--", b"&#0;", b"e999", b"-", b"<x>1</x>", b" a='b'"]
)


@pytest.fixture(scope="module")
def shared_service(tmp_path_factory):
    return Service(tmp_path_factory.mktemp("fuzz") / "store.sqlite")


@given(st.sampled_from(SOUND), st.data(), st.integers(0, 12), NOISE)
def test_a_damaged_request_gets_a_result_or_blames_the_client(shared_service, sound, data, cut, noise):
    joints = [place + 1 for place, letter in enumerate(sound) if letter == ">"]
    place, body = data.draw(st.sampled_from(joints) | st.integers(0, len(sound))), sound.encode()
    reply = shared_service.answer(body[:place] + noise + body[place + cut :]).body
    assert (
        text_of(reply, "status")
        or text_of(reply, "stored")
        or fault_of(reply)[0] in ("Client", "VersionMismatch")
    )
