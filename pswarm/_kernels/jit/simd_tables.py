"""SIMD intrinsics for the tables of tabu search.

The tables are flat arrays. A vector may extend past the last row, so each table is padded with
`LANES` extra entries.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from .llvm import INT, broadcast, compare, intrinsic_for

LANES = 32  # 16-bit numbers in the widest vector that today's processors have
FEW_LANES = 8

_intp = types.intp


def _best_non_tabu_scan(lanes: int) -> Any:
    """Build the intrinsic that scans a row of the tables, `lanes` colors at a time."""

    def reference(
        counts: np.ndarray, tabu: np.ndarray, at: int, row: int, clock: int, aspiration: int
    ) -> int:
        """The lowest count among the colors that are not tabu or are below `aspiration`."""
        row_counts = counts[at : at + row]
        is_allowed = (tabu[at : at + row] <= clock) | (row_counts < aspiration)
        return int(row_counts[is_allowed].min(initial=np.iinfo(counts.dtype).max))

    @intrinsic_for(reference)
    def lowest(
        _: Any, counts: Any, tabu: Any, at: Any, row: Any, clock: Any, aspiration: Any
    ) -> Any:
        def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
            kind = _vector_type(context, counts, lanes)
            clock, aspiration = (broadcast(builder, number, kind) for number in args[4:])

            def lower(least: Any, start: Any) -> Any:
                at = builder.add(args[2], start)
                row_counts, tabu_until = (
                    _load(context, builder, counts, t, at, lanes) for t in args[:2]
                )
                is_free = builder.icmp_signed("<=", tabu_until, clock)
                is_allowed = builder.or_(
                    is_free, builder.icmp_signed("<", row_counts, aspiration)
                )
                if lanes == FEW_LANES:  # short rows are not padded, so mask the next row
                    place = ir.Constant(kind, list(range(lanes)))
                    is_own = builder.icmp_signed("<", place, broadcast(builder, args[3], kind))
                    is_allowed = builder.and_(is_allowed, is_own)
                return builder.select(
                    is_allowed, _lane_minimum(builder, least, row_counts), least
                )

            infinity = broadcast(builder, INT(counts.dtype.maxval), kind)
            stop = INT(lanes) if lanes == FEW_LANES else args[3]
            least = _fold(builder, lower, infinity, stop)
            return builder.zext(_reduce_lanes(builder, "umin", least), INT)

        return types.int64(counts, tabu, _intp, _intp, _intp, _intp), build

    return lowest


lowest_of_many = _best_non_tabu_scan(LANES)
lowest_of_few = _best_non_tabu_scan(FEW_LANES)


def _fill(table: np.ndarray, at: int, number: int) -> None:
    table[at : at + LANES] = number


@intrinsic_for(_fill)
def fill(_: Any, table: Any, at: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> None:
        numbers = broadcast(builder, args[2], _vector_type(context, table, LANES))
        builder.store(numbers, _vector_pointer(context, builder, table, *args[:2]), align=1)

    return types.void(table, _intp, _intp), build


def _smallest(table: np.ndarray, count: int) -> int:
    """The minimum of the whole vectors that cover the first `count` entries."""
    return int(table[: -(-count // LANES) * LANES].min())


@intrinsic_for(_smallest)
def smallest(_: Any, table: Any, count: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
        def lower(least: Any, at: Any) -> Any:
            return _lane_minimum(builder, least, _load(context, builder, table, args[0], at))

        infinity = broadcast(
            builder, INT(table.dtype.maxval), _vector_type(context, table, LANES)
        )
        least = _fold(builder, lower, infinity, args[1])
        return builder.sext(_reduce_lanes(builder, "smin", least), INT)

    return types.int64(table, _intp), build


def _at_most(lanes: int) -> Any:
    """Build the intrinsic that compares `lanes` numbers at once."""

    def reference(table: np.ndarray, at: int, number: int) -> int:
        """A bit mask whose bit j is set if `table[at + j] <= number`."""
        return sum(1 << j for j in range(lanes) if table[at + j] <= number)

    @intrinsic_for(reference)
    def at_most(_: Any, table: Any, at: Any, number: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
            have = _load(context, builder, table, args[0], args[1], lanes)
            return compare(builder, "<=", have, broadcast(builder, args[2], have.type))

        return types.int64(table, _intp, _intp), build

    return at_most


many_at_most = _at_most(LANES)
few_at_most = _at_most(FEW_LANES)


def _add_where(table: np.ndarray, at: int, bits: int, amount: int) -> None:
    """Add `amount` to `table[at + j]` for each bit j that is set."""
    for j in range(LANES):
        table[at + j] += amount * (int(bits) >> j & 1)


@intrinsic_for(_add_where)
def add_where(_: Any, table: Any, at: Any, bits: Any, amount: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> None:
        place = _vector_pointer(context, builder, table, *args[:2])
        old = builder.load(place, align=1)
        new = builder.add(old, broadcast(builder, args[3], old.type))
        is_set = builder.bitcast(args[2], ir.VectorType(ir.IntType(1), LANES))
        builder.store(builder.select(is_set, new, old), place, align=1)

    return types.void(table, _intp, types.uint32, _intp), build


def new_table(size: int, dtype: type) -> np.ndarray:
    """A padded table of zeros, aligned to a cache line so that vectors load fastest."""
    buffer: np.ndarray = np.zeros(size + 2 * LANES, dtype)
    start = -buffer.ctypes.data % 64 // buffer.itemsize
    return buffer[start : start + size + LANES]


def _vector_type(context: Any, table: Any, lanes: int) -> Any:
    return ir.VectorType(context.get_data_type(table.dtype), lanes)


def _vector_pointer(
    context: Any, builder: Any, kind: Any, table: Any, at: Any, lanes: int = LANES
) -> Any:
    """A pointer to table[at : at + lanes], as one vector."""
    data = context.make_array(kind)(context, builder, table).data
    return builder.bitcast(
        builder.gep(data, [at]), _vector_type(context, kind, lanes).as_pointer()
    )


def _load(
    context: Any, builder: Any, kind: Any, table: Any, at: Any, lanes: int = LANES
) -> Any:
    return builder.load(_vector_pointer(context, builder, kind, table, at, lanes), align=1)


def _lane_minimum(builder: Any, one: Any, two: Any) -> Any:
    """The lower number in each lane."""
    return builder.select(builder.icmp_signed("<", one, two), one, two)


def _fold(builder: Any, step: Any, vector: Any, stop: Any) -> Any:
    """A loop of `vector = step(vector, at)`, from index 0 to `stop`. It runs at least once."""
    before = builder.block
    loop = builder.append_basic_block()
    after = builder.append_basic_block()
    builder.branch(loop)
    builder.position_at_end(loop)
    at, old = builder.phi(INT), builder.phi(vector.type)
    new = step(old, at)
    onward = builder.add(at, INT(vector.type.count))
    for variable, first, later in (at, INT(0), onward), (old, vector, new):
        variable.add_incoming(first, before)
        variable.add_incoming(later, loop)
    builder.cbranch(builder.icmp_signed("<", onward, stop), loop, after)
    builder.position_at_end(after)
    return new


def _reduce_lanes(builder: Any, operation: str, vector: Any) -> Any:
    """The lanes of a vector reduced to one number, by "smin" (signed) or "umin" (unsigned)."""
    kind = vector.type
    name = f"llvm.vector.reduce.{operation}.v{kind.count}{kind.element}"
    signature = ir.FunctionType(kind.element, [kind])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, signature, name), [vector]
    )
