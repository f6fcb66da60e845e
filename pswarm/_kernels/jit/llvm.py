"""How to spell a processor instruction that numba has no name for, in LLVM's portable language.

Each instruction stands under the plain Python that it equals, which is all that a reader of the
kernels needs to know, and is what runs when numba is switched off.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending

from .decorators import IS_INTERPRETED

INT = ir.IntType(64)


def instruction(plain: Callable[..., Any]) -> Callable[..., Any]:
    """Make a numba intrinsic, whose first argument is numba's and not the caller's."""
    return lambda build: plain if IS_INTERPRETED else extending.intrinsic(build)


def vector(builder: Any, values: list[Any]) -> Any:
    result = ir.Constant(ir.VectorType(values[0].type, len(values)), None)
    for j, value in enumerate(values):
        result = builder.insert_element(result, value, INT(j))
    return result


def repeated(builder: Any, number: Any, kind: Any) -> Any:
    """A vector of the given kind, with `number` in every place."""
    first = vector(builder, [builder.trunc(number, kind.element)])
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), kind.count), None)
    return builder.shuffle_vector(first, first, zeros)


def compare(builder: Any, operator: str, one: Any, two: Any) -> Any:
    """Compare two vectors place by place, giving one bit for each place."""
    places = builder.icmp_signed(operator, one, two)
    return builder.zext(builder.bitcast(places, ir.IntType(one.type.count)), INT)
