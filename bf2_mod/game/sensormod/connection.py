"""A TCP connection that never waits."""

import errno
import socket

from game.sensormod.errors import FetchError, last_error

# Windows has its own numbers, and answers 10022 to a repeated connect.
_NOT_YET = (errno.EAGAIN, errno.EWOULDBLOCK, errno.EINPROGRESS, errno.EALREADY, errno.EINTR)
_NOT_YET += (10035, 10036, 10037, 10022, 10057)
_CONNECTED = (0, errno.EISCONN, 10056)


class Connection:
    def __init__(self, address, port, request):
        self._peer = (address, port)
        self._unsent = request
        self._socket = None
        self._connected = False

    def poll(self, most):
        """Return up to `most` bytes of the answer: None while there are none, and "" at its end."""
        try:
            if not self._connected:
                self._connect()
            if self._connected and self._unsent:
                sent = self._socket.send(self._unsent)
                self._unsent = self._unsent[sent:]
            if not self._unsent:
                return self._socket.recv(most)
        except socket.error:
            code = last_error().args[0]
            if code not in _NOT_YET:
                raise FetchError("the connection broke (%s)" % _name(code))
        return None

    def close(self):
        if self._socket:
            self._socket.close()

    def _connect(self):
        """Start to connect, or learn how that went. Without `select`, the way is to try again."""
        if not self._socket:
            self._socket = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
            self._socket.setblocking(0)
        code = self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
        if not code:
            code = self._socket.connect_ex(self._peer)
        self._connected = code in _CONNECTED
        if not self._connected and code not in _NOT_YET:
            raise FetchError("cannot connect (%s); is the service running?" % _name(code))


def _name(code):
    return errno.errorcode.get(code, "error %s" % (code,))
