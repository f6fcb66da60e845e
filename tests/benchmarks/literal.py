"""The three methods as literal numba loops: a draw for each vertex, every edge recounted.

These are the baselines for the optimized kernels. Each returns (conflicts, evaluations).
"""

import numba
import numpy as np


@numba.njit(cache=True)
def conflicts(x, edges):
    total = 0
    for e in range(len(edges)):
        total += x[edges[e, 0]] == x[edges[e, 1]]
    return total


@numba.njit(cache=True)
def similarity(a, b):
    same = 0
    for v in range(len(a)):
        same += a[v] == b[v]
    return same / len(a)


@numba.njit(cache=True)
def copy(target, source):
    for v in range(len(source)):
        target[v] = source[v]


@numba.njit(cache=True)
def swarm(edges, n, k, budget, rng, w, c1, c2, use_distance):
    x = rng.integers(0, k, (10, n))
    previous, pbest, gbest = x.copy(), x.copy(), x[0].copy()
    pbest_cost, best = np.full(10, len(edges) + 1), len(edges) + 1
    for t in range(1, budget // 10 + 1):
        for i in range(10):
            cost = conflicts(x[i], edges)
            if cost <= pbest_cost[i]:
                copy(pbest[i], x[i])
                pbest_cost[i] = cost
            if cost <= best:
                copy(gbest, x[i])
                best = cost
        if best == 0:
            return 0, 10 * t
        for i in range(10):
            z1, z2, z3 = w, c1 * rng.random(), c2 * rng.random()
            if use_distance:
                z1 *= similarity(x[i], previous[i])
                z2 *= similarity(x[i], pbest[i])
                z3 *= similarity(x[i], gbest)
                copy(previous[i], x[i])
            p1, p2 = z1 / (z1 + z2 + z3), z2 / (z1 + z2 + z3)
            for v in range(n):
                u = rng.random()
                if u < p1:
                    x[i, v] = int(u / p1 * k)
                else:
                    x[i, v] = pbest[i, v] if u < p1 + p2 else gbest[v]
    return best, budget


@numba.njit(cache=True)
def tournament(cost, rng):
    a, b = int(rng.random() * 50), int(rng.random() * 50)
    return b if cost[b] < cost[a] else a


@numba.njit(cache=True)
def genetic(edges, n, k, budget, rng):
    parents = rng.integers(0, k, (50, n))
    children, cost = parents.copy(), np.zeros(50, np.int64)
    for t in range(1, budget // 50 + 1):
        elite = 0
        for i in range(50):
            cost[i] = conflicts(parents[i], edges)
            if cost[i] <= cost[elite]:
                elite = i
        if cost[elite] == 0:
            return 0, 50 * t
        copy(children[0], parents[elite])
        for i in range(1, 50):
            mother, father = tournament(cost, rng), tournament(cost, rng)
            for v in range(n):
                u = rng.random()  # one draw settles both mutation and crossover
                if u < 0.014:
                    children[i, v] = int(u / 0.014 * k)
                else:
                    children[i, v] = parents[mother if u < 0.507 else father, v]
        parents, children = children, parents
    return cost[elite], budget


def solver(name):
    """`run(graph, seed, budget)`, for a graph on the vertices 0 to n - 1 and 3 colors."""
    loop, *settings = {
        "hamming_pso": (swarm, 0.05, 7.0, 0.03, True),
        "chen_pso": (swarm, 0.02, 2.5, 1.0, False),
        "genetic_algorithm": (genetic,),
    }[name]
    return lambda graph, seed, budget: loop(
        np.array(graph.edges), len(graph), 3, budget, np.random.default_rng(seed), *settings
    )
