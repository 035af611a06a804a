"""Keeps the machine code of kernels between runs, without ever failing or going stale.

Numba's own cache looks only at the kernel's file, although the machine code also holds the constants, the
record layouts and the kernels that were imported from elsewhere. It also raises whatever a damaged file or a
full disk makes it raise. This one stamps each entry with all that went into it, and treats every failure as a
miss.
"""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core import caching
from numba.core.dispatcher import Dispatcher
from numba.core.types import containers


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """The cache of one kernel. Building it raises RuntimeError where no folder can be written."""

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """Return the compiled kernel for these types of argument, or None if it must be compiled."""
        try:
            return super().load_overload(signature, target_context)
        except Exception:  # unpickling a damaged or outdated file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep the compiled kernel, if the disk allows."""
        try:
            super().save_overload(signature, compiled)
        except Exception:
            # The index is written first, so it may now point to the machine code of an older kernel.
            with suppress(OSError):
                Path(self._cache_file._index_path).unlink()

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        """Return a key of plain text, which can still be read after a class has been renamed or moved."""
        arguments = ", ".join(_described(argument) for argument in signature)
        inputs = "\n".join(_inputs_of(self._py_func, seen=set()))
        return arguments, codegen.magic_tuple(), hashlib.sha256(inputs.encode()).hexdigest()


def _described(argument: Any) -> str:
    """Describe a numba type. Numba's own name for a record leaves out its module and its fields' names."""
    if not isinstance(argument, containers.BaseTuple):
        return str(argument)
    members = ", ".join(_described(member) for member in argument.types)
    if isinstance(argument, containers.BaseNamedTuple):
        return f"{_record_layout(argument.instance_class)}({members})"
    return f"({members})"


def _record_layout(record: Any) -> str:
    return f"{record.__module__}.{record.__qualname__}{record._fields}"


def _inputs_of(function: Callable[..., Any], seen: set[object]) -> Iterator[str]:
    """Describe the function's source file and each global that it uses, following the kernels it calls."""
    seen.add(function)
    yield hashlib.sha256(Path(inspect.getfile(function)).read_bytes()).hexdigest()
    names = sorted(set(_names_in(function.__code__)))
    for name in names:
        if name in function.__globals__:
            yield from _value_of(function.__globals__[name], names, seen)


def _value_of(value: Any, names: list[str], seen: set[object]) -> Iterator[str]:
    """Describe a global. If it is a module, `names` are the attributes that may have been taken from it."""
    if isinstance(value, Dispatcher):
        if value.py_func not in seen:
            yield from _inputs_of(value.py_func, seen)
    elif isinstance(value, ModuleType):
        if value not in seen and value is not np:
            for name in filter(vars(value).__contains__, names):
                yield from _value_of(vars(value)[name], names, seen | {value})
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, type) and hasattr(value, "_fields"):
        yield _record_layout(value)
    elif isinstance(value, int | float | str | tuple | np.generic | np.dtype):
        yield repr(value)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
