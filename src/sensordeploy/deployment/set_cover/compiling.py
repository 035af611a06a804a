"""How the kernels of this package are compiled, so that the first use does not wait longer than it must.

Numba optimises every kernel and makes machine code of it, together with all that it calls. A kernel four
calls deep is thus compiled five times over, although only the copy in the outermost one ever runs. A
subroutine here skips both steps, and only hands its code to its callers.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from sensordeploy.numerics.compiled import kernel

Function = TypeVar("Function", bound=Callable[..., Any])

# Nothing here allocates, so references need no counting, which would cost more than a candidate's gain.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}


class _CodeForCallers(JITCodeLibrary):  # type: ignore[misc]
    """A subroutine's code. Should numba cease to call this method, compiling is merely slower."""

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        _set_linkage(self._shared_module, "linkonce_odr")
        _set_linkage(self._final_module, "available_externally")


def _set_linkage(module: Any, linkage: str) -> None:
    for function in module.functions:
        if not function.is_declaration:
            function.linkage = linkage


class _SubroutineCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _CodeForCallers(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def exported(function: Function) -> Function:
    """Make a kernel that Python calls."""
    return kernel(function, **_OPTIONS)


def called(function: Callable[..., Any], **options: object) -> Any:
    """Make a subroutine, which only kernels can call. It is cached as a part of them, and numba types it."""
    options |= {"pipeline_class": _SubroutineCompiler, "error_model": "numpy", "no_cpython_wrapper": True}
    return numba.njit(function, **_OPTIONS, **options)


def inner(function: Callable[..., Any], **options: object) -> Any:
    """Make a subroutine that is pasted into its callers."""
    return called(function, forceinline=True, **options)
