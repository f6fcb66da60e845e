"""The general swarm loop, which runs any move rule, plain or compiled."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numba
import numpy as np
from numba.extending import is_jitted, register_jitable

from ._base import checks
from ._base.colorings import Coloring, as_rows
from ._kernels.arrays import as_arrays, assign, conflicts_in, step_to
from ._kernels.machine import in_slices
from ._user_code import compiled, rules
from .hamming import hamming_move
from .particle import Particle
from .result import Result, StepsWithNotes

_MAX_MEMORY = 250_000_000  # floats, over all particles
_MAX_RECORDED = 20_000_000  # colors, over all iterations and particles


class _Swarm(NamedTuple):
    x: np.ndarray  # these three have a row for each particle
    previous: np.ndarray
    pbest: np.ndarray
    gbest: np.ndarray
    cost: np.ndarray  # of each x
    pbest_cost: np.ndarray
    gbest_cost: np.ndarray  # one number


class _Run(NamedTuple):
    swarm: _Swarm
    shown: _Swarm  # read-only views of the same arrays, for the move rule and the cost
    colors: int
    iterations: int
    accept_ties: bool
    edges: np.ndarray
    notes: np.ndarray
    memory: np.ndarray  # a row for each particle


def swarm_search(
    graph: nx.Graph,
    colors: int = 3,
    move: Callable[..., np.ndarray] | None = None,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    particles: int = 10,
    accept_ties: bool = True,
    cost: Callable[[np.ndarray], float] | None = None,
    record: bool = False,
    memory: int = 0,
    accept: Callable[..., bool] | None = None,
    start: Coloring | Sequence[Coloring] | None = None,
) -> Result:
    """Color `graph` with a swarm that moves by a rule of your own.

    Set the further arguments of `move`, `cost` or `accept` with `functools.partial`. The whole
    loop is compiled if `move` and any other of them is decorated with `numba.njit`. With a
    compiled `accept`, `hamming_move` and `chen_move` need no decorator.

    Parameters
    ----------
    graph : networkx.Graph
        The graph to color.
    colors : int
        How many colors it may use.
    move : callable, optional
        `move(p, rng)` gets a `Particle` and a NumPy generator, and returns the next position.
        By default it is `hamming_move`.
    seed : int, optional
        Replays a run. By default one is drawn.
    max_evaluations : int
        The budget.
    particles : int
        The size of the swarm.
    accept_ties : bool
        Whether an equally good position replaces pbest and gbest.
    cost : callable, optional
        `cost(x)` is minimized in place of the conflicts, and `result.cost` and `result.history`
        hold its values. It must never be negative: the search stops at zero.
    record : bool
        Whether `result.steps` keeps every position of the run, and the notes and memories.
    memory : int
        How many floats each particle has in `p.memory`.
    accept : callable, optional
        `accept(p, rng)` returns True if `p.x`, which has just scored `p.cost`, is to replace
        `p.pbest`. It is not asked about the first swarm. gbest stays the best ever met.
    start : coloring, or a sequence of them, optional
        Where every particle starts, or a row for each. By default they start at random.

    Returns
    -------
    Result
        The best coloring that was met.

    Notes
    -----
    In a compiled function, an index out of range is still an `IndexError`, and a global still
    has its value of today. A private copy is compiled for that.

    References
    ----------
    The loop is that of Aoki, Aranha and Kanoh.

    Examples
    --------
    >>> def anneal(p, rng, temperature=0.2):
    ...     return p.cost - p.pbest_cost <= temperature * rng.exponential()
    >>> graph = pswarm.planted_graph(12, 1.5, seed=1)
    >>> pswarm.swarm_search(graph, 3, accept=anneal, start=[0] * 12, seed=1).solved
    True
    """
    arrays = as_arrays(graph)
    n = len(arrays.nodes)
    colors = checks.colors(colors)
    seed = checks.seed(seed)
    size = checks.population("particles", particles, 1, 8 * n)
    memory = checks.integer("memory", memory, 0, _MAX_MEMORY // size)
    iterations = checks.iterations(max_evaluations, "particles", size)
    accept_ties = checks.flag("accept_ties", accept_ties)
    record = checks.flag("record", record)
    first = None if start is None else as_rows(start, arrays.nodes, colors, size)
    move = hamming_move if move is None else move
    calls = _calls(move, cost, accept, arrays.edges)
    is_compiled = all(is_jitted(call.function) for call in calls if call.function is not None)
    loop: Any = _compiled_loop if is_compiled else _loop
    edges = rules.read_only(arrays.edges)

    def begin() -> tuple[_Run, np.random.Generator]:
        rng = np.random.default_rng(seed)
        x = rng.integers(colors, size=(size, n)) if first is None else first.copy()
        costs = np.zeros(size), np.full(size, np.inf), np.full(1, np.inf)
        swarm = _Swarm(x, x.copy(), x.copy(), x[0].copy(), *costs)
        shown = _Swarm(*map(rules.read_only, swarm))
        writable = np.zeros(8), np.zeros((size, memory))
        return _Run(swarm, shown, colors, iterations, accept_ties, edges, *writable), rng

    run, rng = begin()
    swarm = run.swarm
    t = 0  # iterations made
    history: dict[float, int] = {}  # best cost -> evaluations spent when it was reached
    frames: list[list[np.ndarray]] = []

    def advance(count: int) -> bool:
        nonlocal t
        stop = min(t + count, iterations)
        while t < stop:
            try:
                t = loop(run, t, t + 1 if record else stop, *_spread(calls), rng)
            except IndexError:
                if compiled.functions_in(calls):
                    _fail_in_python(loop, *begin(), t, stop, calls)
                raise
            best = float(swarm.gbest_cost[0])
            history.setdefault(int(best) if cost is None else best, t * size)
            if record:
                _record(run, frames, max_evaluations)
            if best == 0 or n == 0:
                return True
        return False

    given = {"move": calls[0].function, "cost": cost, "accept": accept}
    with rules.plain_errors(given, n, colors), compiled.checked(*calls) as calls:
        in_slices(advance, iterations)
    return Result(
        coloring=dict(zip(arrays.nodes, swarm.gbest.tolist())),
        conflicts=arrays.conflicts(swarm.gbest),
        evaluations=t * size,
        seed=seed,
        edges=len(edges),
        history=tuple(history),
        improved_at=tuple(history.values()),
        cost=None if cost is None else min(history),
        steps=_steps(frames) if record else None,
    )


def _calls(move: Any, cost: Any, accept: Any, edges: np.ndarray) -> list[rules.Call]:
    """How to call each of the three. A compiled `accept` gets our own moves compiled too."""
    score = rules.Call(conflicts_in, (edges,))
    if cost is not None:
        score = rules.unwrap("cost", cost, "x")
    verdict = rules.Call(None, ())
    if accept is not None:
        verdict = rules.unwrap("accept", accept, "p", "rng")
    rule = rules.unwrap("move", move, "p", "rng", compile_ours=is_jitted(verdict.function))
    return [rule, score, verdict]


def _spread(calls: list[rules.Call]) -> list[Any]:
    """numba takes a function as an argument, but not inside a tuple."""
    return [part for call in calls for part in call]


def _loop(
    run: _Run,
    t: int,
    until: int,
    move: Callable[..., Any],
    move_settings: tuple[Any, ...],
    score: Callable[..., Any],
    score_settings: tuple[Any, ...],
    accept: Callable[..., Any] | None,
    accept_settings: tuple[Any, ...],
    rng: np.random.Generator,
) -> int:
    """Iterate from t until gbest improves or `until` is reached, and return the new t.

    The same code runs as plain Python and under numba.
    """
    x, previous, pbest, gbest, cost, pbest_cost, gbest_cost = run.swarm
    best = start = gbest_cost[0]
    while t < until and best == start:
        if t > 0:  # the first swarm is scored where it stands
            for i in range(len(x)):
                new = rules.as_position(move(_particle(run, i, t), rng, *move_settings))
                if not step_to(new, x[i], previous[i], run.colors):
                    raise rules.BadMove(new)
        for i in range(len(x)):
            cost[i] = rules.as_cost(score(run.shown.x[i], *score_settings))
            if not cost[i] >= 0:
                raise rules.BadCost(cost[i])
            is_kept = cost[i] < pbest_cost[i] or (run.accept_ties and cost[i] == pbest_cost[i])
            if accept is not None and t > 0:
                is_kept = rules.as_verdict(accept(_particle(run, i, t), rng, *accept_settings))
            if is_kept:
                assign(pbest[i], x[i])
                pbest_cost[i] = cost[i]
            if cost[i] < best or (run.accept_ties and cost[i] == best):
                assign(gbest, x[i])
                best = cost[i]
        t += 1
    gbest_cost[0] = best
    return t


def _fail_in_python(
    loop: Any,
    run: _Run,
    rng: np.random.Generator,
    good: int,
    stop: int,
    calls: list[rules.Call],
) -> None:
    """numba cannot say where an index failed. So repeat the run, with its end in Python."""
    t = 0
    while t < good:
        t = loop(run, t, good, *_spread(calls), rng)
    with compiled.as_python(*calls) as calls:
        plain_loop: Any = _loop
        plain_loop(run, good, stop, *_spread(calls), rng)


_compiled_loop: Any = numba.njit(_loop)


@register_jitable(inline="always")
def _particle(run: _Run, i: int, t: int) -> Particle:
    swarm = run.shown
    return Particle(
        x=swarm.x[i],
        previous=swarm.previous[i],
        pbest=swarm.pbest[i],
        gbest=swarm.gbest,
        colors=run.colors,
        number=i,
        iteration=t,
        progress=t / run.iterations,
        pbests=swarm.pbest,
        pbest_costs=swarm.pbest_cost,
        edges=run.edges,
        notes=run.notes,
        memory=run.memory[i],
        cost=swarm.cost[i],
        pbest_cost=swarm.pbest_cost[i],
    )


def _record(run: _Run, frames: list[list[np.ndarray]], budget: int) -> None:
    swarm = run.swarm
    size, n = swarm.x.shape
    is_full = (len(frames) + 1) * size * (n + 8) > _MAX_RECORDED
    if is_full or (len(frames) + 1) * run.memory.size > _MAX_MEMORY:
        raise ValueError(
            f"record=True cannot hold max_evaluations={budget}: "
            f"lower it to {len(frames) * size} or less"
        )
    now = swarm.x, swarm.pbest, swarm.gbest, swarm.cost, swarm.pbest_cost, run.notes, run.memory
    frames.append([array.copy() for array in now])


def _steps(frames: list[list[np.ndarray]]) -> StepsWithNotes:
    *five, notes, memory = map(np.array, zip(*frames))
    steps = StepsWithNotes(*five)
    steps.notes = notes
    steps.memory = memory
    return steps
