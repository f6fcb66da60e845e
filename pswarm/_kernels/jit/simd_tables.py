"""Vector instructions on the tables of tabu search, each for a run of numbers at once.

The tables are flat arrays. A run may pass the end of a row, so each has `LANES` spare places.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from .llvm import INT, compare, instruction, repeated

LANES = 32  # 16-bit numbers in the widest vector that today's processors have
FEW_LANES = 8

_intp = types.intp


def _lowest_allowed(lanes: int) -> Any:
    """The instruction that reads a row of the tables, `lanes` colors at once."""

    def plain(
        seen: np.ndarray, tabu: np.ndarray, at: int, row: int, clock: int, bar: int
    ) -> int:
        """The lowest count among the colors that are free, or whose count is below `bar`."""
        counts = seen[at : at + row]
        is_allowed = (tabu[at : at + row] <= clock) | (counts < bar)
        return int(counts[is_allowed].min(initial=np.iinfo(seen.dtype).max))

    @instruction(plain)
    def lowest(_: Any, seen: Any, tabu: Any, at: Any, row: Any, clock: Any, bar: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
            kind = _kind(context, seen, lanes)
            clock, bar = (repeated(builder, number, kind) for number in args[4:])

            def lower(least: Any, start: Any) -> Any:
                at = builder.add(args[2], start)
                counts, waits = (_load(context, builder, seen, t, at, lanes) for t in args[:2])
                is_free = builder.icmp_signed("<=", waits, clock)
                is_allowed = builder.or_(is_free, builder.icmp_signed("<", counts, bar))
                if lanes == FEW_LANES:  # a short row is not filled up, so the next one shows
                    place = ir.Constant(kind, list(range(lanes)))
                    is_own = builder.icmp_signed("<", place, repeated(builder, args[3], kind))
                    is_allowed = builder.and_(is_allowed, is_own)
                return builder.select(is_allowed, _lower(builder, least, counts), least)

            never = repeated(builder, INT(seen.dtype.maxval), kind)
            stop = INT(lanes) if lanes == FEW_LANES else args[3]
            least = _fold(builder, lower, never, stop)
            return builder.zext(_across(builder, "umin", least), INT)

        return types.int64(seen, tabu, _intp, _intp, _intp, _intp), build

    return lowest


lowest_of_many = _lowest_allowed(LANES)
lowest_of_few = _lowest_allowed(FEW_LANES)


def _fill(table: np.ndarray, at: int, number: int) -> None:
    table[at : at + LANES] = number


@instruction(_fill)
def fill(_: Any, table: Any, at: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> None:
        numbers = repeated(builder, args[2], _kind(context, table, LANES))
        builder.store(numbers, _run(context, builder, table, *args[:2]), align=1)

    return types.void(table, _intp, _intp), build


def _smallest(table: np.ndarray, count: int) -> int:
    """The smallest number in the runs that cover the first `count` places."""
    return int(table[: -(-count // LANES) * LANES].min())


@instruction(_smallest)
def smallest(_: Any, table: Any, count: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
        def lower(least: Any, at: Any) -> Any:
            return _lower(builder, least, _load(context, builder, table, args[0], at))

        never = repeated(builder, INT(table.dtype.maxval), _kind(context, table, LANES))
        least = _fold(builder, lower, never, args[1])
        return builder.sext(_across(builder, "smin", least), INT)

    return types.int64(table, _intp), build


def _at_most(lanes: int) -> Any:
    """The instruction that compares `lanes` numbers at once."""

    def plain(table: np.ndarray, at: int, number: int) -> int:
        """A number whose bit j is set if place at + j holds no more than `number`."""
        return sum(1 << j for j in range(lanes) if table[at + j] <= number)

    @instruction(plain)
    def at_most(_: Any, table: Any, at: Any, number: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, args: Any) -> Any:
            have = _load(context, builder, table, args[0], args[1], lanes)
            return compare(builder, "<=", have, repeated(builder, args[2], have.type))

        return types.int64(table, _intp, _intp), build

    return at_most


many_at_most = _at_most(LANES)
few_at_most = _at_most(FEW_LANES)


def _add_where(table: np.ndarray, at: int, bits: int, amount: int) -> None:
    """Add `amount` in place at + j for each bit j that is set."""
    for j in range(LANES):
        table[at + j] += amount * (int(bits) >> j & 1)


@instruction(_add_where)
def add_where(_: Any, table: Any, at: Any, bits: Any, amount: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, args: Any) -> None:
        place = _run(context, builder, table, *args[:2])
        old = builder.load(place, align=1)
        new = builder.add(old, repeated(builder, args[3], old.type))
        is_set = builder.bitcast(args[2], ir.VectorType(ir.IntType(1), LANES))
        builder.store(builder.select(is_set, new, old), place, align=1)

    return types.void(table, _intp, types.uint32, _intp), build


def new_table(size: int, dtype: type) -> np.ndarray:
    """Zeros, with the spare places. They start on a cache line, where vectors load fastest."""
    room: np.ndarray = np.zeros(size + 2 * LANES, dtype)
    start = -room.ctypes.data % 64 // room.itemsize
    return room[start : start + size + LANES]


def _kind(context: Any, table: Any, lanes: int) -> Any:
    return ir.VectorType(context.get_data_type(table.dtype), lanes)


def _run(context: Any, builder: Any, kind: Any, table: Any, at: Any, lanes: int = LANES) -> Any:
    """A pointer to table[at : at + lanes], as one vector."""
    data = context.make_array(kind)(context, builder, table).data
    return builder.bitcast(builder.gep(data, [at]), _kind(context, kind, lanes).as_pointer())


def _load(
    context: Any, builder: Any, kind: Any, table: Any, at: Any, lanes: int = LANES
) -> Any:
    return builder.load(_run(context, builder, kind, table, at, lanes), align=1)


def _lower(builder: Any, one: Any, two: Any) -> Any:
    """The lower number in each lane."""
    return builder.select(builder.icmp_signed("<", one, two), one, two)


def _fold(builder: Any, step: Any, vector: Any, stop: Any) -> Any:
    """A loop of `vector = step(vector, at)`, from place 0 to `stop`. It runs at least once."""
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


def _across(builder: Any, operation: str, vector: Any) -> Any:
    """The lanes of a vector reduced to one number, by "smin" (signed) or "umin" (unsigned)."""
    kind = vector.type
    name = f"llvm.vector.reduce.{operation}.v{kind.count}{kind.element}"
    signature = ir.FunctionType(kind.element, [kind])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, signature, name), [vector]
    )
