"""Particle swarm optimization over real numbers (Kennedy and Eberhart, with inertia)."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._base import checks
from ._base.bounds import checked_bounds
from .result import Steps, stacked


@dataclass(frozen=True, kw_only=True, eq=False)
class Minimum:
    """The best point that `continuous_pso` found."""

    x: np.ndarray
    value: float  # f(x)
    evaluations: int
    seed: int  # replays the run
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
        Replays a run. By default one is drawn.
    max_evaluations : int
        The budget.
    particles : int
        The size of the swarm.
    w, c1, c2 : float
        The weights of the old velocity, and of the pulls toward pbest and gbest.
    vectorized : bool
        Whether `f` takes any number of points, one to a row, which is much faster.
    confine : bool
        Whether a particle stops at a wall. If not, the bounds only place the first swarm.
    record : bool
        Whether `steps` keeps every position of the run.

    Returns
    -------
    Minimum
        The best point `x` and its `value`, with `evaluations`, `seed`, `history`, `improved_at`
        and `steps` as in a `Result`. There is a warning if `f` was never finite.

    References
    ----------
    Kennedy and Eberhart (1995), with an inertia weight.

    Examples
    --------
    >>> bowl = lambda x: (x[0] - 1) ** 2 + (x[1] + 2) ** 2
    >>> pswarm.continuous_pso(bowl, [(-5, 5), (-5, 5)], seed=1).x.round(3)
    array([ 1., -2.])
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

    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (size, len(low)))
    v = np.zeros_like(x)
    pbest = x.copy()
    pbest_value = np.full(size, np.inf)
    history: dict[float, int] = {}
    steps = []
    has_met_a_number = False
    for t in range(1, iterations + 1):
        is_square = vectorized and t == 1 and size == len(low) > 1
        values = _in_halves(f, x) if is_square else _evaluate(f, x, vectorized)
        has_met_a_number = has_met_a_number or bool(np.isfinite(values).any())
        better = values < pbest_value
        np.copyto(pbest, x, where=better[:, None])
        np.copyto(pbest_value, values, where=better)
        leader = pbest_value.argmin()
        gbest = pbest[leader]
        history.setdefault(float(pbest_value[leader]), t * size)
        if record:
            steps.append(Steps(x, pbest.copy(), gbest.copy(), values, pbest_value.copy()))

        r1, r2 = rng.random((2, *x.shape))
        with np.errstate(over="ignore", invalid="ignore"):  # a swarm is free to diverge
            v = w * v + c1 * r1 * (pbest - x) + c2 * r2 * (gbest - x)
            x = x + v
        if confine:
            inside = np.minimum(np.maximum(x, low), high)
            v[inside != x] = 0
            x = inside
    if not has_met_a_number:
        problem = "f returned infinity or NaN at every point, so the result is no minimum"
        warnings.warn(problem, stacklevel=2)
    return Minimum(
        x=gbest.copy(),
        value=min(history),
        evaluations=iterations * size,
        seed=seed,
        history=tuple(history),
        improved_at=tuple(history.values()),
        steps=stacked(steps) if record else None,
    )


def _evaluate(f: Callable[[np.ndarray], Any], x: np.ndarray, vectorized: bool) -> np.ndarray:
    x = x.copy()  # so that f cannot move the swarm
    if not vectorized:
        return np.array([_number(f(point)) for point in x])
    answers = f(x)
    values = np.array(answers)
    if values.shape not in [(len(x),), (len(x), 1)] or values.dtype.kind not in "biuf":
        raise ValueError(f"f must return one number for each point, not {answers!r:.60}")
    return values.astype(float, copy=False).ravel()


def _in_halves(f: Callable[[np.ndarray], Any], x: np.ndarray) -> np.ndarray:
    """On a square swarm, a function of one point takes rows for coordinates unnoticed."""
    try:
        halves = [
            _evaluate(lambda x: np.atleast_1d(f(x)), x, True) for x in np.array_split(x, 2)
        ]
    except (ValueError, IndexError) as error:
        raise ValueError(
            "with vectorized=True, f must take any number of points, one to a row, and return "
            f"a number for each. If it takes one point, pass vectorized=False. It gave: {error}"
        ) from error
    return np.concatenate(halves)


def _number(answer: Any) -> float:
    if isinstance(answer, float):
        return answer
    value = np.asarray(answer, object)
    if value.size != 1 or np.asarray(value.item()).dtype.kind not in "biuf":
        raise ValueError(f"f must return one number for each point, not {answer!r:.60}")
    return float(value.item())
