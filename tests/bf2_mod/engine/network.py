"""The `socket` module as the mod gets it: real sockets, watched for whatever would block the game."""

import errno
import re
import select
import socket

import state

AF_INET, SOCK_STREAM = socket.AF_INET, socket.SOCK_STREAM
SOL_SOCKET, SO_ERROR = socket.SOL_SOCKET, socket.SO_ERROR
error = socket.error

_RealSocket = socket.socket
_WINDOWS_CODES = {errno.EAGAIN: 10035, errno.EINPROGRESS: 10035, errno.ECONNREFUSED: 10061}

like_windows = False
opened = []  # the game's time at each new socket
open_sockets = []


def wait_for_answers(seconds):
    """The game's time runs faster than the wall's, so it stops while an answer is on its way."""
    for each in open_sockets:
        if each.has_sent:
            select.select([each.real], [], [], seconds)
        else:
            select.select([], [each.real], [], seconds)


class _Socket:
    def __init__(self, family, kind):
        self.real = _RealSocket(family, kind)
        self.setblocking = self.real.setblocking
        self.has_sent = False
        self._connects = 0
        opened.append(state.clock)
        open_sockets.append(self)

    def connect_ex(self, peer):
        if not re.match(r"[\d.]+$", peer[0]):
            state.offences.append("looked up a host name")
            return errno.EHOSTUNREACH
        self._connects += 1
        if like_windows and self._connects in (2, 3):
            return (10022, 10037)[self._connects - 2]
        code = self._call(self.real.connect_ex, peer)
        if like_windows and code in (0, errno.EISCONN):
            return 10056
        return _native(code)

    def getsockopt(self, level, option):
        return _native(self.real.getsockopt(level, option))

    def send(self, data):
        return self._call(self.real.send, data)

    def recv(self, most):
        self.has_sent = True
        return self._call(self.real.recv, most)

    def close(self):
        open_sockets.remove(self)
        self.real.close()

    def _call(self, method, argument):
        if self.real.gettimeout() != 0:
            state.offences.append("used a blocking socket")
        try:
            return method(argument)
        except error as failure:
            raise error(_native(failure.errno), failure.strerror)


def _native(code):
    return _WINDOWS_CODES.get(code, code) if like_windows else code


socket = _Socket
