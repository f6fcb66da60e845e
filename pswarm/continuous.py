"""Particle swarm optimization over real numbers (Kennedy and Eberhart, with inertia)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._utils import checks
from ._utils.objective import evaluate, evaluate_first
from ._utils.search_space import checked_bounds, checked_start
from ._utils.warn import warn
from .result import Steps, stack_steps


@dataclass(frozen=True, kw_only=True, eq=False)
class Minimum:
    """The best point that `continuous_pso` found."""

    x: np.ndarray
    value: float  # f(x)
    evaluations: int
    seed: int  # reproduces the run
    history: tuple[float, ...] = field(repr=False)  # the best value at each improvement
    improved_at: tuple[int, ...] = field(repr=False)  # evaluations spent by then
    steps: Steps | None = field(repr=False)


def continuous_pso(
    f: Callable[[np.ndarray], Any],
    bounds: Sequence[tuple[float, float]] | np.ndarray,
    *,
    seed: int | None = None,
    max_evaluations: int = 10_000,
    particles: int = 20,
    w: float = 0.7,
    c1: float = 1.5,
    c2: float = 1.5,
    vectorized: bool = False,
    confine: bool = True,
    record: bool = False,
    topology: str = "global",
    start: Sequence[Any] | np.ndarray | None = None,
    callback: Callable[[Minimum], Any] | None = None,
) -> Minimum:
    """Minimize `f` over a box of real numbers.

    Particles start at rest, and r1 and r2 are drawn for each coordinate.

    Parameters
    ----------
    f : callable
        Takes one point and returns a number, of which NaN counts as the worst.
    bounds : sequence of pairs
        A (low, high) pair for each coordinate.
    seed : int, optional
        Makes the run reproducible. By default a random seed is used.
    max_evaluations : int
        The budget, in evaluations.
    particles : int
        The size of the swarm.
    w, c1, c2 : float
        The weights of the old velocity, and of the pulls toward pbest and gbest.
    vectorized : bool
        Whether `f` takes any number of points, one to a row, which is much faster.
    confine : bool
        Whether particles are clamped to the bounds. If not, the bounds apply only to the
        initial swarm.
    record : bool
        Whether `steps` keeps every position of the run.
    topology : {"global", "ring"}
        A particle follows either the best of the whole swarm, or the best of itself and its two
        neighbors in a ring. The ring, also called local best, converges more slowly and
        explores for longer.
    start : array, optional
        The first particle's position, or a row for each of the first few. The others start at
        random.
    callback : callable, optional
        `callback(best)` gets the result so far, without `steps`, after each iteration. If it
        returns True, the search stops.

    Returns
    -------
    Minimum
        The best point `x` and its `value`, with `evaluations`, `seed`, `history`, `improved_at`
        and `steps` as in a `Result`. There is a warning if `f` was never finite.

    References
    ----------
    J. Kennedy and R. Eberhart, "Particle Swarm Optimization", Proceedings of the IEEE
    International Conference on Neural Networks, vol. 4, pp. 1942-1948, 1995. We add an inertia
    weight.

    Examples
    --------
    >>> bowl = lambda x: (x[0] - 1) ** 2 + (x[1] + 2) ** 2
    >>> pswarm.continuous_pso(bowl, [(-5, 5), (-5, 5)], seed=1).x.round(3)
    array([ 1., -2.])

    To stop as soon as the value is good enough:

    >>> good_enough = lambda best: best.value < 1e-6
    >>> found = pswarm.continuous_pso(bowl, [(-5, 5)] * 2, seed=1, callback=good_enough)
    >>> found.value < 1e-6, found.evaluations < 10_000
    (True, True)
    """
    if not callable(f):
        raise TypeError(f"f must be a function, not {f!r:.60}")
    low, high = checked_bounds(bounds)
    seed = checks.seed(seed)
    w, c1, c2 = checks.weights(w, c1, c2)
    size = checks.population("particles", particles, 1, 8 * len(low))
    iterations = checks.iterations(max_evaluations, "particles", size)
    vectorized = checks.flag("vectorized", vectorized)
    confine = checks.flag("confine", confine)
    record = checks.flag("record", record)
    topologies: dict[str, Any] = {"global": np.ndarray.argmin, "ring": _ring_leaders}
    choose_leaders = checks.one_of("topology", topology, topologies)
    first = checked_start(start, low, high, size, confine)
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, not {callback!r:.60}")

    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (size, len(low)))
    x[: len(first)] = first
    v = np.zeros_like(x)
    pbest = x.copy()
    pbest_value = np.full(size, np.inf)
    history: dict[float, int] = {}
    steps = []
    has_finite_value = False

    def best_so_far(evaluations: int, steps: Steps | None = None) -> Minimum:
        return Minimum(
            x=pbest[pbest_value.argmin()].copy(),
            value=float(pbest_value.min()),
            evaluations=evaluations,
            seed=seed,
            history=tuple(history),
            improved_at=tuple(history.values()),
            steps=steps,
        )

    for t in range(1, iterations + 1):
        # Evaluate the swarm, and update pbest and gbest.
        values = evaluate(f, x, vectorized) if t > 1 else evaluate_first(f, x, vectorized)
        has_finite_value = has_finite_value or bool(np.isfinite(values).any())
        better = values < pbest_value
        np.copyto(pbest, x, where=better[:, None])
        np.copyto(pbest_value, values, where=better)
        leader = pbest_value.argmin()
        gbest = pbest[leader]
        history.setdefault(float(pbest_value[leader]), t * size)
        if record:
            steps.append(Steps(x, pbest.copy(), gbest.copy(), values, pbest_value.copy()))
        if callback is not None and _is_true(callback(best_so_far(t * size))):
            break

        # Update the velocities, and move.
        social = pbest[choose_leaders(pbest_value)]  # gbest, or a row for each particle
        r1, r2 = rng.random((2, *x.shape))
        with np.errstate(over="ignore", invalid="ignore"):  # a swarm is free to diverge
            v = w * v + c1 * r1 * (pbest - x) + c2 * r2 * (social - x)
            x = x + v
        if confine:
            inside = np.minimum(np.maximum(x, low), high)
            v[inside != x] = 0
            x = inside
    if not has_finite_value:
        problem = "f returned infinity or NaN at every point, so the result is no minimum"
        warn(problem)
    return best_so_far(t * size, stack_steps(steps) if record else None)


def _ring_leaders(values: np.ndarray) -> np.ndarray:
    """For each particle, the index of the best among itself and its two neighbors."""
    own = np.arange(len(values))
    candidates = np.array([own, np.roll(own, 1), np.roll(own, -1)])
    return candidates[values[candidates].argmin(axis=0), own]


def _is_true(answer: Any) -> bool:
    """A callback that only logs or draws may return anything, and that must not stop a run."""
    return isinstance(answer, bool | np.bool_) and bool(answer)
