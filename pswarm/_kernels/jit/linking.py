"""A shortcut through numba, for a function that is only ever pasted into its callers.

numba optimizes such a function and makes its machine code, and then does both again inside
each caller, and inside each of theirs. Here only the outermost caller does that work.
That needs parts of numba that may change, so `machine.step` uses it on known versions alone.
"""

import functools
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import codegen, compiler, registry
from numba.core.typing import templates
from numba.extending import lower_builtin

NEWEST_NUMBA = 0, 68  # on which this has been tested


class _Unfinished(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def link_only(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Let compiled code call `function`, with its arguments by position."""
    cpu: Any = registry.cpu_target

    @functools.cache
    def translated(argument_types: tuple[Any, ...]) -> Any:
        flags: Any = compiler.Flags()
        cpu.options.parse_as_flags(flags, options | {"nopython": True})
        flags.no_compile = flags.no_cpython_wrapper = True
        library = _Unfinished(cpu.target_context.codegen(), function.__qualname__)
        contexts = cpu.typing_context, cpu.target_context
        return compiler.compile_extra(
            *contexts, function, argument_types, None, flags, locals={}, library=library
        )

    class Typing(templates.AbstractTemplate):
        key = staticmethod(function)

        def generic(self, argument_types: tuple[Any, ...], keywords: Any) -> Any:
            return translated(tuple(map(types.unliteral, argument_types))).signature

    templates.infer_global(function, types.Function(Typing))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callee = translated(signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, arguments)

    return function
