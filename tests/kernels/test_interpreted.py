"""With NUMBA_DISABLE_JIT=1 the kernels run as plain Python, to the same results."""

import os
import subprocess
import sys

import pytest

from pswarm._kernels.jit.decorators import record_dtype

PROGRAM = """
import networkx as nx, pswarm
graph = pswarm.planted_graph(40, 3, seed=1)
dense = nx.gnp_random_graph(70, 0.7, seed=1)
budget = {"seed": 1, "max_evaluations": 400}
runs = [
    pswarm.hamming_pso(graph, **budget),
    pswarm.hamming_pso(graph, 200, w=0, c1=0, c2=1, **budget),
    pswarm.chen_pso(graph, **budget),
    pswarm.genetic_algorithm(graph, **budget),
    pswarm.guided_pso(graph, c2=2, **budget),
    pswarm.guided_pso(graph, w=0, c2=0, **budget),
    pswarm.tabucol(graph, **budget),
    pswarm.tabucol(dense, 9, seed=1, max_evaluations=9000),
    pswarm.partition_pso(dense, 9, seed=1, max_evaluations=9000, particles=3, moves=5),
    pswarm.partition_pso(graph, share="relabeled", particles=2, moves=1, **budget),
    pswarm.swarm_search(graph, **budget),
    pswarm.color(pswarm.planted_graph(40, 2.5, seed=4), 3, time_limit=300, seed=1),
]
assert len(runs[-1].history) > 1, "DSATUR alone has colored it, so nothing was searched"
for run in runs:
    print(run.coloring, run.history, run.improved_at, run.evaluations)
"""


def test_every_solver_gives_the_same_result_uncompiled():
    def output(switch):
        command = [sys.executable, "-W", "error::RuntimeWarning", "-c", PROGRAM]
        env = os.environ | {"NUMBA_DISABLE_JIT": switch}
        return subprocess.check_output(command, env=env, timeout=300)

    assert output("1") == output("0")


@pytest.mark.parametrize("name", ["size", "shape", "max", "data"])
def test_a_field_that_numpy_would_hide_is_refused(name):
    with pytest.raises(ValueError, match=name):
        record_dtype(cost=int, **{name: int})
