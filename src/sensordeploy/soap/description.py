"""The contract as a spyne application, and the WSDL that spyne writes from it."""

from collections.abc import Callable
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from lxml import etree

from sensordeploy.schema.records import Record
from sensordeploy.soap.contract import FAULT, OPERATIONS, SERVICE
from sensordeploy.soap.corrections import Protocol, Wsdl11, spyne
from sensordeploy.soap.schema import NAMESPACE, TRANSPORT, Element, Operation, Type

_XSD = "http://www.w3.org/2001/XMLSchema"
_PLACEHOLDER = "urn:address"
_PRIMITIVES = {
    "string": spyne.Unicode,
    "double": spyne.Double,
    "int": spyne.Integer32,
    "long": spyne.Integer64,
    "boolean": spyne.Boolean,
    "dateTime": spyne.DateTime,
}


@cache
def application() -> Any:
    """Build the spyne application, in which `ctx.udc(operation, request)` makes each whole reply."""
    fault = _model(FAULT, spyne.Fault)
    methods = {name: _method(operation, fault) for name, operation in OPERATIONS.items()}
    service = type(SERVICE, (spyne.Service,), methods)
    return spyne.Application([service], NAMESPACE, SERVICE, in_protocol=Protocol(), out_protocol=Protocol())


def wsdl(url: str) -> bytes:
    """Return the WSDL with this address in it. Spyne itself would keep the first caller's for good."""
    return _template().replace(_PLACEHOLDER.encode(), escape(url, {'"': "&quot;"}).encode())


def _method(operation: Operation, fault: Any) -> Callable[..., None]:
    names = [parameter.name for parameter in operation.request.fields]

    def call(ctx: Any, *values: object) -> None:
        request: Record = {
            name: value for name, value in zip(names, values, strict=True) if value is not None
        }
        ctx.out_string = [ctx.udc(operation, request)]

    call.__name__ = operation.name
    call.__doc__ = operation.doc
    members = map(_member, operation.request.fields)
    expose = spyne.rpc(*members, _args=names, _returns=_member(operation.result), _throws=[fault])
    return expose(call)  # type: ignore[no-any-return]


def _member(field: Element) -> Any:
    model = _PRIMITIVES[field.type] if isinstance(field.type, str) else _model(field.type, spyne.ComplexModel)
    most = "unbounded" if field.most > 1 else 1
    return model.customize(min_occurs=int(field.required), max_occurs=most, nillable=False)


@cache
def _model(kind: Type, base: Any) -> Any:
    members = [(field.name, _member(field)) for field in kind.fields]
    return type(base)(kind.name, (base,), {"__namespace__": NAMESPACE, "_type_info": members})


@cache
def _template() -> bytes:
    """Write the WSDL with a placeholder for its address."""
    application().transport = TRANSPORT
    document = Wsdl11(application().interface)
    document.build_interface_document(_PLACEHOLDER)
    root = etree.fromstring(document.get_interface_document())
    _document_types(root)
    _name_parts(root)
    # gSOAP takes the unused SOAP 1.2 declarations to mean that we speak it.
    etree.cleanup_namespaces(root, keep_ns_prefixes=["tns", "xs"])
    etree.indent(root)
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8")) + b"\n"


def _document_types(root: Any) -> None:
    """Document each type and element, and sort the types, whose order in spyne changes from run to run."""
    kinds = {kind.name: kind for kind in _all_types()}
    schema = root.find(f".//{{{_XSD}}}schema")
    schema[:] = sorted(schema, key=lambda each: (each.tag, each.get("name")))
    for definition in schema.iterfind(f"{{{_XSD}}}complexType"):
        kind = kinds[definition.get("name")]
        for element in definition.iter(f"{{{_XSD}}}element"):
            _annotate(element, kind.by_tag[element.get("name")].doc)
        _annotate(definition, kind.doc)


def _name_parts(root: Any) -> None:
    """Name each message's part `parameters`, since .NET unwraps no other. The name is never sent."""
    for part in root.iterfind("{*}message/{*}part"):
        if part.get("name") != FAULT.name:
            part.set("name", "parameters")
    etree.strip_attributes(root, "parameterOrder")


def _all_types() -> list[Type]:
    kinds = [FAULT, *(kind for each in OPERATIONS.values() for kind in (each.request, each.response))]
    for kind in kinds:  # the list grows as nested types are met
        kinds += [field.type for field in kind.fields if isinstance(field.type, Type)]
    return kinds


def _annotate(definition: Any, text: str) -> None:
    annotation = etree.Element(f"{{{_XSD}}}annotation")
    etree.SubElement(annotation, f"{{{_XSD}}}documentation").text = text
    definition.insert(0, annotation)
