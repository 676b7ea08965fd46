"""How lsmo compiles: four decorators, whose work `lsmo._jit.cache` keeps on disk.

Nothing uses ``fastmath``, so a seed gives the same bits whatever vector instructions the CPU has.
"""

import functools
import warnings
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

try:
    from lsmo._jit.cache import cached_c_function, cached_function

    _HAS_OWN_CACHE = True
except (ImportError, AttributeError) as error:
    _HAS_OWN_CACHE = False
    warnings.warn(
        f"numba {numba.__version__} lacks something that lsmo's cache of compiled code needs "
        f"({error}), so numba's ordinary cache is used. Results are the same, but runs are slower, "
        "and an edit to lsmo's source may go unnoticed. constraints.txt names the tested version.",
        RuntimeWarning,
        stacklevel=2,
    )

Floats = NDArray[np.float64]
Matrix = Annotated[Floats, "of two dimensions"]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Record = Any  # a numpy record: compiled code gets one pointer, and reads fields as attributes
Function = TypeVar("Function", bound=Callable[..., Any])
_RESULTS: dict[Any, Any] = {
    None: numba.void,
    int: numba.int64,
    Indices: numba.int64[::1],
    Matrix: numba.float64[:, ::1],
}


def _compile(
    function: Function, *, allocates: bool, inlined: bool = False, deferred_result: Any = None
) -> Function:
    options = {"nogil": True, "error_model": "numpy", "forceinline": inlined}
    if _HAS_OWN_CACHE:
        return cached_function(function, options, allocates, deferred_result)
    return numba.njit(cache=True, **options)(function)


def kernel(function: Function) -> Function:
    """Compile a function that creates arrays."""
    return _compile(function, allocates=True)


def standalone(function: Function) -> Function:
    """A `kernel` that is compiled alone, once a run reaches it. Its callers share its machine code.

    This suits a large function that has many callers, or that many runs never call. Its callers are
    compiled before it, so its result must be annotated, and they find it by its name in its module.
    Ctrl-C can interrupt the first call. So an objective must not call it, and a method must not
    call it between changing a member and storing that member's objectives.
    """
    result = _RESULTS.get(function.__annotations__.get("return", Any))
    if result is None or "<locals>" in function.__qualname__:
        raise TypeError(
            f"@standalone cannot take {function.__qualname__}. Allowed: a function at the top "
            "level of its module, annotated as returning None, int, Indices or Matrix"
        )
    return _compile(function, allocates=True, deferred_result=result)


def loop(function: Function) -> Function:
    """Compile a function that only reads and writes the arrays it is given.

    A `kernel` counts a reference for every row that it takes of an array, which can cost a fifth of
    an evaluation. So the loops over evaluations are of this kind, and are given their room.
    """
    return _compile(function, allocates=False)


def inline(function: Function) -> Function:
    """Compile a small function into its callers, whose loops can then use vector instructions."""
    return _compile(function, allocates=False, inlined=True)


@functools.cache
def c_function(function: Callable[..., None], argument: np.dtype) -> Any:
    """Compile ``function(record)`` to C, to be called through its ``address``."""
    signature, options = numba.void(numba.from_dtype(argument)), {"error_model": "numpy"}
    if _HAS_OWN_CACHE:
        return cached_c_function(function, signature, options)
    return numba.cfunc(signature, cache=True, **options)(function)


def new_record(dtype: np.dtype) -> Record:
    """A record of zeros."""
    return np.zeros(1, dtype)[0]
