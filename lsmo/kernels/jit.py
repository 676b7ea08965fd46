"""How lsmo compiles: three decorators, whose work `lsmo._compiled` keeps on disk.

Nothing uses ``fastmath``, so a seed gives the same bits whatever vector instructions the CPU has.
"""

import functools
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.core.ccallback import CFunc
from numpy.typing import NDArray

from lsmo._compiled import DiskCache

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Record = Any  # a numpy record: compiled code gets one pointer, and reads fields as attributes
Function = TypeVar("Function", bound=Callable[..., Any])


class _Stopwatch(event.Listener, threading.local):
    """Adds up the time that a thread spends compiling, or loading compiled code."""

    depth, spent = 0, 0.0

    def on_start(self, _: event.Event) -> None:
        self.spent -= time.thread_time() * (self.depth == 0)
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        self.spent += time.thread_time() * (self.depth == 0)


_STOPWATCH = _Stopwatch()
event.register("numba:compiler_lock", _STOPWATCH)


def clock() -> float:
    """This thread's processor time in seconds, compilation left out."""
    return time.thread_time() - _STOPWATCH.spent


def _compile(function: Function, allocates: bool, inlined: bool) -> Function:
    compiled = numba.njit(
        nogil=True,
        error_model="numpy",
        no_cfunc_wrapper=True,
        forceinline=inlined,
        _nrt=allocates,  # without allocation, numba need not count references to arrays
    )(function)
    compiled._cache = DiskCache(function, "python")
    return compiled


def kernel(function: Function) -> Function:
    """Compile a function that creates arrays."""
    return _compile(function, allocates=True, inlined=False)


def loop(function: Function) -> Function:
    """Compile a function that only reads and writes the arrays it is given.

    A `kernel` counts a reference for every row that it takes of an array, which can cost a fifth of
    an evaluation. So the loops over evaluations are of this kind, and are given their room.
    """
    return _compile(function, allocates=False, inlined=False)


def inline(function: Function) -> Function:
    """Compile a small function into its callers, whose loops can then use vector instructions."""
    return _compile(function, allocates=False, inlined=True)


@functools.cache
def c_function(function: Callable[..., None], argument: np.dtype) -> Any:
    """Compile ``function(record)`` to C, to be called through its ``address``."""
    signature = (numba.from_dtype(argument),), numba.void
    compiled = CFunc(function, signature, {}, {"error_model": "numpy", "_nrt": False})
    compiled._cache = DiskCache(function, "c")
    compiled.compile()
    return compiled


def new_record(dtype: np.dtype) -> Record:
    """A record of zeros."""
    return np.zeros(1, dtype)[0]
