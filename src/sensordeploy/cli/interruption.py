"""Ends the command at once after Ctrl-C."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_waiting_for_the_compiler() -> Iterator[None]:
    """Make an exit immediate even if Ctrl-C left a kernel compiling, which Python would wait for."""
    try:
        yield
    except SystemExit as leaving:
        threads = sys.modules.get("sensordeploy.numerics.threads")
        if threads is not None and threads.has_abandoned_work():
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(leaving.code if isinstance(leaving.code, int) else 1)
        raise
