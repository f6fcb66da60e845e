"""`continuous_pso`: its update formula, options and argument checks."""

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
def test_divergence_and_nan_cause_no_error_or_warning():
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
def test_malformed_bounds_error_shows_the_correct_form(bounds, form):
    with pytest.raises(ValueError) as caught:
        continuous_pso(rosen, bounds)
    assert str(caught.value).endswith(f"write {form}")


def test_objective_return_values_are_validated():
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
def test_unvectorized_objective_is_detected_when_particles_equal_dimensions(f, size):
    with pytest.raises(ValueError, match="vectorized=False"):
        continuous_pso(f, [(-1, 2)] * size, particles=size, vectorized=True)


@pytest.mark.parametrize("size", [1, 2, 20])
def test_vectorized_objective_works_when_particles_equal_dimensions(size):
    options = {"bounds": [(-1, 2)] * size, "particles": size, "seed": 1, "max_evaluations": 200}
    together = continuous_pso(lambda x: np.abs(x).max(axis=1), vectorized=True, **options)
    assert together.history == continuous_pso(lambda x: np.abs(x).max(), **options).history


def sphere(x):
    return np.sum(x**2, axis=-1)


minimize = partial(continuous_pso, sphere, [(-5, 5)] * 3, seed=1)


def test_in_a_ring_each_particle_is_pulled_toward_its_best_neighbor():
    """With only the social pull, each coordinate moves a share r2 of the way to the leader."""
    options = {"w": 0, "c1": 0, "c2": 1, "particles": 7, "max_evaluations": 70}
    steps = minimize(topology="ring", record=True, **options).steps
    rng = np.random.default_rng(1)
    rng.random((7, 3))  # the first swarm
    for t in range(9):
        _, r2 = rng.random((2, 7, 3))
        for i, x in enumerate(steps.x[t]):
            leader = min([i, (i - 1) % 7, (i + 1) % 7], key=lambda j: steps.pbest_cost[t, j])
            assert steps.x[t + 1, i] == pytest.approx(x + r2[i] * (steps.pbest[t, leader] - x))


def test_a_ring_of_three_is_the_global_topology():
    three = partial(minimize, particles=3, max_evaluations=300)
    assert three(topology="ring").history == three().history


@pytest.mark.parametrize("start", [[0, 0, 0], [[1, 2, 3], [0, 0, 0]]])
def test_a_start_places_the_first_particles_and_no_others(start):
    rows = np.atleast_2d(start)
    found = minimize(start=start, record=True)
    assert np.array_equal(found.steps.x[0, : len(rows)], rows) and found.history == (0,)
    usual = minimize(record=True).steps.x[0]
    assert np.array_equal(found.steps.x[0, len(rows) :], usual[len(rows) :])


def test_a_callback_sees_the_best_so_far_and_can_stop_the_search():
    seen = []

    def watch(best):
        seen.append((best.evaluations, best.value, sphere(best.x)))
        best.x[:] = 99  # which must not move the swarm
        return best.value < 1e-3 or "not a bool"

    found = minimize(callback=watch)
    assert [spent for spent, _, _ in seen] == list(range(20, found.evaluations + 1, 20))
    assert all(value == recount for _, value, recount in seen)
    assert seen[-1][1] == found.value < 1e-3 <= seen[-2][1]
    assert found.history == minimize(max_evaluations=found.evaluations).history


@pytest.mark.parametrize(
    "name, value",
    [
        *(("start", v) for v in ([0, 0], [9, 0, 0], [np.nan] * 3, np.zeros((21, 3)), "a")),
        ("topology", "star"),
        ("callback", 1),
    ],
)
def test_bad_options(name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        minimize(**{name: value})


@pytest.mark.parametrize(
    "f",
    [lambda x: x[:, 0] ** 2, lambda x: (x**2).sum(axis=1), lambda x: [p[0] ** 2 for p in x]],
)
def test_an_objective_for_pyswarms_gets_a_hint_that_works(f):
    with pytest.raises(ValueError, match="Pass vectorized=True"):
        continuous_pso(f, [(-1, 1)] * 2, seed=1)
    assert continuous_pso(f, [(-1, 1)] * 2, seed=1, vectorized=True).value < 1e-9


def test_an_ordinary_index_error_gets_no_vectorized_hint():
    with pytest.raises(IndexError):
        continuous_pso(lambda x: x[2], [(-1, 1)] * 2, seed=1)
