"""XML, parsed without fetching or expanding anything that it refers to."""

import re
from typing import Any

from lxml import etree

from sensordeploy.files.formats.detection import CONVERT, foreign
from sensordeploy.files.text import decode
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable, quoted

_FOREIGN = {
    "FeatureCollection": ("GML", CONVERT),
    "osmChange": ("a list of changes to OpenStreetMap", "export the map itself as .osm"),
    "OGRVRTDataSource": ("a VRT, a list of other files", "name those files themselves"),
    "html": ("a web page", "save the data itself, not the page that offers it"),
    "Workbook": ("an Excel 2003 XML file", "save it as .xlsx or CSV"),
}


def parse_xml(data: bytes, encoding: str | None) -> Any:
    """Return the document's root element."""
    if len(data) > limits.BYTES:
        raise InputError(f"the file is too large; the limit is {limits.BYTES // 2**20} MB")
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data[:200], re.IGNORECASE)
    text = decode(data, encoding or (declared[1].decode() if declared else None))
    text = re.sub(r"\A\s*<\?xml[^>]*>", lambda match: "\n" * match[0].count("\n"), text)
    if re.match(r"\s*<(!doctype )?html", text, re.IGNORECASE):
        raise foreign_xml("html")
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not read here; save it again without them")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"not valid XML: {printable(error.msg[:150])}; save or fetch it again") from None
    etree.strip_tags(root, etree.Entity)
    return root


def local_name(element: Any) -> str:
    """Return an element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def foreign_xml(root_name: str) -> InputError:
    """Return the error for a kind of XML that we do not read."""
    return foreign(*_FOREIGN.get(root_name, (f"XML of the kind {quoted(root_name)}", CONVERT)))
