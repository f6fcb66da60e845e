"""Hard graphs of kinds that the public set lacks. Each comes with a count that is enough."""

import random
from itertools import combinations

import networkx as nx

import pswarm


def geometric(n, radius, seed):
    """Points in a square, joined if they are near. No count is known beforehand."""
    return nx.random_geometric_graph(n, radius, seed=seed), 0


def far_apart(n, radius, seed):
    return nx.complement(nx.random_geometric_graph(n, radius, seed=seed)), 0


def flat(n, k, seed):
    """A hidden k-coloring. Between two classes, all vertices have about the same degree."""
    rng = random.Random(seed)
    order = rng.sample(range(n), n)
    graph = nx.empty_graph(n)
    for one, other in combinations([order[c::k] for c in range(k)], 2):
        rng.shuffle(one)
        rng.shuffle(other)
        shifts = rng.sample(range(len(other)), len(other))
        pairs = [(u, other[(i + s) % len(other)]) for s in shifts for i, u in enumerate(one)]
        graph.add_edges_from(pairs[: len(pairs) // 2])
    return graph, k


def hidden_cliques(n, k, edges, seed):
    """Cliques of up to k vertices, each across the classes of a hidden k-coloring."""
    rng = random.Random(seed)
    graph = nx.empty_graph(n)
    size = k
    while graph.number_of_edges() < edges:
        members = [rng.randrange(c, n, k) for c in rng.sample(range(k), size)]
        graph.add_edges_from(combinations(members, 2))
        size = rng.choice([2] * 20 + [3] * 10 + [5] * 4 + [k // 2, k])
    return graph, k


def timetable(exams, students, seed):
    """Each student takes eight exams, from one stretch of the list."""
    rng = random.Random(seed)
    graph = nx.empty_graph(exams)
    for _ in range(students):
        middle = rng.randrange(exams)
        taken = {round(rng.gauss(middle, exams / 12)) % exams for _ in range(8)}
        graph.add_edges_from(combinations(taken, 2))
    return graph, 0


def uniform(n, degree, seed):
    return nx.gnm_random_graph(n, n * degree // 2, seed=seed), 0


def graphs(seed):
    yield "geometric, 1,000", *geometric(1000, 0.5, seed)
    yield "geometric, 500", *geometric(500, 0.5, seed)
    yield "far apart, 500", *far_apart(500, 0.1, seed)
    yield "flat, 300 in 26", *flat(300, 26, seed)
    yield "flat, 600 in 40", *flat(600, 40, seed)
    yield "cliques, 450 in 15", *hidden_cliques(450, 15, 16_700, seed)
    yield "timetable, 800", *timetable(800, 2000, seed)
    yield "sparse, 20,000", *uniform(20_000, 20, seed)
    yield "dense, 2,000", *uniform(2000, 1000, seed)
    yield "planted, 2,000", pswarm.planted_graph(2000, 2.6, seed=seed), 3
