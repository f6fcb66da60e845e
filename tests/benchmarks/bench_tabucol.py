"""Moves per second of `tabucol` against gcol's TabuCol, on DSJC250.5 with 26 colors."""

import importlib
import os
import random
import time
from pathlib import Path
from unittest import mock

import networkx as nx

import pswarm
from pswarm._kernels import tabu

COLORS, TARGET = 26, 100
gcol = importlib.import_module("gcol.node_coloring")


def ours(graph, seed, budget=1_000_000_000):
    """The whole public call is timed. `Result` has no count of moves, so a spy reads it."""
    with mock.patch.object(tabu, "advance", wraps=tabu.advance) as spy:
        start = time.process_time()
        result = pswarm.tabucol(graph, COLORS, seed=seed, max_evaluations=budget)
        seconds = time.process_time() - start
    return spy.call_args.args[0].status.moves, seconds, result


def theirs(graph, seed, coloring):
    """Moves cost more with more conflicts, so gcol starts from our best coloring."""
    random.seed(seed)
    weights = gcol._getEdgeWeights(graph, None)
    start = time.process_time()
    *_, moves = gcol._tabucol(graph, COLORS, dict(coloring), weights, 5_000, 0)
    return moves, time.process_time() - start


def main():
    if folder := os.environ.get("PSWARM_GRAPHS"):
        name, graph = "DSJC250.5", pswarm.read_graph(Path(folder, "dimacs", "DSJC250.5.col"))
    else:
        name = "G(250, 0.5), as PSWARM_GRAPHS is unset and DSJC250.5 is of that kind"
        graph = nx.gnp_random_graph(250, 0.5, seed=1)
    ours(graph, 0, budget=100_000)  # compiles
    runs = []
    for seed in range(3):
        *own, result = ours(graph, seed)
        runs.append((own, theirs(graph, seed, result.coloring)))
    print(f"TabuCol with {COLORS} colors on {name}")
    rates = []
    for label, own in zip(["pswarm", "gcol"], zip(*runs)):
        moves, seconds = zip(*own)
        rates.append(sum(moves) / sum(seconds))
        print(f"  {label:7}{rates[-1]:10,.0f} moves a CPU-second")
    print(f"  ratio  {rates[0] / rates[1]:10.0f}x (target {TARGET}x)")


if __name__ == "__main__":
    main()
