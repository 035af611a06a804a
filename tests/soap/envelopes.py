"""Requests written by hand, and replies read without our own reader."""

import requests
from lxml import etree

SOAP = "http://schemas.xmlsoap.org/soap/envelope/"
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
ZONE = "<zones><needs>A</needs><xMin>0</xMin><yMin>0</yMin><xMax>64</xMax><yMax>64</yMax></zones>"
SENSOR = "<sensors><id>mic</id><capabilities>A</capabilities><radius>32</radius></sensors>"
# Far too many discs to settle in the time that a test takes.
LONG_SOLVE = (
    ZONE.replace("64", "5000") + SENSOR.replace("32</radius>", "45</radius><count>4000</count>")
) + "<timeLimit>600</timeLimit>"


def envelope(operation="getCurrentDeployment", content="", header=""):
    return (
        f'<s:Envelope xmlns:s="{SOAP}" {XSI}><s:Header>{header}</s:Header>'
        f'<s:Body><{operation} xmlns="urn:sensordeploy">{content}</{operation}></s:Body></s:Envelope>'
    )


def compute(content=ZONE + SENSOR):
    return envelope("computeDeployment", content)


def http(method, url, **options):
    with requests.Session() as session:
        session.trust_env = False
        return session.request(method, url, timeout=120, **options)


def post(url, body, password=None, **headers):
    return http(
        "POST",
        url,
        data=body.encode() if isinstance(body, str) else body,
        headers={"Content-Type": "text/xml"}
        | {name.replace("_", "-"): text for name, text in headers.items()},
        auth=None if password is None else ("anyone", password),
    )


def text_of(reply, name):
    return etree.fromstring(reply).findtext(f".//{{*}}{name}")


def fault_of(reply):
    """Its code without the prefix, and its text."""
    return text_of(reply, "faultcode").partition(":")[2], text_of(reply, "faultstring")
