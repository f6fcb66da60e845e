"""Faster compilation for functions that are only ever inlined into their callers.

numba optimizes such a function and generates its machine code, and then repeats both steps in
every caller up the chain. Here only the outermost caller does that work. This relies on numba's
internals, so `decorators.inlined` imports it only for versions that have been tested.
"""

import functools
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import codegen, compiler, registry
from numba.core.typing import templates
from numba.extending import lower_builtin


class _UnoptimizedLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def link_only(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Let compiled code call `function`, with its arguments by position."""
    cpu: Any = registry.cpu_target

    @functools.cache
    def compile_to_ir(argument_types: tuple[Any, ...]) -> Any:
        flags: Any = compiler.Flags()
        cpu.options.parse_as_flags(flags, options | {"nopython": True})
        flags.no_compile = flags.no_cpython_wrapper = True
        library = _UnoptimizedLibrary(cpu.target_context.codegen(), function.__qualname__)
        contexts = cpu.typing_context, cpu.target_context
        return compiler.compile_extra(
            *contexts, function, argument_types, None, flags, locals={}, library=library
        )

    class Typing(templates.AbstractTemplate):
        key = staticmethod(function)

        def generic(self, argument_types: tuple[Any, ...], keywords: Any) -> Any:
            return compile_to_ir(tuple(map(types.unliteral, argument_types))).signature

    templates.infer_global(function, types.Function(Typing))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callee = compile_to_ir(signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, arguments)

    return function
