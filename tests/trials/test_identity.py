"""Stored trials are reused for the same solver, and for no other."""

import itertools
import linecache
from functools import partial

import numpy as np
import pytest

import pswarm
from pswarm._utils.user_code.legacy_digests import describe

CELL = """
import functools, numba, numpy as np, pswarm
W, TABLE, OPTIONS = 0.1, np.zeros(2000), {"c1": 7}

@numba.njit
def rule(p, rng, step=1):
    return (p.x + step) % 3

class Tuned:
    def __init__(self, c2):
        self.c2 = c2
    def __call__(self):
        return self.c2 * 2

def make(depth):
    def solver(graph):
        return solver(W, TABLE, [OPTIONS for _ in graph], rule, tuned, depth)
    return solver

tuned = Tuned(0.5)
solver = functools.partial(make(4), particles=10)
"""
NUMBERS = itertools.count()


@pytest.fixture(params=["notebook", "no source"])
def described(request):
    def run_cell(source):
        name, space = f"<cell {next(NUMBERS)}>", {"__name__": "__main__"}
        if request.param == "notebook":
            linecache.cache[name] = (len(source), None, source.splitlines(True), name)
        exec(compile(source, name, "exec"), space)
        return describe(space["solver"])

    return run_cell


@pytest.mark.parametrize(
    "old, new",
    [
        ("0.1,", "0.2,"),
        ("np.zeros(2000)", "1.0 * (np.arange(2000) == 1000)"),
        ('"c1": 7', '"c1": 8'),
        ("step=1", "step=2"),
        ("p.x + step", "p.x - step"),
        ("p.x", "p.pbest"),
        ("Tuned(0.5)", "Tuned(0.6)"),
        ("c2 * 2", "c2 * 3"),
        ("make(4)", "make(5)"),
        ("particles=10", "particles=11"),
    ],
)
def test_any_change_is_noticed(described, old, new):
    assert described(CELL) != described(CELL.replace(old, new))


def test_comments_and_other_variables_are_not_changes(described):
    assert described(CELL) == described(
        "# a remark\nx = c2 = 5\n" + CELL.replace("% 3", "%3  # k")
    )


def test_two_lambdas_on_one_line(described):
    line = "solver = [lambda: 1, lambda: 2][{}]"
    assert described(line.format(0)) != described(line.format(1))


def test_builtin_solvers_are_described_by_their_settings():
    words = "hamming_pso(particles=10, w=0.05, c1=7, c2=0.03, accept_ties=True)"
    assert describe(pswarm.hamming_pso) == words
    assert describe(partial(pswarm.hamming_pso, c1=7, w=np.float64(0.05))) == words
