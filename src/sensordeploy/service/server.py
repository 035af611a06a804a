"""The service under waitress, from the first socket to a clean stop."""

import logging
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import waitress
from waitress.channel import HTTPChannel

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.wording import quoted
from sensordeploy.service import pages, planning, workers
from sensordeploy.service.access import Access
from sensordeploy.service.front import Front
from sensordeploy.soap.address import PASSWORD, endpoint, is_loopback, url_of
from sensordeploy.store.deployments import Store

_READING_THREADS = 4
_THREADS = workers.RUNNING + workers.QUEUED + pages.WAITING + planning.DRAWING + _READING_THREADS
"""The number of threads, enough that solves and waiting pages cannot take those of the readers."""
_CONNECTIONS = 500
_FILES_PER_CONNECTION = 2
"""A connection's open files: its socket, and a temporary file while a large request arrives."""
_OWN_FILES = 64
"""The open files set aside for the store, the workers' pipes and Python itself."""

_log = logging.getLogger(__name__)


class _Channel(HTTPChannel):  # type: ignore[misc]
    """A connection that can tell, in mid-request, that its caller has gone.

    Waitress' own way is to read ahead, which drops any request whose caller shuts down its sending side.
    """

    def check_client_disconnected(self) -> bool:
        try:
            return not (self.connected and self.socket.recv(1, socket.MSG_PEEK))
        except BlockingIOError:
            return False
        except (OSError, AttributeError):  # reset, or closed by waitress meanwhile
            return True


def serve(store: Path, host: str, port: int, public_url: str | None, announce: Callable[[str], None]) -> None:
    """Run the service until Ctrl-C or SIGTERM. `announce` gets the endpoint's URL once it listens."""
    public_url = endpoint(public_url) if public_url else None
    access = Access(os.environ, public_url)
    if not access.has_password and not is_loopback(host):
        raise InputError(f"host is {quoted(host)}, which other machines can reach; set {PASSWORD} first")
    _prepare(Store(store))
    front = Front(store, access, public_url)
    listener = _listen(host, port)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a queue of readers is no news
    server = waitress.create_server(
        front,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_connection_limit(),
        asyncore_use_poll=True,
        max_request_body_size=limits.BYTES + 1,
        ident="sensordeploy",
    )
    server.channel_class = _Channel

    def stop(*_: object) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        front.workers.close()
        raise SystemExit  # waitress takes this as the sign to let its threads finish

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    announce(url_of(host, listener.getsockname()[1]))
    server.run()


def _prepare(store: Store) -> None:
    """Make or migrate the store. On a full or read-only disk, only warn if it has a plan to serve."""
    try:
        store.prepare()
    except SensorDeployError as error:
        with suppress(SensorDeployError):
            if store.current():
                _log.warning("%s; until that is mended, it can only be read", error)
                return
        raise


def _connection_limit() -> int:
    """Raise the limit on open files as far as is needed, and return how many connections it allows."""
    if sys.platform == "win32":
        return _CONNECTIONS
    import resource

    wanted = _OWN_FILES + _FILES_PER_CONNECTION * _CONNECTIONS

    def capped(limit: int) -> int:
        return wanted if limit == resource.RLIM_INFINITY else min(limit, wanted)

    soft_limit, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = capped(soft_limit)
    most = capped(hard_limit)
    if allowed < most:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard_limit))
            allowed = most
    return max(_READING_THREADS, (allowed - _OWN_FILES) // _FILES_PER_CONNECTION)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise SensorDeployError(f"cannot listen on {quoted(host)}, port {port}: {cause}") from None
