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
    """Minimize `f` over `bounds`, a (low, high) pair for each coordinate.

    `f` takes one point and returns a number, of which NaN counts as the worst. With
    `vectorized` it takes the whole swarm, a point to a row, which is much faster. Particles
    start at rest, and r1 and r2 are drawn for each coordinate. With `confine` a particle
    stops at a wall; without it the bounds only place the first swarm. With `record`, `steps`
    holds every position of the run.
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
    is_all_nan = True
    for t in range(1, iterations + 1):
        values = _evaluate(f, x, vectorized)
        is_all_nan = is_all_nan and bool(np.isnan(values).all())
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
    if is_all_nan:
        warnings.warn(
            "f returned NaN at every point, so the result is no minimum", stacklevel=2
        )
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


def _number(answer: Any) -> float:
    if isinstance(answer, float):
        return answer
    value = np.asarray(answer, object)
    if value.size != 1 or np.asarray(value.item()).dtype.kind not in "biuf":
        raise ValueError(f"f must return one number for each point, not {answer!r:.60}")
    return float(value.item())
