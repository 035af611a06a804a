"""Kernels compiled by numba, and running them on every core. Importing this takes a third of a second.

Numba keeps a kernel's machine code until the kernel's own file changes. So a kernel calls only kernels of its
own module, or it would go on running their old code.
"""

import logging
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from sensordeploy.numerics.deadline import clock

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
R = TypeVar("R")

_log = logging.getLogger("sensordeploy.progress")


def kernel(function: F, **options: object) -> F:
    """Compiled at its first call and cached, where anything can be written. It runs without the GIL."""
    options = {"nogil": True, "error_model": "numpy", **options}
    try:
        return cast("F", numba.njit(function, cache=True, **options))
    except RuntimeError:
        return cast("F", numba.njit(function, **options))


def inlined(function: F) -> F:
    """A kernel that is pasted into those that call it, which spares counting references to its arrays."""
    return kernel(function, inline="always")


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_every_core(work: Callable[[T], R], tasks: Iterable[T]) -> list[R]:
    """The results in the tasks' order, so that they are the same on any number of cores."""
    pool = ThreadPoolExecutor(cores())
    try:
        return list(pool.map(work, tasks))
    finally:
        pool.shutdown(cancel_futures=True)


class _Compiling(event.Listener):  # type: ignore[misc]
    """Compiling our kernels is announced, and not charged to any time limit."""

    def on_start(self, started: Any) -> None:
        if _is_ours(started):
            _log.info("compiling first, once only; that is not charged to the time limit")
            clock.pause()

    def on_end(self, ended: Any) -> None:
        if _is_ours(ended):
            clock.resume()


def _is_ours(compilation: Any) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("sensordeploy.")


event.register("numba:compile", _Compiling())
