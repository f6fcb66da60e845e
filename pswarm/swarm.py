"""The general swarm loop, which runs any move rule, plain or compiled."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numba
import numpy as np
from numba.extending import is_jitted, register_jitable

from ._kernels.arrays import as_arrays, assign, conflicts_in, step_to
from ._kernels.jit.decorators import in_slices
from ._utils import checks
from ._utils.colorings import Coloring, as_rows
from ._utils.user_code import callbacks, compiled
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
    budget: int
    accept_ties: bool
    edges: np.ndarray
    notes: np.ndarray
    memory: np.ndarray  # a row for each particle
    spent: np.ndarray  # one number: the evaluations so far


def swarm_search(
    graph: nx.Graph,
    colors: int = 3,
    move: Callable[..., Any] | None = None,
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
        A move that scores candidates itself, as local search does, returns `(x, extra)`, and
        those `extra` evaluations count against the budget. By default it is `hamming_move`.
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
    If a move's `extra` leaves no budget to score its position, that position is discarded and
    the run ends, with `evaluations` equal to the budget.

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
    budget = checks.integer("max_evaluations", max_evaluations, 1)
    checks.iterations(budget, "particles", size)
    accept_ties = checks.flag("accept_ties", accept_ties)
    record = checks.flag("record", record)
    first = None if start is None else as_rows(start, arrays.nodes, colors, size)
    move = hamming_move if move is None else move
    calls = _calls(move, cost, accept, arrays.edges)
    edges = callbacks.read_only(arrays.edges)

    def begin() -> tuple[_Run, np.random.Generator]:
        rng = np.random.default_rng(seed)
        x = rng.integers(colors, size=(size, n)) if first is None else first.copy()
        run = _new_run(x, colors, budget, accept_ties, edges, memory)
        return run, rng

    given = {"move": calls[0].function, "cost": cost, "accept": accept}
    with callbacks.plain_errors(given, n, colors), compiled.checked(*calls) as checked_calls:
        search = _Search(checked_calls, begin, record)
        in_slices(search.advance, budget // size)
    gbest = search.run.swarm.gbest
    history = search.history
    return Result(
        coloring=dict(zip(arrays.nodes, gbest.tolist())),
        conflicts=arrays.conflicts(gbest),
        evaluations=int(search.run.spent[0]),
        seed=seed,
        edges=len(edges),
        history=tuple(map(int, history) if cost is None else history),
        improved_at=tuple(history.values()),
        cost=None if cost is None else min(history),
        steps=_steps(search.frames) if record else None,
    )


def _new_run(
    x: np.ndarray, colors: int, budget: int, accept_ties: bool, edges: np.ndarray, memory: int
) -> _Run:
    swarm = _Swarm(
        x=x,
        previous=x.copy(),
        pbest=x.copy(),
        gbest=x[0].copy(),
        cost=np.zeros(len(x)),
        pbest_cost=np.full(len(x), np.inf),
        gbest_cost=np.full(1, np.inf),
    )
    return _Run(
        swarm=swarm,
        shown=_Swarm(*map(callbacks.read_only, swarm)),
        colors=colors,
        budget=budget,
        accept_ties=accept_ties,
        edges=edges,
        notes=np.zeros(8),
        memory=np.zeros((len(x), memory)),
        spent=np.zeros(1, np.int64),
    )


def _calls(move: Any, cost: Any, accept: Any, edges: np.ndarray) -> list[callbacks.Call]:
    """How to call each of the three. A compiled `accept` gets our own moves compiled too."""
    score = callbacks.Call(conflicts_in, (edges,))
    if cost is not None:
        score = callbacks.unwrap("cost", cost, "x")
    verdict = callbacks.Call(None, ())
    if accept is not None:
        verdict = callbacks.unwrap("accept", accept, "p", "rng")
    rule = callbacks.unwrap("move", move, "p", "rng", compile_ours=is_jitted(verdict.function))
    return [rule, score, verdict]


def _make_loop(move: Any, score: Any, accept: Any) -> Callable[..., int]:
    """The main loop around three functions. It runs as plain Python or under numba."""

    def loop(run: _Run, t: int, until: int, arguments: Any, rng: np.random.Generator) -> int:
        """Iterate from t until gbest improves or `until` is reached, and return the new t."""
        move_arguments, score_arguments, accept_arguments = arguments
        x, previous, pbest, gbest, cost, pbest_cost, gbest_cost = run.swarm
        size = len(x)
        spent = int(run.spent[0])
        best = best_before = gbest_cost[0]
        while t < until and best == best_before and spent + size <= run.budget:
            progress = spent / size / (run.budget // size)

            # Move the particles, for as long as the budget can also pay to score them.
            moved = 0 if t > 0 else size  # the first swarm is scored where it stands
            while moved < size and spent + moved < run.budget:
                p = _particle(run, moved, t, progress)
                new, extra = callbacks.as_move(move(p, rng, *move_arguments))
                spent += min(extra, run.budget - spent - moved)
                if spent + moved == run.budget:
                    break
                if not step_to(new, x[moved], previous[moved], run.colors):
                    raise callbacks.BadMove(new)
                moved += 1

            # Score them, and update pbest and gbest.
            for i in range(moved):
                cost[i] = callbacks.as_cost(score(run.shown.x[i], *score_arguments))
                if not cost[i] >= 0:
                    raise callbacks.BadCost(cost[i])
                is_kept = cost[i] < pbest_cost[i] or (
                    run.accept_ties and cost[i] == pbest_cost[i]
                )
                if accept is not None and t > 0:
                    p = _particle(run, i, t, progress)
                    is_kept = callbacks.as_verdict(accept(p, rng, *accept_arguments))
                if is_kept:
                    assign(pbest[i], x[i])
                    pbest_cost[i] = cost[i]
                if cost[i] < best or (run.accept_ties and cost[i] == best):
                    assign(gbest, x[i])
                    best = cost[i]
            spent += moved
            t += 1
        gbest_cost[0] = best
        run.spent[0] = spent
        return t

    return loop


@functools.lru_cache(maxsize=256)
def _compiled_loop(move: Any, score: Any, accept: Any) -> Any:
    return numba.njit(_make_loop(move, score, accept))


class _Search:
    """Calls the loop a few iterations at a time, and keeps the history."""

    def __init__(
        self, calls: list[callbacks.Call], begin: Callable[[], Any], record: bool
    ) -> None:
        functions = [call.function for call in calls]
        is_compiled = all(is_jitted(f) for f in functions if f is not None)
        self.loop = (_compiled_loop if is_compiled else _make_loop)(*functions)
        self.calls = calls
        self.arguments = tuple(call.arguments for call in calls)
        self.begin = begin
        self.record = record
        self.run, self.rng = begin()
        self.t = 0  # iterations made
        self.history: dict[
            float, int
        ] = {}  # best cost -> evaluations spent when it was reached
        self.frames: list[list[np.ndarray]] = []

    def advance(self, count: int) -> bool:
        """Make `count` more iterations, and return True if the search has ended."""
        run = self.run
        size, n = run.swarm.x.shape
        stop = self.t + count
        while self.t < stop:
            until = self.t + 1 if self.record else stop
            try:
                self.t = self.loop(run, self.t, until, self.arguments, self.rng)
            except IndexError:
                if compiled.functions_in(self.calls):
                    self._fail_in_python(until)
                raise
            best = float(run.swarm.gbest_cost[0])
            self.history.setdefault(best, int(run.spent[0]))
            if self.record:
                _record(run, self.frames)
            if best == 0 or n == 0 or run.spent[0] + size > run.budget:
                return True
        return False

    def _fail_in_python(self, until: int) -> None:
        """numba cannot say where an index failed. So repeat the run, with its end in Python."""
        run, rng = self.begin()
        t = 0
        while t < self.t:
            t = self.loop(run, t, self.t, self.arguments, rng)
        with compiled.as_python(*self.calls) as plain_calls:
            plain_loop = _make_loop(*(call.function for call in plain_calls))
            plain_loop(run, t, until, tuple(call.arguments for call in plain_calls), rng)


@register_jitable(inline="always")
def _particle(run: _Run, i: int, t: int, progress: float) -> Particle:
    swarm = run.shown
    return Particle(
        x=swarm.x[i],
        previous=swarm.previous[i],
        pbest=swarm.pbest[i],
        gbest=swarm.gbest,
        colors=run.colors,
        number=i,
        iteration=t,
        progress=progress,
        pbests=swarm.pbest,
        pbest_costs=swarm.pbest_cost,
        edges=run.edges,
        notes=run.notes,
        memory=run.memory[i],
        cost=swarm.cost[i],
        pbest_cost=swarm.pbest_cost[i],
    )


def _record(run: _Run, frames: list[list[np.ndarray]]) -> None:
    swarm = run.swarm
    size, n = swarm.x.shape
    is_full = (len(frames) + 1) * size * (n + 8) > _MAX_RECORDED
    if is_full or (len(frames) + 1) * run.memory.size > _MAX_MEMORY:
        raise ValueError(
            f"record=True cannot hold max_evaluations={run.budget}: "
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
