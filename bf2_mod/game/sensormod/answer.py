"""What every answer of the service has in common: SOAP that may hold a fault."""

from game.sensormod.errors import ClientFault, FetchError
from game.sensormod.markup import NOT_SOAP, Elements, unescaped
from game.sensormod.text import quoted


class Answer:
    """Reads the service's answer to one operation. `feed` it the bytes as they come, then `finish`."""

    def __init__(self, operation, long_name=None):
        self.operation = operation
        self._result = operation + "Result"
        self._has_result = False
        self._fault = {}
        self._elements = Elements(self._on_element, long_name)

    def feed(self, data):
        self._elements.feed(data)

    def finish(self):
        self._elements.finish()
        self._elements = None  # it refers back to this object, which would keep both in memory
        if self._fault:
            text = "the service answered with the fault " + quoted(self._fault.get("faultstring", ""))
            if "Client" in self._fault.get("faultcode", ""):
                raise ClientFault(text)
            raise FetchError(text)
        if not self._has_result:
            raise FetchError(NOT_SOAP)

    def _on_element(self, path, name, text):
        if name == self._result:
            self._has_result = True
        elif name in ("faultcode", "faultstring") and path[-1:] == ["Fault"]:
            self._fault[name] = unescaped(text)
