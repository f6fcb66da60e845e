from functools import partial

import numpy as np
import pytest
from scipy.optimize import rosen

from pswarm import continuous_pso

BOX = [(-2, 2), (-1, 3)]
run = partial(continuous_pso, rosen, BOX, seed=1)


def test_finds_rosenbrocks_minimum():
    result = run()
    assert result.x == pytest.approx([1, 1], abs=1e-3)
    assert result.value == rosen(result.x) == result.history[-1]
    assert list(result.history) == sorted(set(result.history), reverse=True)


def test_budget_and_bounds_hold():
    points = []
    result = continuous_pso(
        lambda x: points.append(x) or x.sum(), BOX, seed=1, max_evaluations=519
    )
    assert result.evaluations == len(points) == 500
    assert list(np.min(points, axis=0)) == list(result.x) == [-2, -1]
    assert np.all(np.max(points, axis=0) <= [2, 3])


def test_steps_follow_the_formula():
    steps = run(max_evaluations=60, w=0.5, c1=1, c2=2, confine=False, record=True).steps
    rng = np.random.default_rng(1)
    x, v = rng.uniform([-2, -1], [2, 3], (20, 2)), 0
    for t in range(3):
        assert steps.x[t] == pytest.approx(x)
        r1, r2 = rng.random((2, 20, 2))
        v = 0.5 * v + r1 * (steps.pbest[t] - x) + 2 * r2 * (steps.gbest[t] - x)
        x = x + v


def test_seeds_and_vectorizing():
    options = {"max_evaluations": 200}
    together = continuous_pso(lambda x: rosen(x.T), BOX, seed=1, vectorized=True, **options)
    assert together.history == run(**options).history != run(seed=2, **options).history
    unseeded = run(seed=None, **options)
    assert run(seed=unseeded.seed, **options).history == unseeded.history


@pytest.mark.filterwarnings("error")
def test_divergence_and_nan_are_survived():
    result = continuous_pso(
        lambda x: np.nan if x[0] < 0 else abs(x[0]), [(-1, 1)], seed=1, w=50, confine=False
    )
    assert 0 <= result.value < 1


@pytest.mark.parametrize(
    "name, value",
    [
        *(("bounds", b) for b in ([], [(1, 0)], (0, 1), [(0, np.inf)], None, [(0, 1, 2)])),
        ("f", 3),
        ("f", lambda x: x),
        ("f", lambda x: None),
        ("w", -1),
        ("max_evaluations", 19),
    ],
)
def test_bad_arguments(name, value):
    with pytest.raises((ValueError, TypeError), match=f"^{name}"):
        continuous_pso(**{"f": rosen, "bounds": BOX, name: value})


@pytest.mark.parametrize(
    "bounds, form",
    [(([0, 0], [20, 20]), "[(0, 20), (0, 20)]"), (([-5, 0], [5, 9]), "[(-5, 5), (0, 9)]")],
)
def test_lows_then_highs_that_could_be_pairs_get_a_warning(bounds, form):
    with pytest.warns(UserWarning) as caught:
        continuous_pso(rosen, bounds, max_evaluations=20)
    assert str(caught[0].message).endswith(f"write {form}")


@pytest.mark.parametrize(
    "bounds, form",
    [
        (([0, 0, 1], [2, 2, 3]), "[(0, 2), (0, 2), (1, 3)]"),
        (([1, 0], [9, 8]), "[(1, 9), (0, 8)]"),
        ((-10, 10), "[(-10, 10)] * d"),
    ],
)
def test_other_bounds_are_shown_the_right_form(bounds, form):
    with pytest.raises(ValueError) as caught:
        continuous_pso(rosen, bounds)
    assert str(caught.value).endswith(f"write {form}")


def test_what_f_returns():
    with pytest.warns(UserWarning, match="NaN at every point"):
        continuous_pso(lambda x: np.nan, BOX, max_evaluations=40)
    answers = iter([1.0, 2.0, "three"])
    with pytest.raises(ValueError, match="not 'three'"):
        continuous_pso(lambda x: next(answers), BOX)
    for vectorized in False, True:
        assert continuous_pso(np.square, [(-1, 1)], seed=1, vectorized=vectorized).value < 1e-9


@pytest.mark.parametrize("value", [np.inf, np.nan])
def test_a_function_that_is_never_finite_gets_a_warning(value):
    with pytest.warns(UserWarning, match="no minimum"):
        continuous_pso(lambda x: value, [(0, 1)], max_evaluations=40)


@pytest.mark.parametrize("size", [2, 3, 20])
@pytest.mark.parametrize("f", [rosen, lambda x: sum(x**2), lambda x: x[0] ** 2 + x[1] ** 2])
def test_a_function_of_one_point_is_caught_on_a_square_swarm(f, size):
    with pytest.raises(ValueError, match="vectorized=False"):
        continuous_pso(f, [(-1, 2)] * size, particles=size, vectorized=True)


@pytest.mark.parametrize("size", [1, 2, 20])
def test_a_square_swarm_is_otherwise_like_any_other(size):
    options = {"bounds": [(-1, 2)] * size, "particles": size, "seed": 1, "max_evaluations": 200}
    together = continuous_pso(lambda x: np.abs(x).max(axis=1), vectorized=True, **options)
    assert together.history == continuous_pso(lambda x: np.abs(x).max(), **options).history
