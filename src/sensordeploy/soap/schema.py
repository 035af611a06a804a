"""The terms in which the contract is written."""

from dataclasses import dataclass
from functools import cache, cached_property

from sensordeploy.schema.declarations import Declared, declared, described

NAMESPACE = "urn:sensordeploy"
ENVELOPE = "http://schemas.xmlsoap.org/soap/envelope/"
TRANSPORT = "http://schemas.xmlsoap.org/soap/http"


@dataclass(frozen=True)
class Field:
    name: str
    type: "str | Type"
    """The name of an XML Schema type, or one of ours."""
    doc: str
    required: bool = False
    most: int = 1
    """Above 1, the element repeats, and a request may hold this many."""
    revision: int = 1


@dataclass(frozen=True)
class Type:
    name: str
    doc: str
    fields: tuple[Field, ...]

    @cached_property
    def by_tag(self) -> dict[str, Field]:
        """Requests written by hand often leave the namespace off inner elements."""
        return {tag: field for field in self.fields for tag in (f"{{{NAMESPACE}}}{field.name}", field.name)}


@cache
def type_of(kind: type) -> Type:
    """A dataclass of declared fields. The first line of its docstring describes it."""
    doc = (kind.__doc__ or "").partition("\n")[0]
    return Type(kind.__name__, doc, tuple(map(_element, declared(kind).values())))


def _element(field: Declared) -> Field:
    held = field.rule.type if isinstance(field.rule.type, str) else type_of(field.rule.type)
    return Field(field.key, held, described(field), field.required, field.rule.most, field.revision)


@dataclass(frozen=True)
class Operation:
    name: str
    doc: str
    parameters: tuple[Field, ...]
    returns: Type
    many: bool = False
    solves: bool = False
    """It may run long, so it goes to a worker process."""
    only_reads: bool = False
    """The read password opens it."""

    @cached_property
    def request(self) -> Type:
        return Type(self.name, self.doc, self.parameters)

    @cached_property
    def result(self) -> Field:
        most = 2**31 if self.many else 1
        return Field(f"{self.name}Result", self.returns, self.returns.doc, not self.many, most)

    @cached_property
    def response(self) -> Type:
        return Type(f"{self.name}Response", f"The answer to {self.name}.", (self.result,))
