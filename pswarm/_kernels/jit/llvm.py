"""Helpers for writing SIMD intrinsics in LLVM IR, for operations that numba does not offer.

Each intrinsic follows a reference implementation in Python, which documents what it does and
runs in its place when the JIT is disabled.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending

from .decorators import IS_INTERPRETED

INT = ir.IntType(64)


def intrinsic_for(reference: Callable[..., Any]) -> Callable[..., Any]:
    """Define the numba intrinsic for `reference`. Its first argument is the typing context."""
    return lambda build: reference if IS_INTERPRETED else extending.intrinsic(build)


def vector(builder: Any, values: list[Any]) -> Any:
    result = ir.Constant(ir.VectorType(values[0].type, len(values)), None)
    for j, value in enumerate(values):
        result = builder.insert_element(result, value, INT(j))
    return result


def broadcast(builder: Any, number: Any, kind: Any) -> Any:
    """A vector of type `kind`, with `number` in every lane."""
    first = vector(builder, [builder.trunc(number, kind.element)])
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), kind.count), None)
    return builder.shuffle_vector(first, first, zeros)


def compare(builder: Any, operator: str, one: Any, two: Any) -> Any:
    """Compare two vectors lane by lane, and return a bit mask."""
    lanes = builder.icmp_signed(operator, one, two)
    return builder.zext(builder.bitcast(lanes, ir.IntType(one.type.count)), INT)
