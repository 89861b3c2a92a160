"""Compiled kernels. Import this late: numba is slow to load."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


class _CompileNotice(event.Listener):
    """Explains the pause of a first run. Loading a cached kernel raises no such event."""

    told = False

    def on_start(self, started: event.Event) -> None:
        if not self.told and started.data["dispatcher"].py_func.__module__.startswith("myobench"):
            self.told = True
            print("Compiling kernels. This happens once after installing.", file=sys.stderr)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached beside the source or, where that is read-only, in the user's cache."""

    def compile_later(function: Function) -> Function:
        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return cast(Function, numba.njit(cache=True, **settings)(function))
        except RuntimeError:  # Nowhere at all can be written to.
            return cast(Function, numba.njit(**settings)(function))

    return compile_later
