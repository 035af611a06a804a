"""The service under waitress, from the first socket to a clean stop."""

import logging
import os
import signal
import socket
from collections.abc import Callable
from pathlib import Path

import waitress

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.wording import quoted
from sensordeploy.service import workers
from sensordeploy.service.access import Access
from sensordeploy.service.front import Front
from sensordeploy.soap.address import PASSWORD, endpoint, is_loopback, url_of
from sensordeploy.store.deployments import Store

_READING_THREADS = 4
_CONNECTIONS = 500


def serve(store: Path, host: str, port: int, public_url: str | None, announce: Callable[[str], None]) -> None:
    """Runs until Ctrl-C or SIGTERM. `announce` gets the endpoint's URL once it listens."""
    public_url = endpoint(public_url) if public_url else None
    access = Access(os.environ, public_url)
    if not access.has_password and not is_loopback(host):
        raise InputError(f"host is {quoted(host)}, which other machines can reach; set {PASSWORD} first")
    Store(store).prepare()
    front = Front(store, access, public_url)
    listener = _listen(host, port)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a queue of readers is no news
    server = waitress.create_server(
        front,
        sockets=[listener],
        threads=workers.RUNNING + workers.QUEUED + _READING_THREADS,  # so solves cannot take them all
        connection_limit=_CONNECTIONS,
        asyncore_use_poll=True,
        max_request_body_size=limits.BYTES + 1,
        ident="sensordeploy",
    )

    def stop(*_: object) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        front.workers.close()
        raise SystemExit  # waitress takes this as the sign to let its threads finish

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    announce(url_of(host, listener.getsockname()[1]))
    server.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise SensorDeployError(f"cannot listen on {quoted(host)}, port {port}: {cause}") from None
