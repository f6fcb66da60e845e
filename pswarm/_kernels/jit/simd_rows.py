"""SIMD intrinsics for rows of colors, and for the bit masks that comparing them produces."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from .llvm import INT, broadcast, compare, intrinsic_for, vector

BLOCK = 32  # colors compared or copied at once
GROUP = 8  # neighbors gathered at once

_intp = types.intp


def _differences(rows: np.ndarray, a: int, b: int, start: int) -> int:
    """A number whose bit j is set if rows a and b differ at vertex start + j."""
    return sum(1 << j for j in range(BLOCK) if rows[a, start + j] != rows[b, start + j])


@intrinsic_for(_differences)
def differences(_: Any, rows: Any, a: Any, b: Any, start: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
        blocks = (
            _block_pointer(context, builder, rows, args[0], r, args[3]) for r in args[1:3]
        )
        return compare(builder, "!=", *(builder.load(block, align=1) for block in blocks))

    return types.int64(rows, _intp, _intp, _intp), build


def _copy_block(rows: np.ndarray, source: int, target: int, start: int) -> None:
    rows[target, start : start + BLOCK] = rows[source, start : start + BLOCK]


@intrinsic_for(_copy_block)
def copy_block(_: Any, rows: Any, source: Any, target: Any, start: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> None:
        one, two = (
            _block_pointer(context, builder, rows, args[0], r, args[3]) for r in args[1:3]
        )
        builder.store(builder.load(one, align=1), two, align=1)

    return types.void(rows, _intp, _intp, _intp), build


def _count_in_group(
    rows: np.ndarray, a: int, vertices: np.ndarray, start: int, c: int, d: int
) -> tuple[int, int]:
    """How many of a group of vertices have color c in row a, and how many d."""
    colors = rows[a, vertices[start : start + GROUP]].tolist()
    return colors.count(c), colors.count(d)


@intrinsic_for(_count_in_group)
def count_in_group(_: Any, rows: Any, a: Any, vertices: Any, start: Any, c: Any, d: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        row = _element_pointer(context, builder, rows, args[0], args[1], INT(0))
        data = context.make_array(vertices)(context, builder, args[2]).data
        group = [
            builder.load(builder.gep(data, [builder.add(args[3], INT(j))]))
            for j in range(GROUP)
        ]
        colors = [builder.load(builder.gep(row, [builder.zext(v, INT)])) for v in group]
        have = vector(builder, colors)
        wanted = [broadcast(builder, color, have.type) for color in args[4:]]
        counts = [builder.ctpop(compare(builder, "==", have, want)) for want in wanted]
        return context.make_tuple(builder, signature.return_type, counts)

    return types.UniTuple(types.int64, 2)(rows, _intp, vertices, _intp, _intp, _intp), build


def _count_bits(bits: int) -> int:
    return int(bits).bit_count()


@intrinsic_for(_count_bits)
def count_bits(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


def _lowest_bit(bits: int) -> int:
    """The position of the lowest set bit."""
    return int(bits & -bits).bit_length() - 1


@intrinsic_for(_lowest_bit)
def lowest_bit(_: Any, bits: Any) -> Any:
    zero_is_undefined = ir.IntType(1)(0)
    return types.int64(types.int64), lambda _, builder, __, args: builder.cttz(
        args[0], zero_is_undefined
    )


def _element_pointer(
    context: Any, builder: Any, kind: Any, rows: Any, row: Any, start: Any
) -> Any:
    """A pointer to rows[row, start]."""
    array = context.make_array(kind)(context, builder, rows)
    offset = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), start)
    return builder.gep(array.data, [offset])


def _block_pointer(
    context: Any, builder: Any, kind: Any, rows: Any, row: Any, start: Any
) -> Any:
    """A pointer to rows[row, start : start + BLOCK], as one vector."""
    block = ir.VectorType(context.get_data_type(kind.dtype), BLOCK)
    return builder.bitcast(
        _element_pointer(context, builder, kind, rows, row, start), block.as_pointer()
    )
