"""The optimized solvers against naive loops, pyswarms and DEAP, on one core, in one run."""

import contextlib
import random
import statistics
import tempfile
import time
from functools import partial

import literal
import numpy as np
from deap import algorithms, base, creator, tools

import pswarm

ROUNDS = 7


def compare_speed(name, ours, theirs, target):
    """Each side is run(seed) -> evaluations. They take turns, so that both meet any noise."""

    def speed(run, seed):
        start = time.process_time()
        return run(seed) / (time.process_time() - start)

    ours(0), theirs(0)
    rounds = [(speed(ours, seed), speed(theirs, seed)) for seed in range(ROUNDS)]
    a, b = (statistics.median(side) / 1e6 for side in zip(*rounds))
    ratio = statistics.median(a / b for a, b in rounds)
    note = "" if ratio >= target else "  BELOW TARGET"
    print(f"{name:44} {a:7.2f} {b:7.3f} {ratio:8.1f}x {target:5}x{note}", flush=True)


def against_literal(name, n, target):
    graphs = [pswarm.planted_graph(n, 2.5, seed=seed) for seed in range(3)]
    compare_speed(
        f"{name}, n={n}, literal loop",
        lambda seed: sum(getattr(pswarm, name)(g, seed=seed).evaluations for g in graphs),
        lambda seed: sum(literal.solver(name)(g, seed, 300_000)[1] for g in graphs),
        target,
    )


def deap_ga(graph, seed, generations=100, size=50):
    """The paper's GA from DEAP's parts, with the conflicts counted by NumPy."""
    random.seed(seed)
    u, v = np.array(graph.edges).T
    toolbox = base.Toolbox()
    toolbox.register("clone", creator.Coloring)  # a plain copy: far quicker than deepcopy
    toolbox.register("mate", tools.cxUniform, indpb=0.5)
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=2, indpb=0.014)
    population = [creator.Coloring(random.choices(range(3), k=len(graph))) for _ in range(size)]
    for _ in range(generations):
        for individual in population:
            x = np.array(individual)
            individual.fitness.values = (np.count_nonzero(x[u] == x[v]),)
        parents = tools.selTournament(population, size - 1, tournsize=2)
        elite = tools.selBest(population[::-1], 1)
        population = elite + algorithms.varAnd(parents, toolbox, cxpb=1, mutpb=1)
    return generations * size


def against_pyswarms(particles, dimensions, iterations=1000):
    def sphere(x):
        return (x * x).sum(axis=1)

    def theirs(seed):
        np.random.seed(seed)
        options, limit = {"w": 0.7, "c1": 1.5, "c2": 1.5}, np.full(dimensions, 5.0)
        swarm = GlobalBestPSO(particles, dimensions, options, bounds=(-limit, limit))
        swarm.optimize(sphere, iterations, verbose=False)
        return particles * iterations

    def ours(seed):
        settings = {"particles": particles, "max_evaluations": particles * iterations}
        bounds = [(-5, 5)] * dimensions
        run = pswarm.continuous_pso(sphere, bounds, seed=seed, vectorized=True, **settings)
        return run.evaluations

    # pyswarms writes a log file wherever it is imported or run.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        contextlib.chdir(folder),
    ):
        from pyswarms.single import GlobalBestPSO

        compare_speed(f"continuous_pso, {particles} x {dimensions}, pyswarms", ours, theirs, 1)


if __name__ == "__main__":
    print(f"Million evaluations a second, median of {ROUNDS} rounds (graphs have d=2.5)")
    print(f"{'':44} {'ours':>7} {'theirs':>7} {'ratio':>9} {'target':>6}")
    for name, target in ("hamming_pso", 6), ("chen_pso", 3), ("genetic_algorithm", 3):
        for n in 90, 150:
            against_literal(name, n, target)
    creator.create("Conflicts", base.Fitness, weights=(-1.0,))
    creator.create("Coloring", list, fitness=creator.Conflicts)
    graph = pswarm.planted_graph(90, 2.5, seed=0)
    ours = partial(pswarm.genetic_algorithm, graph, max_evaluations=5000)
    name = "genetic_algorithm, n=90, DEAP"
    compare_speed(name, lambda seed: ours(seed=seed).evaluations, partial(deap_ga, graph), 1)
    against_pyswarms(20, 2)
    against_pyswarms(100, 30)
