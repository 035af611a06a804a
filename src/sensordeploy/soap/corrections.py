"""Spyne 2.14, corrected. Import spyne only from here.

Stock spyne parses a whole request into a tree, validates it with a schema that threads share, and maps it
field by field. It answers malformed XML with plain-text errors, drops values beside xsi:nil="false", ignores
mustUnderstand, lets NaN in and writes NumPy's floats as their repr. `Protocol` cures all of these at one
stroke: spyne describes, dispatches and writes faults, while reader.py and writer.py handle the payload.
"""

import logging
import sys
import warnings
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from sensordeploy.schema.errors import BusyError, ConflictError, InputError, SensorDeployError
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.reader import read_request
from sensordeploy.soap.schema import NAMESPACE


class _SixMoves:
    """An import finder for the `moves` of spyne's bundled six, whose own uses a protocol gone in 3.12."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith("spyne.util.six.moves") and name in self._importer().known_modules:
            return ModuleSpec(name, self, is_package=self._importer().is_package(name))  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self._importer().load_module(spec.name)  # type: ignore[no-any-return]

    def exec_module(self, module: ModuleType) -> None:
        """Do nothing, since the module is complete as created."""

    @staticmethod
    def _importer() -> Any:
        return sys.modules["spyne.util.six"]._importer


sys.meta_path.insert(0, _SixMoves())
with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # it imports cgi, and has invalid escapes in its strings
    import spyne
    from spyne.interface.wsdl import Wsdl11
    from spyne.protocol.soap import Soap11
    from spyne.server import ServerBase

# It logs every fault with a traceback, and whole requests. The front writes one line a call instead.
logging.getLogger("spyne").addHandler(logging.NullHandler())
logging.getLogger("spyne").propagate = False

__all__ = ["Protocol", "ServerBase", "Wsdl11", "fault_for", "spyne"]


def fault_for(error: SensorDeployError) -> Any:
    """Make the spyne fault for an error, with a code that says who is to blame."""
    if isinstance(error, InputError):
        return spyne.Fault(getattr(error, "code", "Client"), str(error))
    if isinstance(error, ConflictError):
        return spyne.Fault("Client.Conflict", str(error))
    return spyne.Fault("Server.Busy" if isinstance(error, BusyError) else "Server", str(error))


class Protocol(Soap11):  # type: ignore[misc]
    """SOAP 1.1, with requests read by our reader."""

    def create_in_document(self, ctx: Any, charset: str | None = None) -> None:
        """Read the whole request."""
        try:
            ctx.in_document = read_request(b"".join(ctx.in_string), charset)
        except InputError as error:
            raise fault_for(error) from None

    def decompose_incoming_envelope(self, ctx: Any, message: object = None) -> None:
        """Tell spyne which operation is called."""
        ctx.method_request_string = f"{{{NAMESPACE}}}{ctx.in_document.name}"

    def deserialize(self, ctx: Any, message: object) -> None:
        """Give spyne the parameters in the contract's order."""
        name, record = ctx.in_document
        ctx.in_object = [record.get(parameter.name) for parameter in OPERATIONS[name].request.fields]
