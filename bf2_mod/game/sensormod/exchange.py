"""One call of the service over HTTP."""

import re

from game.sensormod.connection import Connection
from game.sensormod.errors import ClientFault, FetchError, Forbidden, last_error

_BYTES_PER_READ = 48 * 1024
_MOST_READS = 6  # in one call, where the reply is long texts, which cost little to read
_FEW_TAGS = 200  # in one read
_LONGEST_HEAD = 16 * 1024
_SLOWEST_BYTES_PER_SECOND = 4096.0

_ENVELOPE = (
    '<?xml version="1.0" encoding="utf-8"?>'
    '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>'
    '<%s xmlns="urn:sensordeploy">%s</%s>'
    "</soap:Body></soap:Envelope>"
)
_STATUS = re.compile(r"HTTP/1\.\d (\d\d\d)")
_LENGTH = re.compile(r"(?im)^content-length:[ \t]*(\d{1,18})\s*$")


class Exchange:
    """A call under way. `arguments` are the request's elements, and `answer` is to read the reply."""

    def __init__(self, settings, arguments, answer):
        self._settings = settings
        request = _request(settings, answer.operation, arguments)
        self._connection = Connection(settings.address, settings.port, request)
        self._patience = settings.timeout_seconds
        self._head = ""
        self._status = None
        self._length = None
        self._received = 0
        self._answer = answer

    def advance(self, elapsed):
        """Do one frame's share of the call. Return the Answer once it is whole, or raise FetchError."""
        try:
            return self._advance(elapsed)
        except ClientFault:
            raise
        except FetchError:
            if self._status == 500:
                raise FetchError("HTTP 500: %s" % last_error())
            raise

    def close(self):
        self._connection.close()

    def _advance(self, elapsed):
        for _ in range(_MOST_READS):
            data = self._connection.poll(_BYTES_PER_READ)
            self._spend_patience(elapsed, len(data or ""))
            if data is None:
                return None
            if not data or self._read(data):
                return self._finish()
            if len(data) < _BYTES_PER_READ or data.count("<") > _FEW_TAGS:
                return None
            elapsed = 0.0

    def _read(self, data):
        """Take a piece of the reply, and return whether it has reached its stated length."""
        if self._status is None:
            data = self._read_head(data)
        self._read_body(data)
        return self._length is not None and self._received >= self._length

    def _spend_patience(self, elapsed, received):
        """Count down to the timeout. Bytes buy time, so only silence or a trickle runs out."""
        timeout = self._settings.timeout_seconds
        bought = received / _SLOWEST_BYTES_PER_SECOND
        self._patience = min(timeout, self._patience - elapsed + bought)
        if self._patience < 0:
            raise FetchError("the service is too slow (timeout_seconds is %g)" % timeout)

    def _read_head(self, data):
        """Take a piece of the reply's head, and return what follows the head."""
        parts = (self._head + data).split("\r\n\r\n", 1)
        self._head = parts[0]
        if len(self._head) > _LONGEST_HEAD or not "HTTP/".startswith(self._head[:5]):
            raise FetchError("the answer is not HTTP")
        if len(parts) == 1:
            return ""
        self._status = _accepted_status(self._head)
        length = _LENGTH.search(self._head)
        if length:
            self._length = int(length.group(1))
        return parts[1]

    def _read_body(self, data):
        self._received += len(data)
        most = self._settings.reply_megabytes
        if max(self._received, self._length or 0) > most * 1024 * 1024:
            raise FetchError("the reply is too large (reply_megabytes is %g)" % most)
        self._answer.feed(data)

    def _finish(self):
        if self._status is None or self._received < (self._length or 0):
            raise FetchError("the reply was cut off")
        self._answer.finish()
        if self._status != 200:
            raise FetchError("the reply is not to be trusted")
        return self._answer


def _request(settings, operation, arguments):
    """Write the request in HTTP/1.0, so that the reply is never chunked."""
    body = _ENVELOPE % (operation, arguments, operation)
    head = [
        "POST %s HTTP/1.0" % settings.path,
        "Host: " + settings.host,
        "Content-Type: text/xml; charset=utf-8",
        'SOAPAction: "%s"' % operation,
        "Content-Length: %d" % len(body),
    ]
    if settings.credentials:
        head.append("Authorization: Basic " + settings.credentials)
    return "\r\n".join(head) + "\r\n\r\n" + body


def _accepted_status(head):
    match = _STATUS.match(head)
    if not match:
        raise FetchError("the answer is not HTTP")
    status = int(match.group(1))
    if status == 401:
        cure = "set SENSORDEPLOY_REPORT_PASSWORD or SENSORDEPLOY_READ_PASSWORD"
        raise FetchError("HTTP 401; %s and run sensordeploy install-mod again" % cure)
    if status == 403:
        raise Forbidden("the service answered HTTP 403")
    if status not in (200, 500):  # 500 carries a SOAP fault
        raise FetchError("the service answered HTTP %d" % status)
    return status
