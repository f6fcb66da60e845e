"""The overhead of bounds checking, and of `swarm_search`, for a user's compiled rule."""

import time

import numba
import numpy as np

import pswarm

GRAPH = pswarm.planted_graph(150, 2.5, seed=1)


def repaint(p, rng):
    """The paper's move, a vertex at a time."""
    x = p.pbest.copy()
    P1, _, P3 = pswarm.hamming_probabilities(p, rng.random(), rng.random())
    for v, r in enumerate(rng.random(len(x))):
        if r < P1 + P3:
            x[v] = int(rng.random() * p.colors) if r < P1 else p.gbest[v]
    return x


def greedy(p, rng):
    """Nearly all indexing."""
    x = p.pbest.copy()
    for e in range(len(p.edges)):
        if x[p.edges[e, 0]] == x[p.edges[e, 1]]:
            x[p.edges[e, 0]] = int(rng.random() * p.colors)
    return x


def seconds_each(move):
    start = time.perf_counter()
    result = pswarm.swarm_search(GRAPH, 3, move, seed=1, max_evaluations=100_000)
    return (time.perf_counter() - start) / result.evaluations


@numba.njit
def bare_loop(move, edges, n, iterations, rng):
    """The same swarm with no checks, no history and no options."""
    x = rng.integers(0, 3, (10, n))
    previous = x.copy()
    pbest = x.copy()
    pbest_cost = np.full(10, len(edges))
    for _ in range(iterations):
        gbest = pbest[pbest_cost.argmin()].copy()
        for i in range(10):
            new = move(pswarm.Particle(x[i], previous[i], pbest[i], gbest, 3), rng)
            previous[i] = x[i]
            x[i] = new
            cost = 0
            for e in range(len(edges)):
                cost += new[edges[e, 0]] == new[edges[e, 1]]
            if cost <= pbest_cost[i]:
                pbest[i] = new
                pbest_cost[i] = cost
    return pbest_cost.min()


def bare_seconds_each(move):
    edges = np.array(GRAPH.edges)
    start = time.perf_counter()
    bare_loop(move, edges, len(GRAPH), 10_000, np.random.default_rng(1))
    return (time.perf_counter() - start) / 100_000


def main():
    move = numba.njit(repaint)
    rounds = [(seconds_each(move), bare_seconds_each(move)) for _ in range(6)]
    ours, bare = map(min, zip(*rounds))
    print(f"swarm_search: {ours / bare:.2f} times as long as a bare loop")
    charging = numba.njit(lambda p, rng: (move(p, rng), 0))
    rounds = [(seconds_each(charging), seconds_each(move)) for _ in range(6)]
    with_extra, without = map(min, zip(*rounds))
    print(f"returning (x, 0): {with_extra / without:.2f} times as long as returning x")
    for rule in repaint, greedy:
        moves = numba.njit(rule), numba.njit(boundscheck=False)(rule)
        rounds = [[seconds_each(move) for move in moves] for _ in range(6)]
        checked, unchecked = map(min, zip(*rounds))
        print(f"{rule.__name__}: {checked / unchecked:.2f} times as long with indexes checked")


if __name__ == "__main__":
    main()
