"""Kernels: functions that numba compiles to machine code. Importing this takes a third of a second."""

import gc
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import cpu_target

from sensordeploy.numerics.deadline import clock
from sensordeploy.numerics.kernel_cache import KernelCache
from sensordeploy.numerics.threads import cores, interruptibly, on_every_core

__all__ = ["cores", "inlined", "kernel", "on_every_core", "prepare_numba"]

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger("sensordeploy.progress")


def kernel(function: Function, **options: object) -> Function:
    """Compile the function at its first call, and cache it if possible. It runs without the GIL."""
    dispatcher = numba.njit(function, nogil=True, error_model="numpy", **options)
    if numba.config.DISABLE_JIT:
        return function
    with suppress(RuntimeError, OSError):
        dispatcher._cache = KernelCache(function)

    # LLVM is deaf to Ctrl-C for seconds on end, and swallows it if it comes during a callback.
    compile_for = dispatcher._compile_for_args

    def compile_or_load(*values: object, **named: object) -> object:
        with clock.paused():
            return interruptibly(partial(compile_for, *values, **named))

    dispatcher._compile_for_args = compile_or_load
    return cast("Function", dispatcher)


@cache
def prepare_numba() -> None:
    """Let numba load its own tables now, which the first kernel would else wait half a second for."""
    cpu_target.target_context.refresh()


def inlined(function: Function) -> Function:
    """Make a kernel that is pasted into its callers, which spares counting references to its arrays."""
    return kernel(function, inline="always")


class _Compiling(event.Listener):  # type: ignore[misc]
    """Announces that our kernels are being compiled, and rests the garbage collector meanwhile.

    Collecting would take a tenth of the time. Numba compiles on one thread at a time, but may nest.
    """

    def __init__(self) -> None:
        self._was_collecting: list[bool] = []

    def on_start(self, started: Any) -> None:
        if _is_ours(started):
            _log.info("compiling first, once only; that is not charged to the time limit")
            self._was_collecting.append(gc.isenabled())
            gc.disable()

    def on_end(self, ended: Any) -> None:
        if _is_ours(ended) and self._was_collecting.pop():
            gc.enable()


def _is_ours(compilation: Any) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("sensordeploy.")


event.register("numba:compile", _Compiling())
