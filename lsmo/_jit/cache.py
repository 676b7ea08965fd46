"""The disk cache of compiled code, which takes the place of numba's.

numba's watches only a function's own file, has an index that two writers can corrupt, and trusts
what it reads. Here each compiled signature is one file with a checksum, replaced in one step and
named by all that decides its content. No path or time is among that, so copies of lsmo share it.

Only this module, `lsmo._jit.linking` and `lsmo._jit.deferred` use numba's private names. If one of
them is gone, this import fails, and `lsmo._jit.compiler` falls back on numba's public interface.
"""

import functools
import itertools
import operator
import pickle
import secrets
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import (
    boxing,
    bytecode,
    caching,
    callconv,
    ccallback,
    codegen,
    compiler,
    cpu,
    dispatcher,
    pythonapi,
    serialize,
    sigutils,
    types,
    typing,
)

from lsmo._base.files import digest, read_checked, write_checked
from lsmo._base.sources import fingerprint
from lsmo._jit.linking import CompiledFunction, Pipeline
from lsmo._jit.notices import FOLDER, cannot_keep

_FORMAT = 4  # raise it with any change to what a file holds, which includes a `DeferredCall`
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")


def _require_private_names() -> None:
    """Raise AttributeError now, and not in the middle of a run, for a name that numba has lost."""
    for owner, names in (
        (bytecode.FunctionIdentity, ["_unique_ids"]),
        (compiler.CompileResult, ["_rebuild", "_reduce", "codegen", "library"]),
        (cpu.CPUTargetOptions, ["_nrt", "no_cfunc_wrapper"]),
        (cpu.CPUContext, ["refresh", "codegen", "insert_user_function", "insert_func_defn"]),
        (codegen, ["CPUCodegen.magic_tuple", "CPUCodeLibrary.has_dynamic_globals"]),
        (codegen.CPUCodegen, ["_function_pass_manager"]),
        (codegen.JITCodeLibrary, ["_optimize_functions", "finalize", "get_pointer_to_function"]),
        (compiler.Compiler, ["compile_extra", "define_pipelines"]),
        (compiler.Flags, ["no_compile", "no_cpython_wrapper"]),
        (typing.Context, ["resolve_function_type", "resolve_setitem"]),
        (dispatcher.Dispatcher, ["get_call_template", "get_overload"]),
        (dispatcher._FunctionCompiler, ["compile", "fold_argument_types"]),
        (caching.NullCache, ["load_overload", "save_overload"]),
        (boxing, ["unbox_record"]),
        (pythonapi, ["_unboxers.functions", "NativeValue"]),
        (pythonapi.PythonAPI, ["gil_ensure", "serialize_object", "unserialize", "long_as_voidptr"]),
        (callconv.CPUCallConv, ["get_function_type", "call_function", "return_exc"]),
        (serialize, ["dumps"]),
        (sigutils, ["normalize_signature"]),
        (numba.config, _SETTINGS),
        (numba.njit(lambda: None), ["_cache", "_compiler"]),
        (ccallback.CFunc(lambda: None, ((), numba.void), {}, {}), ["_cache", "compile"]),
    ):
        operator.attrgetter(*names)(owner)


_require_private_names()

# numba tells symbols apart by counters that start anew in each process. Code from two processes
# could then give one name to different functions, and the linker would keep only the first.
bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


def cached_function(
    function: Callable[..., Any], options: dict[str, Any], allocates: bool, deferred_result: Any
) -> Any:
    """Like ``numba.njit``. Without allocation, numba need not count references to arrays."""
    options = options | {"nopython": True, "no_cfunc_wrapper": True, "_nrt": allocates}
    compiled = CompiledFunction(function, {}, options)
    compiled.deferred_result = deferred_result
    compiled._cache = DiskCache(function, "python")
    return compiled


def cached_c_function(
    function: Callable[..., None], signature: Any, options: dict[str, Any]
) -> Any:
    """Like ``numba.cfunc``, for a function that allocates nothing."""
    kinds = signature.args, signature.return_type
    compiled = ccallback.CFunc(function, kinds, {}, options | {"_nrt": False}, Pipeline)
    compiled._cache = DiskCache(function, "c")
    compiled.compile()
    return compiled


class DiskCache(caching.NullCache):
    """One function's compiled forms. ``caller`` is "python" or "c", whose wrappers differ."""

    def __init__(self, function: Callable[..., Any], caller: str) -> None:
        self.module, self.name, self.caller = function.__module__, function.__qualname__, caller

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        path = self._path(signature, context.codegen())
        if path is None:
            return None
        if content := read_checked(path):
            parts = pickle.loads(content)
            # A class that was pickled by value comes back as another class, and so another type.
            if parts[1].argtypes == tuple(sigutils.normalize_signature(signature)[0]):
                return compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature, compiled.codegen)
        if path is None or compiled.library.has_dynamic_globals:  # addresses in this process
            return
        content = serialize.dumps(compiled._reduce())
        try:
            write_checked(path, content)
        except OSError as error:
            cannot_keep(error)

    def _path(self, signature: Any, target: Any) -> Path | None:
        """None where the sources do not decide the code: a closure, or a function as argument."""
        arguments = [_describe(each) for each in sigutils.normalize_signature(signature)[0]]
        if not self.module.startswith("lsmo.") or "<" in self.name or " at 0x" in str(arguments):
            return None
        key = digest(repr([_FORMAT, _toolchain(), target.magic_tuple(), self.caller, arguments]))
        folder = f"{self.module.removeprefix('lsmo.')}-{fingerprint(self.module)}"
        return FOLDER / folder / f"{self.name}-{key}.bin"


def _describe(kind: Any) -> Any:
    """A type in full. numba's name for a named tuple leaves out its fields and its module."""
    if isinstance(kind, types.BaseNamedTuple):
        home = kind.instance_class.__module__, kind.instance_class.__qualname__
        return home, kind.fields, [_describe(each) for each in kind]
    if isinstance(kind, types.BaseTuple):
        return [_describe(each) for each in kind]
    if isinstance(kind, types.List | types.ListType):
        return str(kind), _describe(kind.dtype)
    return str(kind)


@functools.cache
def _toolchain() -> list[str]:
    python = f"{sys.implementation.cache_tag}{getattr(sys, 'abiflags', '')}"
    settings = [repr(getattr(numba.config, name)) for name in _SETTINGS]
    return [python, numba.__version__, llvmlite.__version__, np.__version__, *settings]
