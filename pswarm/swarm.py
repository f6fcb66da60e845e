"""The general swarm loop, which runs any move rule, plain or compiled."""

from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx
import numba
import numpy as np
from numba.extending import is_jitted, register_jitable

from ._base import checks
from ._kernels.arrays import as_arrays, assign, conflicts_in, step_to
from ._kernels.machine import in_slices
from ._user_code import compiled, rules
from .hamming import hamming_move
from .particle import Particle
from .result import Result, Steps, stacked

_MAX_MEMORY = 250_000_000  # floats, over all particles
_MAX_RECORDED = 20_000_000  # colors, over all iterations and particles


class _Swarm(NamedTuple):
    x: np.ndarray  # these three have a row for each particle
    previous: np.ndarray
    pbest: np.ndarray
    gbest: np.ndarray
    cost: np.ndarray  # of each x
    pbest_cost: np.ndarray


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
) -> Result:
    """Color `graph` with a swarm that moves by `move`, which is `hamming_move` by default.

    `move(p, rng)` gets a `Particle` and a NumPy generator, and returns the next position. Set
    its further arguments with `functools.partial`. Decorate it with `numba.njit`, and the
    whole loop is compiled. An index out of range is then still an `IndexError`, and a global
    still has its value of today: a private copy of the rule is compiled for that.

    With `memory=k`, each particle has k floats of its own in `p.memory`, zero at the start.

    `cost(x)`, if given, is minimized in place of the conflicts; `result.cost` and
    `result.history` then hold its values. It must never be negative: the search stops at
    zero. The loop stays compiled only if `cost` is compiled too.

    With `record`, `result.steps` holds every position of the run.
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
    rule = rules.unwrap("move", hamming_move if move is None else move, "p", "rng")
    score = rules.Call(conflicts_in, (arrays.edges,))
    if cost is not None:
        score = rules.unwrap("cost", cost, "x")
    is_compiled = is_jitted(rule.function) and is_jitted(score.function)
    loop = _compiled_loop if is_compiled else _loop
    edges = rules.read_only(arrays.edges)

    def begin() -> tuple[_Run, np.random.Generator]:
        rng = np.random.default_rng(seed)
        x = rng.integers(colors, size=(size, n))
        costs = np.zeros(size), np.full(size, np.inf)
        swarm = _Swarm(x, x.copy(), x.copy(), x[0].copy(), *costs)
        shown = _Swarm(*map(rules.read_only, swarm))
        writable = np.zeros(8), np.zeros((size, memory))
        return _Run(swarm, shown, colors, iterations, accept_ties, edges, *writable), rng

    run, rng = begin()
    swarm = run.swarm
    t = 0  # iterations made
    history: dict[float, int] = {}  # best cost -> evaluations spent when it was reached
    steps: list[Steps] = []

    def advance(count: int) -> bool:
        nonlocal t
        stop = min(t + count, iterations)
        while t < stop:
            try:
                t = loop(run, t, t + 1 if record else stop, *rule, *score, rng)
            except IndexError:
                if is_jitted(rule.function) or (cost and is_jitted(score.function)):
                    _fail_in_python(loop, *begin(), t, stop, rule, score)
                raise
            best = float(swarm.pbest_cost.min())
            history.setdefault(int(best) if cost is None else best, t * size)
            if record:
                _record(swarm, steps, max_evaluations)
            if best == 0 or n == 0:
                return True
        return False

    with (
        rules.plain_errors(rule.function, cost, n, colors),
        compiled.checked(rule, score) as (rule, score),
    ):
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
        steps=stacked(steps) if record else None,
    )


def _loop(
    run: _Run,
    t: int,
    until: int,
    move: Callable[..., Any],
    settings: tuple[Any, ...],
    score: Callable[..., Any],
    extras: tuple[Any, ...],
    rng: np.random.Generator,
) -> int:
    """Iterate from t until gbest improves or `until` is reached, and return the new t.

    The same code runs as plain Python and under numba.
    """
    x, previous, pbest, gbest, cost, pbest_cost = run.swarm
    best = start = pbest_cost.min()
    while t < until and best == start:
        if t > 0:  # the first swarm is scored where it stands
            for i in range(len(x)):
                new = rules.as_position(move(_particle(run, i, t), rng, *settings))
                if not step_to(new, x[i], previous[i], run.colors):
                    raise rules.BadMove(new)
        for i in range(len(x)):
            cost[i] = rules.as_cost(score(run.shown.x[i], *extras))
            if not cost[i] >= 0:
                raise rules.BadCost(cost[i])
            if cost[i] < pbest_cost[i] or (run.accept_ties and cost[i] == pbest_cost[i]):
                assign(pbest[i], x[i])
                pbest_cost[i] = cost[i]
            if cost[i] < best or (run.accept_ties and cost[i] == best):
                assign(gbest, x[i])
                best = cost[i]
        t += 1
    return t


def _fail_in_python(
    loop: Any,
    run: _Run,
    rng: np.random.Generator,
    good: int,
    stop: int,
    rule: rules.Call,
    score: rules.Call,
) -> None:
    """numba cannot say where an index failed. So repeat the run, with its end in Python."""
    t = 0
    while t < good:
        t = loop(run, t, good, *rule, *score, rng)
    with compiled.as_python(rule, score) as (rule, score):
        _loop(
            run, good, stop, rule.function, rule.arguments, score.function, score.arguments, rng
        )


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
    )


def _record(swarm: _Swarm, steps: list[Steps], budget: int) -> None:
    size, n = swarm.x.shape
    if (len(steps) + 1) * size * (n + 8) > _MAX_RECORDED:
        raise ValueError(
            f"record=True cannot hold max_evaluations={budget}: "
            f"lower it to {len(steps) * size} or less"
        )
    now = Steps(swarm.x, swarm.pbest, swarm.gbest, swarm.cost, swarm.pbest_cost)
    steps.append(Steps(*map(np.copy, now)))
