"""The general swarm loop, which runs any move rule, plain or compiled."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numba
import numpy as np
from numba.extending import is_jitted, register_jitable
from numpy.random import Generator

from ._kernels.arrays import as_arrays, conflicts_in, copy_into, update_position
from ._kernels.jit.decorators import run_in_chunks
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
    gbest_cost: np.ndarray  # one element, so that compiled code can update it


class _Run(NamedTuple):
    swarm: _Swarm
    read_only_swarm: _Swarm  # views of the same arrays, for the user's functions
    colors: int
    budget: int
    accept_ties: bool
    edges: np.ndarray
    notes: np.ndarray
    memory: np.ndarray  # a row for each particle
    spent: np.ndarray  # one element: the evaluations so far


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
        `move(p, rng)` gets a `Particle` and a NumPy generator, and returns the next position. A
        move that evaluates candidates itself, as local search does, returns `(x, extra)`, and
        those `extra` evaluations count against the budget. By default it is `hamming_move`.
    seed : int, optional
        Makes the run reproducible. By default a random seed is used.
    max_evaluations : int
        The budget, in evaluations.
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
        `accept(p, rng)` returns True if `p.x`, whose cost is `p.cost`, is to replace `p.pbest`.
        It is not called for the initial swarm. gbest remains the best position found.
    start : coloring, or a sequence of them, optional
        Where every particle starts, or a row for each. By default they start at random.

    Returns
    -------
    Result
        The best coloring found.

    Notes
    -----
    If a move's `extra` leaves no budget to evaluate its position, that position is discarded
    and the run ends, with `evaluations` equal to the budget.

    As in plain Python, an index out of range in a compiled function raises `IndexError`, and
    globals have their current values. A private copy of the function is compiled for this.

    References
    ----------
    The loop is that of T. Aoki, C. Aranha and H. Kanoh, "PSO Algorithm with Transition
    Probability Based on Hamming Distance for Solving Planar Graph Coloring Problem" (in
    Japanese). Our copy gives no venue or year; Aranha's code cites an English version at IEEE
    SMC 2015.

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
    start_rows = None if start is None else as_rows(start, arrays.nodes, colors, size)
    move = hamming_move if move is None else move
    calls = _prepare_calls(move, cost, accept, arrays.edges)
    edges = callbacks.read_only(arrays.edges)

    def start_run() -> tuple[_Run, Generator]:
        rng = np.random.default_rng(seed)
        x = rng.integers(colors, size=(size, n)) if start_rows is None else start_rows.copy()
        run = _new_run(x, colors, budget, accept_ties, edges, memory)
        return run, rng

    given = {"move": calls[0].function, "cost": cost, "accept": accept}
    with callbacks.plain_errors(given, n, colors), compiled.checked(*calls) as checked_calls:
        search = _Search(checked_calls, start_run, record)
        run_in_chunks(search.advance, budget // size)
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
        steps=_stack_frames(search.frames) if record else None,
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
        read_only_swarm=_Swarm(*map(callbacks.read_only, swarm)),
        colors=colors,
        budget=budget,
        accept_ties=accept_ties,
        edges=edges,
        notes=np.zeros(8),
        memory=np.zeros((len(x), memory)),
        spent=np.zeros(1, np.int64),
    )


def _prepare_calls(
    move: Any, cost: Any, accept: Any, edges: np.ndarray
) -> list[callbacks.Call]:
    """How to call move, cost and accept. A compiled `accept` also compiles our own moves."""
    cost_call = callbacks.Call(conflicts_in, (edges,))
    if cost is not None:
        cost_call = callbacks.unwrap("cost", cost, "x")
    accept_call = callbacks.Call(None, ())
    if accept is not None:
        accept_call = callbacks.unwrap("accept", accept, "p", "rng")
    move_call = callbacks.unwrap(
        "move", move, "p", "rng", compile_ours=is_jitted(accept_call.function)
    )
    return [move_call, cost_call, accept_call]


def _make_loop(move: Any, objective: Any, accept: Any) -> Callable[..., int]:
    """The main loop around the user's three functions. It runs in Python or under numba."""

    def loop(run: _Run, t: int, until: int, arguments: Any, rng: Generator) -> int:
        """Iterate from t until gbest improves or `until` is reached, and return the new t."""
        move_args, objective_args, accept_args = arguments
        x, previous, pbest, gbest, cost, pbest_cost, gbest_cost = run.swarm
        spent = run.spent
        size = len(x)

        def move_particles(t: int, progress: float) -> int:
            """Move as many particles as the budget can also evaluate, and return how many."""
            available = run.budget - int(spent[0])
            for i in range(size):
                if available == 0:
                    return i
                p = _particle_view(run, i, t, progress)
                new, extra = callbacks.as_move(move(p, rng, *move_args))
                if extra > 0:
                    spent[0] += min(extra, available)
                if extra >= available:  # nothing is left to evaluate this position
                    return i
                if not update_position(new, x[i], previous[i], run.colors):
                    raise callbacks.BadMove(new)
                available -= extra + 1  # one is reserved to evaluate the new position
            return size

        def evaluate(i: int) -> None:
            cost[i] = callbacks.as_cost(objective(run.read_only_swarm.x[i], *objective_args))
            if not cost[i] >= 0:  # negative or NaN
                raise callbacks.BadCost(cost[i])

        def update_bests(i: int, t: int, progress: float) -> None:
            is_accepted = _is_better(cost[i], pbest_cost[i], run.accept_ties)
            if accept is not None and t > 0:
                p = _particle_view(run, i, t, progress)
                is_accepted = callbacks.as_verdict(accept(p, rng, *accept_args))
            if is_accepted:
                copy_into(pbest[i], x[i])
                pbest_cost[i] = cost[i]
            if _is_better(cost[i], gbest_cost[0], run.accept_ties):
                copy_into(gbest, x[i])
                gbest_cost[0] = cost[i]

        best_before = gbest_cost[0]
        while t < until and gbest_cost[0] == best_before and spent[0] + size <= run.budget:
            progress = int(spent[0]) / size / (run.budget // size)
            moved = size  # the initial swarm is evaluated without moving
            if t > 0:
                moved = move_particles(t, progress)
            for i in range(moved):
                evaluate(i)
                update_bests(i, t, progress)
            spent[0] += moved
            t += 1
        return t

    return loop


@register_jitable
def _is_better(cost: float, best: float, accept_ties: bool) -> bool:
    return cost < best or (accept_ties and cost == best)


@functools.lru_cache(maxsize=256)
def _compiled_loop(move: Any, objective: Any, accept: Any) -> Any:
    return numba.njit(_make_loop(move, objective, accept))


class _Search:
    """Calls the loop a few iterations at a time, and keeps the history."""

    def __init__(
        self, calls: list[callbacks.Call], start_run: Callable[[], Any], record: bool
    ) -> None:
        functions = [call.function for call in calls]
        is_compiled = all(is_jitted(f) for f in functions if f is not None)
        self.loop = _compiled_loop(*functions) if is_compiled else _make_loop(*functions)
        self.calls = calls
        self.arguments = tuple(call.arguments for call in calls)
        self.start_run = start_run
        self.record = record
        self.run, self.rng = start_run()
        self.t = 0  # iterations made
        self.history: dict[float, int] = {}  # best cost -> evaluations spent on reaching it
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
                    self._replay_in_python(until)
                raise
            best = float(run.swarm.gbest_cost[0])
            self.history.setdefault(best, int(run.spent[0]))
            if self.record:
                _record_frame(run, self.frames)
            if best == 0 or n == 0 or run.spent[0] + size > run.budget:
                return True
        return False

    def _replay_in_python(self, until: int) -> None:
        """Replay the run with its last part uncompiled, since numba gives no line number."""
        run, rng = self.start_run()
        t = 0
        while t < self.t:
            t = self.loop(run, t, self.t, self.arguments, rng)
        with compiled.as_python(*self.calls) as plain_calls:
            plain_loop = _make_loop(*(call.function for call in plain_calls))
            plain_loop(run, t, until, tuple(call.arguments for call in plain_calls), rng)


@register_jitable(inline="always")
def _particle_view(run: _Run, i: int, t: int, progress: float) -> Particle:
    """The `Particle` that the user's functions receive for particle i."""
    swarm = run.read_only_swarm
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


def _record_frame(run: _Run, frames: list[list[np.ndarray]]) -> None:
    """Append a copy of the swarm to `frames`, unless the record would be too large."""
    swarm = run.swarm
    size, n = swarm.x.shape
    n_frames = len(frames) + 1
    if n_frames * size * (n + 8) > _MAX_RECORDED or n_frames * run.memory.size > _MAX_MEMORY:
        raise ValueError(
            f"record=True cannot hold max_evaluations={run.budget}: "
            f"lower it to {len(frames) * size} or less"
        )
    step = swarm.x, swarm.pbest, swarm.gbest, swarm.cost, swarm.pbest_cost
    frames.append([array.copy() for array in (*step, run.notes, run.memory)])


def _stack_frames(frames: list[list[np.ndarray]]) -> StepsWithNotes:
    *arrays, notes, memory = map(np.array, zip(*frames))
    steps = StepsWithNotes(*arrays)
    steps.notes = notes
    steps.memory = memory
    return steps
