"""A process that answers solve requests, one at a time: `python -m sensordeploy.service.worker STORE`.

Requests come pickled on standard input from the service that started it, and replies go back the same way.
"""

import os
import pickle
import queue
import sys
import threading
from pathlib import Path

from sensordeploy.soap.service import Service

_NICENESS = 10


def main() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints to standard output
    if hasattr(os, "nice"):
        os.nice(_NICENESS)  # readers come first
    requests: queue.Queue[tuple[bytes, str | None]] = queue.Queue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    service = Service(Path(sys.argv[1]))
    while True:
        pickle.dump(service.answer(*requests.get()), replies)
        replies.flush()


def _listen(requests: queue.Queue[tuple[bytes, str | None]]) -> None:
    """When the service dies, so does its worker, in mid-solve too."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
