"""Calling a function that is compiled, or loaded, only when a run first reaches the call.

Many runs never take some large branch, such as the sort for more than two objectives.
"""

import importlib
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import cgutils, imputils, types

from lsmo._base.files import digest


class DeferredCall(NamedTuple):
    """A call of a module's function, with numba's types. It is pickled into the caller's code."""

    module: str
    name: str
    arguments: tuple[Any, ...]
    result: Any

    def __call__(self) -> int:
        """The address of the function's machine code in this process."""
        function = getattr(importlib.import_module(self.module), self.name)
        function.compile(self.arguments)
        compiled = function.overloads[self.arguments]
        if (found := types.unliteral(compiled.signature.return_type)) != self.result:
            raise TypeError(f"{self.name} returns {found}, but is annotated as {self.result}")
        return int(compiled.library.get_pointer_to_function(compiled.fndesc.mangled_name))

    def emit(self, context: Any, builder: Any, _: Any, values: Any) -> Any:
        """Write the call, which asks Python for the address the first time."""
        convention = context.call_conv
        slot = self._slot(builder.module, context.get_value_type(types.voidptr))
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(slot))):
            python = context.get_python_api(builder)
            lock = python.gil_ensure()
            finder = python.unserialize(python.serialize_object(self))
            address = python.call_function_objargs(finder, [])
            python.decref(finder)
            with cgutils.if_unlikely(builder, cgutils.is_null(builder, address)):
                python.gil_release(lock)
                convention.return_exc(builder)  # such as Ctrl-C while compiling
            builder.store(python.long_as_voidptr(address), slot)
            python.decref(address)
            python.gil_release(lock)
        kind = convention.get_function_type(self.result, self.arguments)
        function = builder.bitcast(builder.load(slot), kind.as_pointer())
        status, value = convention.call_function(
            builder, function, self.result, self.arguments, values
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return imputils.impl_ret_new_ref(context, builder, self.result, value)

    def _slot(self, module: Any, pointer: Any) -> Any:
        """The caller's own variable for the address, which is null at first."""
        name = f"address_{digest(repr(self))}"
        if name not in module.globals:
            slot = ir.GlobalVariable(module, pointer, name)
            slot.linkage, slot.initializer = "internal", pointer(None)
        return module.globals[name]
