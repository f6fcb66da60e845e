"""How time and memory grow with the graph and the budget."""

import time
import tracemalloc

import pswarm
from pswarm._kernels.graphs import planted_edges
from pswarm._kernels.randomness import random_state

SOLVERS = [pswarm.hamming_pso, pswarm.chen_pso, pswarm.genetic_algorithm]


def seconds(function, *args, **keywords):
    start = time.perf_counter()
    function(*args, **keywords)
    return time.perf_counter() - start


def peak_megabytes(solver, graph, budget):
    """The kernels allocate nothing, so Python's tracer sees every array."""
    tracemalloc.start()
    solver(graph, seed=1, max_evaluations=budget)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def scaling():
    graphs = [pswarm.planted_graph(n, 2.5, seed=1) for n in (1_500, 15_000)]
    print("n = 1,500 and 15,000: microseconds an evaluation, and peak megabytes")
    for solver in SOLVERS:
        solver(graphs[0], max_evaluations=100)
        a, b = (
            seconds(solver, graph, seed=1, max_evaluations=100_000) * 10 for graph in graphs
        )
        small, large = (peak_megabytes(solver, graph, 1000) for graph in graphs)
        longer = peak_megabytes(solver, graphs[0], 1_000_000)
        print(
            f"{solver.__name__:18} time {a:5.2f} {b:6.2f} ({b / a:4.1f}x)  memory {small:4.2f} "
            f"{large:4.2f} ({large / small:4.1f}x), {longer / small:.2f}x at 1,000x the budget"
        )


def generator():
    a, b = (seconds(planted_edges, n, 5 * n // 2, 3, random_state(1)) for n in (10**5, 10**6))
    whole = seconds(pswarm.planted_graph, 10**6, 2.5, seed=1)
    print(f"planted_graph: edges for 100,000 vertices in {a:.2f} s, for 1,000,000 in {b:.2f} s")
    print(f"               ({whole:.1f} s with the NetworkX object)")


if __name__ == "__main__":
    scaling()
    generator()
