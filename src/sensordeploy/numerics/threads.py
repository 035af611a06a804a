"""Running work on other threads, in such a way that Ctrl-C still ends it at once.

Only the main thread hears of Ctrl-C. When it does, it calls off the work that it was waiting for, and each
of the other threads stops the next time that it looks at a deadline.
"""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_POLL_SECONDS = 0.05
"""Windows lets Ctrl-C through only between waits."""

_called_off: ContextVar[threading.Event | None] = ContextVar("called_off", default=None)
_running: set[object] = set()


class CalledOff(BaseException):
    """Unwinds a thread whose result nobody waits for any more."""


def stop_if_called_off() -> None:
    """Raise CalledOff if this thread's work is no longer wanted."""
    event = _called_off.get()
    if event is not None and event.is_set():
        raise CalledOff


def cores() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_every_core(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Do the work for each item. The results keep the items' order, whatever the number of cores."""
    called_off = threading.Event()
    pool = ThreadPoolExecutor(cores(), initializer=_called_off.set, initargs=(called_off,))
    try:
        futures = [pool.submit(work, item) for item in items]
        return [_awaited(future) for future in futures]
    finally:
        called_off.set()
        pool.shutdown(cancel_futures=True)


def interruptibly(work: Callable[[], Result]) -> Result:
    """Do work that cannot be stopped. After Ctrl-C the caller goes on, and the work ends by itself."""
    thread = ThreadPoolExecutor(1)
    try:
        return _awaited(thread.submit(_tracked, work))
    finally:
        thread.shutdown(wait=False)


def has_abandoned_work() -> bool:
    """Tell whether work that was given to `interruptibly` is still running."""
    return bool(_running)


def _tracked(work: Callable[[], Result]) -> Result:
    _running.add(work)
    try:
        return work()
    finally:
        _running.remove(work)


def _awaited(future: Future[Result]) -> Result:
    while not wait([future], _POLL_SECONDS).done:
        stop_if_called_off()
    return future.result()
