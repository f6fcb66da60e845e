"""A user's move rule: its memory, index errors, and advice when numba cannot compile it."""

import traceback
from functools import partial

import numba
import numpy as np
import pytest

import pswarm

GRAPH = pswarm.planted_graph(30, 2.5, seed=1)
search = partial(pswarm.swarm_search, GRAPH, seed=1, max_evaluations=300)
both_ways = pytest.mark.parametrize(
    "wrap", [lambda f: f, numba.njit], ids=["plain", "compiled"]
)
SIZED_FOR_20 = np.ones(20)
COUNT = 0


@both_ways
def test_memory_is_per_particle_and_starts_at_zero(wrap):
    def rule(p, rng):
        if len(p.memory) != 2 or p.memory[1] != p.number * (p.iteration - 1):
            raise AssertionError
        p.memory[1] += p.number
        return p.x.copy()

    rule = wrap(rule)
    assert search(move=rule, memory=2) == search(move=rule, memory=2)
    with pytest.raises(ValueError, match="memory"):
        search(move=rule, memory=-1)


def late_index_error(p, rng):
    if p.iteration > 20:
        p.notes[p.number] += 1
    return (rng.random(len(p.x)) * p.colors).astype(np.int64)


@both_ways
def test_an_index_error_reports_its_line(wrap):
    solver = partial(pswarm.swarm_search, move=wrap(late_index_error))
    for call in (
        partial(solver, GRAPH, seed=1),
        partial(pswarm.check_solver, solver),
        partial(pswarm.run_trials, {"mine": solver}, [30], [2.5], 1, n_jobs=1),
    ):
        with pytest.raises(
            IndexError, match=r"index 8 .* late_index_error, line \d+: p.notes\[p.number"
        ):
            call()


@numba.njit
def weight(v):
    return SIZED_FOR_20[v]


@pytest.mark.slow
def test_a_too_short_global_array_raises_index_error():
    weight(0)  # compiled beforehand, with no check
    cost = numba.njit(lambda x: weight(len(x) - 1))
    with pytest.raises(IndexError, match=r"index 29 .* in weight, line \d+"):
        search(cost=cost)
    at_once = numba.njit(lambda p, rng: SIZED_FOR_20[p.edges[:, 1]])
    with pytest.raises(IndexError, match="size 20"):
        search(move=at_once)


@pytest.mark.slow
@pytest.mark.parametrize("signature", [(), ("float64(int64)",)])
@pytest.mark.parametrize(
    "call", ["pick(AT)", "lab.pick(AT)", "inside(AT)", "by_default(AT)", "TABLE['a'][0](AT)"]
)
def test_a_users_compiled_functions_are_not_modified(call, signature):
    space = {"__name__": "__main__", "signature": signature}
    source = f"""if True:
        import numba, numpy as np, pswarm, types
        ROW, AT = np.array([5.0]), 0
        pick = numba.njit(*signature)(lambda i: ROW[i])
        inside = (lambda f: numba.njit(lambda i: f(i)))(pick)
        by_default = lambda i, f=pick: f(i)
        TABLE = dict(a=(pick,))
        lab = types.ModuleType("__main__")
        lab.pick = pick
        def solver(graph, colors, **rest):
            return pswarm.Result.of(graph, [0] * len(graph), evaluations={call})"""
    exec(source, space)
    pick = space["pick"]
    pick(0)
    before = dict(pick.targetoptions), dict(pick.overloads)
    run = partial(pswarm.run_trials, {"mine": space["solver"]}, [9], [1], 1, n_jobs=1)
    assert run()["evaluations"][0] == 5
    space["ROW"] = np.array([7.0])
    assert run()["evaluations"][0] == 7
    space["AT"] = 1
    with pytest.raises(IndexError):
        run()
    assert (pick.targetoptions, pick.overloads) == before and pick(0) == 5
    assert space["pick"] is space["lab"].pick is space["TABLE"]["a"][0] is pick


def test_a_rule_is_not_compiled_in_place():
    rule = numba.njit(late_index_error)
    with pytest.raises(ValueError) as caught:
        pswarm.check_solver(partial(pswarm.swarm_search, move=rule))
    assert isinstance(caught.value, IndexError)
    assert "IndexError: the solver" in traceback.format_exception_only(caught.value)[0]
    assert rule.signatures == [] and not rule.targetoptions["boundscheck"]
    with pytest.raises(IndexError):
        pswarm.swarm_search(GRAPH, move=rule, seed=1)
    assert late_index_error is rule.py_func


class Settings:
    w = 1


def chooses(p, rng):
    return rng.choice(p.colors, len(p.x))


def formats(p, rng):
    print(f"{p.progress:.2f}")
    return p.x


def uses_a_class(p, rng):
    return p.x * Settings().w


def counts(p, rng):
    global COUNT
    COUNT += 1
    return p.x


def writes_outside(p, rng):
    SIZED_FOR_20[0] = 2
    return p.x


@pytest.mark.parametrize(
    "rule, advice",
    [
        (chooses, r"items\[rng.integers"),
        (formats, "with commas"),
        (uses_a_class, "functools.partial.*'Settings'"),
        (counts, "p.notes.*p.memory"),
        (writes_outside, "p.memory"),
    ],
)
def test_a_compile_error_says_what_to_write_instead(rule, advice):
    with pytest.raises(TypeError, match=advice):
        search(move=numba.njit(rule))


def test_the_advice_for_a_choice_compiles():
    @numba.njit
    def choose(rng, items, chances):
        return items[rng.integers(0, len(items))], np.searchsorted(
            np.cumsum(chances), rng.random()
        )

    assert choose(np.random.default_rng(1), np.array([7]), np.array([0.0, 1.0])) == (7, 1)
