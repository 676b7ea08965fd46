"""How one compiled function calls another, so that little is compiled twice.

numba optimises every function, turns it into machine code and wraps it for Python. It then repeats
the first two steps inside each caller, and inside each caller's caller. Here a callee stays a
*fragment* of LLVM code, and only the function that Python calls is optimised, once, together with
its fragments. A large function is instead compiled alone, as `lsmo._jit.deferred` tells.
"""

import functools
import gc
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba.core import boxing, codegen, compiler, dispatcher, pythonapi, registry, types, typing
from numba.core.compiler_lock import global_compiler_lock

from lsmo._jit.deferred import DeferredCall
from lsmo._jit.notices import compiling

Types = tuple[Any, ...]  # numba's types of a call's arguments
# These only speed up array expressions, which lsmo's loops avoid.
_NEEDLESS_PASSES = {"nopython_rewrites", "inline_overloads"}


class _Library(codegen.JITCodeLibrary):
    """The machine code of a function and of all the fragments that it reaches."""

    _linking_libraries: list[Any]

    def finalize(self) -> None:
        # The linker takes a function only if it has already seen a call to it.
        self._linking_libraries = _callees_first(self._linking_libraries, {})[::-1]
        super().finalize()

    def _optimize_functions(self, module: Any) -> None:
        """As numba does, but not for declarations, nor for the wrapper that Python calls."""
        if not hasattr(self._codegen, "_pass_builder"):  # numba 0.61 builds it only once
            super()._optimize_functions(module)
            return
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration and not function.name.startswith("_ZN7cpython"):
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _Fragment(_Library):
    """One function's LLVM code, which is not linked and never becomes machine code by itself."""

    def finalize(self) -> None:
        self._finalized = True


def _callees_first(libraries: list[Any], found: dict[Any, None]) -> list[Any]:
    for library in libraries:
        if library not in found:
            if isinstance(library, _Fragment):
                _callees_first(library._linking_libraries, found)
            found[library] = None
    return list(found)


class Pipeline(compiler.Compiler):
    """numba's steps of compiling, for a function that becomes machine code."""

    library_class: type[_Library] = _Library
    depth = 0  # of lsmo's functions that are being compiled; numba's lock guards it

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        Pipeline.depth += 1
        try:
            if Pipeline.depth > 1:
                return super().compile_extra(function)
            with (
                compiling(function.__module__),
                _without_garbage_collection(),
                _remembering_builtins(self.state.typingctx),
                _records_by_address(),
            ):
                return super().compile_extra(function)
        finally:
            Pipeline.depth -= 1

    def define_pipelines(self) -> Any:
        (steps,) = super().define_pipelines()
        has_closures = any(map(inspect.iscode, self.state.func_id.code.co_consts))
        needless = _NEEDLESS_PASSES if has_closures else {*_NEEDLESS_PASSES, "inline_closure_likes"}
        steps.passes = [each for each in steps.passes if each[0].name() not in needless]
        steps.finalize()
        return [steps]


class _FragmentPipeline(Pipeline):
    library_class = _Fragment

    def define_pipelines(self) -> Any:
        # Set any earlier, these flags would make numba compile its min, max and so on once more.
        self.state.flags.no_compile = self.state.flags.no_cpython_wrapper = True
        return super().define_pipelines()


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Compiling makes so many objects that looking for garbage would take a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _remembering_builtins(context: Any) -> Iterator[None]:
    """numba would try dozens of rules again for the type of every ``a + b`` and ``x[i]``."""
    resolve = context.resolve_function_type
    remembered = functools.cache(lambda function, arguments: resolve(function, arguments, {}))

    def resolve_once(function: Any, args: Any, kws: Any) -> Any:
        home = getattr(getattr(function, "typing_key", None), "__module__", None)
        if home in ("_operator", "builtins") and not kws:
            return remembered(function, tuple(args))
        return resolve(function, args, kws)

    context.resolve_function_type = resolve_once
    context.resolve_setitem = functools.cache(context.resolve_setitem)
    try:
        yield
    finally:
        del context.resolve_function_type, context.resolve_setitem


@contextmanager
def _records_by_address() -> Iterator[None]:
    """numba would ask for a record's buffer in each call, and NumPy then spells out its fields."""

    def unbox(kind: Any, scalar: Any, call: Any) -> Any:
        # NumPy's PyVoidScalarObject has the address of its data right after PyObject_VAR_HEAD.
        address = call.context.get_value_type(kind)
        words = call.builder.bitcast(scalar, address.as_pointer())
        place = ir.IntType(32)(object.__basicsize__ // 8 + 1)
        return pythonapi.NativeValue(call.builder.load(call.builder.gep(words, [place])))

    unboxers = pythonapi._unboxers.functions
    unboxers[types.Record] = unbox
    try:
        yield
    finally:
        unboxers[types.Record] = boxing.unbox_record


class CompiledFunction(registry.CPUDispatcher):
    """What ``numba.njit`` returns, except in how lsmo's compiled code calls it."""

    deferred_result: Any = None  # numba's type of the result, if this is called by address

    def __init__(self, function: Callable[..., Any], local_types: Any, options: Any) -> None:
        super().__init__(function, local_types, options, Pipeline)
        self._calls: dict[Types, Any] = {}  # the signature for each kind of call

    def get_call_template(self, arguments: Types, keywords: dict[str, Any]) -> Any:
        """numba asks this when it meets a call in a function that it is compiling."""
        if not Pipeline.depth:
            return super().get_call_template(arguments, keywords)
        parameters, arguments = self._compiler.fold_argument_types(arguments, keywords)
        # numba would compile again for each constant argument. LLVM folds those in by itself.
        arguments = tuple(map(types.unliteral, arguments))
        name, signatures = self.py_func.__name__, [self.prepare_call(arguments)]
        return typing.make_concrete_template(name, name, signatures), parameters, arguments, {}

    def get_overload(self, arguments: Types) -> Any:
        """The key under which `prepare_call` has told numba how to make the call."""
        return (self, tuple(arguments)) if Pipeline.depth else super().get_overload(arguments)

    @global_compiler_lock
    def prepare_call(self, arguments: Types) -> Any:
        """Make ready a call with these types, and return its signature."""
        if arguments not in self._calls:
            prepare = self._as_fragment if self.deferred_result is None else self._as_deferred
            self._calls[arguments] = prepare(arguments)
        return self._calls[arguments]

    def _as_fragment(self, arguments: Types) -> Any:
        settings = self.py_func, self.targetdescr, self.targetoptions, self.locals
        function = dispatcher._FunctionCompiler(*settings, _FragmentPipeline)
        result = function.compile(arguments, None)
        self.targetctx.insert_user_function((self, arguments), result.fndesc, [result.library])
        return result.signature

    def _as_deferred(self, arguments: Types) -> Any:
        function, result = self.py_func, self.deferred_result
        call = DeferredCall(function.__module__, function.__name__, arguments, result)
        self.targetctx.insert_func_defn([(call.emit, (self, arguments), arguments)])
        return result(*arguments)
