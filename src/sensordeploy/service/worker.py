"""A process that answers solve requests, one at a time: `python -m sensordeploy.service.worker STORE`.

Requests come pickled on standard input from the service that started it, and replies go back the same way.
"""

import gc
import os
import pickle
import queue
import sys
import threading
from pathlib import Path
from typing import BinaryIO

from sensordeploy.soap.service import Service

_NICENESS = 10
_ALLOCATIONS_PER_COLLECTION = 100_000
"""The garbage collector's threshold. At Python's 700, it takes much of a large request's time."""


def main() -> None:
    """Answer requests until the service closes the pipe or kills this process."""
    incoming, replies = _take_pipes()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)  # readers come first
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    requests: queue.Queue[tuple[bytes, str | None]] = queue.Queue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    service = Service(Path(sys.argv[1]))
    while True:
        pickle.dump(service.answer(*requests.get()), replies)
        replies.flush()


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes off the standard descriptors, which native libraries take for their own.

    HiGHS prints to standard output. On Windows, loading NumPy hangs while a thread reads standard input.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return pipes


def _listen(incoming: BinaryIO, requests: queue.Queue[tuple[bytes, str | None]]) -> None:
    """Queue the requests as they come. End the process when the service dies, even in mid-solve."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
