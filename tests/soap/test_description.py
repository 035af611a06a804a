from lxml import etree

from scripts.harness import running_service
from scripts.write_wsdl import FILE
from sensordeploy.soap.address import PATH, endpoint
from sensordeploy.soap.description import wsdl
from tests.soap.envelopes import http


def address(url, **headers):
    document = etree.fromstring(http("GET", f"{url}?wsdl", headers=headers).content)
    return document.find(".//{*}address").get("location")


def test_the_committed_wsdl_is_not_stale():
    assert FILE.read_bytes() == wsdl(endpoint("local")), "run: python3 scripts/run.py -m scripts.write_wsdl"


def test_every_operation_type_and_field_is_documented():
    root = etree.parse(FILE)
    parts = [*root.iterfind(".//{*}portType/{*}operation"), *root.iterfind(".//{*}complexType")]
    parts += root.iterfind(".//{*}sequence/{*}element")
    assert len(parts) > 100
    assert [part.get("name") for part in parts if not part.findtext(".//{*}documentation")] == []


def test_nothing_hints_at_soap_12():
    assert b"soap12" not in FILE.read_bytes()


def test_required_fields_are_so_declared():
    radius = etree.parse(FILE).find(".//{*}complexType[@name='Sensor']//{*}element[@name='radius']")
    assert (radius.get("minOccurs", "1"), radius.get("nillable", "false")) == ("1", "false")


def test_each_caller_is_told_the_address_that_it_asked_at(service):
    assert address(service.url, Host="first.example:81") == f"http://first.example:81{PATH}"
    assert address(service.url, Host='a"><b&') == f'http://a"><b&{PATH}'
    assert address(service.url) == service.url


def test_a_public_url_is_advertised_in_its_place(store):
    with running_service(store, options=["--public-url", "https://plans.example"]) as service:
        assert address(service.url) == f"https://plans.example{PATH}"
