"""The terms in which the contract is written: elements, types, operations and rights."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, cached_property

from sensordeploy.schema.declarations import REVISION, Declared, declared, described

NAMESPACE = "urn:sensordeploy"
ENVELOPE = "http://schemas.xmlsoap.org/soap/envelope/"
TRANSPORT = "http://schemas.xmlsoap.org/soap/http"


class Right(IntEnum):
    """What a password allows. Each right includes those before it."""

    NONE = 0
    READ = 1
    REPORT = 2
    ALL = 3


@dataclass(frozen=True)
class Element:
    """An element of a message."""

    name: str
    type: "str | Type"
    """The name of an XML Schema type, or one of ours."""
    doc: str
    required: bool = False
    most: int = 1
    """The most times that a request may hold the element. Above 1, its value is a list."""
    revision: int = 1
    """The revision of the contract that first had the element."""


@dataclass(frozen=True)
class Type:
    """A sequence of elements."""

    name: str
    doc: str
    fields: tuple[Element, ...]

    @cached_property
    def by_tag(self) -> dict[str, Element]:
        """The fields by tag, with and without the namespace, which handwritten requests often leave off."""
        return {tag: field for field in self.fields for tag in (f"{{{NAMESPACE}}}{field.name}", field.name)}


@cache
def type_of(kind: type) -> Type:
    """Return the type of a dataclass of declared fields, described by the first line of its docstring."""
    doc = (kind.__doc__ or "").partition("\n")[0]
    return Type(kind.__name__, doc, tuple(map(_element, declared(kind).values())))


def _element(field: Declared) -> Element:
    element_type = field.rule.type if isinstance(field.rule.type, str) else type_of(field.rule.type)
    return Element(field.key, element_type, described(field), field.required, field.rule.most, field.revision)


REVISION_FIELD = Element(
    "revision",
    "int",
    f"The revision of the contract that the caller knows: {REVISION} for this one. When absent, the reply "
    "holds only the elements of revision 1, unless the request itself holds a newer one.",
    revision=2,
)


@dataclass(frozen=True)
class Operation:
    """A request and its response. Every request also takes `revision`."""

    name: str
    doc: str
    parameters: type | tuple[Element, ...]
    """The dataclass whose declared fields the request holds, or else the request's elements."""
    returns: Type
    many: bool = False
    """Whether the result is a list of `returns`."""
    solves: bool = False
    """Whether the operation may run long, and so goes to a worker process."""
    needs: Right = Right.ALL
    revision: int = 1

    @property
    def method_name(self) -> str:
        """The name of the operation as a method of Planner and Client."""
        return re.sub("([A-Z])", r"_\1", self.name).lower()

    @cached_property
    def request(self) -> Type:
        """The element that a caller sends. Newer parameters come last, even after `revision`."""
        own = type_of(self.parameters).fields if isinstance(self.parameters, type) else self.parameters
        fields = sorted((*own, REVISION_FIELD), key=lambda field: field.revision)
        return Type(self.name, self.doc, tuple(fields))

    @cached_property
    def result(self) -> Element:
        """The one field of the response."""
        most = 2**31 if self.many else 1
        return Element(f"{self.name}Result", self.returns, self.returns.doc, not self.many, most)

    @cached_property
    def response(self) -> Type:
        """The element that comes back."""
        return Type(f"{self.name}Response", f"The answer to {self.name}.", (self.result,))
