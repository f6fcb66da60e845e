"""What is asked of a release when it is recorded, and of today's code when it is tested.

Only public names are used. Add cases freely, but never edit one: a record holds its answer.
"""

import contextlib
import inspect
import io
import linecache
import runpy
import sys
from functools import partial
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np

import pswarm
from pswarm import players, plots

SEEDS = 0, 1, 2**40
SPARSE = pswarm.planted_graph(40, 2.5, seed=1)
NAMED = nx.relabel_nodes(pswarm.planted_graph(70, 9, 6, seed=2), "v{}".format)
ATTRIBUTES = [
    *("conflicts", "evaluations", "seed", "edges", "history", "improved_at"),
    *("cost", "lower_bound", "solved", "fitness", "colors_used"),
]


def signatures():
    """Each public callable's parameters: name, kind and default."""
    public = {"pswarm.Result.of": pswarm.Result.of}
    for module in pswarm, plots, players:
        for name in module.__all__:
            public[f"{module.__name__}.{name}"] = getattr(module, name)
    return {name: parameters(function) for name, function in public.items()}


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    return [f"{p.name} | {p.kind.name} | {shown(p.default)}" for p in listed]


def shown(default):
    if default is inspect.Parameter.empty:
        return "required"
    return f"array of shape {default.shape}" if hasattr(default, "shape") else repr(default)


def in_full(result):
    answer = {name: getattr(result, name) for name in ATTRIBUTES}
    return answer | {"coloring": " ".join(map(str, result.coloring.values()))}


def count_reds(x):
    return np.sum(x == 0) / 2


def anneal(p, rng):
    return p.cost - p.pbest_cost <= 0.3 * rng.exponential()


SOLVERS = {
    "hamming_pso": pswarm.hamming_pso,
    "hamming_pso, other settings": partial(
        pswarm.hamming_pso, particles=3, w=0.2, c1=2, c2=1, accept_ties=False
    ),
    "chen_pso": pswarm.chen_pso,
    "chen_pso, other settings": partial(pswarm.chen_pso, particles=7, w=0.1, accept_ties=False),
    "genetic_algorithm": pswarm.genetic_algorithm,
    "genetic_algorithm, other settings": partial(
        pswarm.genetic_algorithm, population=9, tournament=3, elites=2, accept_ties=False
    ),
    "guided_pso": pswarm.guided_pso,
    "guided_pso, a strong gbest": partial(pswarm.guided_pso, c2=2, focus=0.5, max_changes=None),
    "guided_pso, no relabeling": partial(pswarm.guided_pso, c2=2, relabel=False, uphill=0),
    "tabucol": pswarm.tabucol,
    "swarm_search": pswarm.swarm_search,
    "swarm_search, Chen's rule": partial(pswarm.swarm_search, move=pswarm.chen_move),
    "swarm_search, other settings": partial(
        pswarm.swarm_search, move=partial(pswarm.hamming_move, w=0.3), accept_ties=False
    ),
    "guided_pso, a ring": partial(pswarm.guided_pso, c2=2, ring=True),
    "tabucol, other tenure": partial(pswarm.tabucol, tenure=3, tenure_slope=0.2),
    "partition_pso": pswarm.partition_pso,
    "partition_pso, other settings": partial(
        pswarm.partition_pso, particles=3, moves=5, partner="ring", uphill=0.5, tenure=4
    ),
    "restarted": pswarm.restarted(pswarm.hamming_pso, 100, growth=1.5, shortest=20),
}


def runs_of(solver):
    """A solver's full results, on two graphs with several seeds."""
    return [
        in_full(solver(graph, colors, seed=seed, max_evaluations=3000))
        for graph, colors in [(SPARSE, 3), (NAMED, 6)]
        for seed in SEEDS
    ]


def valley(x):
    return (x[0] - 1) * (x[0] - 1) + 9 * x[1] * x[1]


def minima():
    runs = [
        pswarm.continuous_pso(valley, [(-5, 5)] * 2, seed=seed, max_evaluations=400)
        for seed in SEEDS
    ]
    return [[run.x.tolist(), run.value, run.history, run.improved_at] for run in runs]


def planted_graphs():
    graphs = [pswarm.planted_graph(12, 1.2, 4, seed=seed, connected=True) for seed in SEEDS]
    return [str(list(graph.edges)) for graph in [SPARSE, *graphs]]


def unplanted_trials():
    solvers = {"tabucol": pswarm.tabucol}
    options = {"planted": False, "max_evaluations": 600, "n_jobs": 1}
    table = pswarm.run_trials(solvers, [20], [2.5], 3, **options)
    return table.drop(columns="seconds").to_numpy().tolist()


def from_a_start(graph, colors, **rest):
    return pswarm.swarm_search(graph, colors, start=[0] * len(graph), accept=anneal, **rest)


def statistics():
    """Each column of `summarize` and `compare` that version 0.3 had, apart from the time."""
    solvers = {
        "Hamming": partial(pswarm.swarm_search, cost=count_reds),
        "Chen": partial(pswarm.swarm_search, cost=count_reds, move=pswarm.chen_move),
    }
    options = {"max_evaluations": 100, "n_jobs": 1, "history": True}
    table = pswarm.run_trials(solvers, [30], [1, 2], 8, **options)
    summary = pswarm.summarize(table, target=1.5).loc[:, :"best_cost"].drop(columns="seconds")
    comparison = pswarm.compare(table, *solvers, target=1.5).loc[:, :"p_cost"]
    return [frame.to_csv(float_format="%.6g").splitlines() for frame in (summary, comparison)]


RESULTS = {name: partial(runs_of, solver) for name, solver in SOLVERS.items()} | {
    "swarm_search, own cost": partial(runs_of, partial(pswarm.swarm_search, cost=count_reds)),
    "continuous_pso": minima,
    "planted_graph": planted_graphs,
    "run_trials, unplanted": unplanted_trials,
    "swarm_search, start and accept": partial(runs_of, from_a_start),
    "summarize and compare": statistics,
}

# Solvers as a reader writes them. Their digests hold the names that they take from pswarm.
NOTEBOOK = """
import functools, numba, pswarm
from pswarm import Particle, Result, color, hamming_move, read_graph, summarize, tabucol
from pswarm import check_solver, compare, players, plots, run_trials
from pswarm.players import puzzle
from pswarm.plots import paint
W = 0.2

@numba.njit
def restless(p, rng):
    x = p.pbest.copy()
    x[int(rng.random() * len(x))] = int(rng.random() * p.colors)
    return x

def warmer(p, rng):
    return hamming_move(Particle(p.x, p.previous, p.pbest, p.gbest, p.colors), rng, w=W)

def wrapped(graph, colors, *, seed, max_evaluations):
    assert all([color, read_graph, summarize, compare, check_solver, run_trials])
    assert all([players, plots, puzzle, paint])
    found = tabucol(graph, colors, seed=seed, max_evaluations=max_evaluations)
    return Result.of(graph, found.coloring, evaluations=found.evaluations)

OWN = {
    "own compiled rule": functools.partial(pswarm.swarm_search, move=restless),
    "own plain rule": functools.partial(pswarm.swarm_search, move=warmer),
    "own solver": wrapped,
}
"""


# Solvers that keep things, in each of the places where the second digest looks.
KEEPERS = """
import collections, functools, types, networkx as nx, numba, numpy as np, pswarm
conflicts, by_seed, best, calls = [], {}, 99, 0
HINT, WEIGHTS, NAMES = nx.path_graph(4), np.array([0.05, 0.2]), {"a", 2.0}
OPTIONS = types.SimpleNamespace(w=0.1, rows=[[1, 2], (3, {"c1": 7})])

def logs(graph, colors, **rest):
    global best, calls
    found = pswarm.hamming_pso(graph, colors, **rest)
    conflicts.append(found.conflicts)
    by_seed[rest["seed"]] = found
    best = min(best, found.conflicts)
    calls += 1
    return found

def make(w):
    seen = collections.deque()
    def doubles(graph, colors, scale=np.float64(2), *, names=NAMES, **rest):
        nonlocal w
        w *= scale
        doubles.runs = getattr(doubles, "runs", 0) + len(HINT)
        seen.append(w)
        return pswarm.hamming_pso(graph, colors, w=w * doubles.runs / 4, **rest)
    return doubles

class Base:
    unused = 1
    def __call__(self, *given, **rest):
        return self.run(*given, **rest)

class Tuned(Base):
    def __init__(self, c2):
        self.c2 = c2
    @property
    def w(self):
        return WEIGHTS[1] * self.unit() * self.half(2)
    @classmethod
    def unit(cls):
        return OPTIONS.w * 10
    @staticmethod
    def half(x):
        return x / 2
    def run(self, graph, colors, **rest):
        self.last = len(graph)
        return pswarm.chen_pso(graph, colors, w=self.w, c2=self.c2, **rest)

@numba.njit
def stride(n):
    return 1 + int(n * WEIGHTS[0])

@numba.njit
def remembers(p, rng, extra=0):
    x = p.pbest.copy()
    p.memory[0] += stride(len(x)) + extra
    x[int(p.memory[0]) % len(x)] = int(rng.random() * p.colors)
    return x

OWN = {
    "own solver with logs": logs,
    "own solver with state": make(0.05),
    "own object": Tuned(0.5),
    "own method": Tuned(0.7).run,
    "own rule with memory": functools.partial(
        pswarm.swarm_search, move=functools.partial(remembers, extra=2), memory=1
    ),
}
"""


# Solvers with a cost, which version 0.3 began to store. One reads an attribute of the graph.
COSTS = """
import functools, networkx as nx, numpy as np, pswarm
from pswarm import continuous_pso, count_conflicts, restarted
from pswarm.plots import plot_history, plot_run_lengths

def ring(n, density, seed):
    graph = nx.watts_strogatz_graph(n, 2 * round(density), 0.5, seed)
    graph.graph["capacity"] = 4
    return graph

def thirds(x):
    assert all([continuous_pso, count_conflicts, restarted, plot_history, plot_run_lengths])
    return np.sum(x == 1) / 3 + 0.1

def overload(graph, colors, **rest):
    capacity = graph.graph.get("capacity", 9)
    cost = lambda x: max(0, np.bincount(x).max() - capacity) / 7
    return pswarm.swarm_search(graph, colors, cost=cost, **rest)

overload.generator = ring
OWN = {
    "own cost": functools.partial(pswarm.swarm_search, cost=thirds),
    "own cost from the graph": overload,
}
"""


def own_solvers(source, name):
    space = {"__name__": "__main__"}
    linecache.cache[name] = len(source), None, source.splitlines(True), name
    exec(compile(source, name, "exec"), space)
    return space["OWN"]


TABLED = (
    SOLVERS
    | own_solvers(NOTEBOOK, "<a reader's cell>")
    | own_solvers(KEEPERS, "<another>")
    | own_solvers(COSTS, "<a third>")
)


def trials(name, path, recheck=0):
    """Two calls that fill one table: on generated graphs, and on a graph of one's own."""
    common = {"trials": 2, "seed": 5, "max_evaluations": 600, "path": path, "n_jobs": 1}
    run = partial(pswarm.run_trials, {name: TABLED[name]}, recheck=recheck, **common)
    generator = getattr(TABLED[name], "generator", None)
    return [
        run([15], [1.5, 2.5], history=True, generator=generator),
        run(graphs={"named": NAMED}, colors=6),
    ]


def table_name(solver):
    return "-".join(solver.replace(",", "").replace("'", "").lower().split()) + ".csv"


FILES = {
    "exams.csv": "Source,Target\nart,=1+1\n=1+1,Zoë\nZoë,art\nart,law\n",
    "ring.col": "c a ring\np edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n",
    "students.stu": "1 2 3\n3 4\n4 5 1\n",
    "columns.txt": "w;a;b\n1;x;y\n2;y;z\n",
    "loop.edgelist": "0 1\n1 1\n1 2\n",
    "enrolled.csv": "Student,Exam\nann,art\nann,law\nbo,law\nbo,math\nbo,art\ncy,gym\n",
    "matrix.csv": ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    "lists.txt": "a: b, c\nb: a\nc: a\nd:\n",
    "links.json": '{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], '
    '"links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}',
}
COMMANDS = [
    "exams.csv --seed 1 --output out.csv",
    "exams.csv --seed 1 --colors 2",
    "ring.col --seed 2 --colors 3 --output out.csv",
    "students.stu --seed 3 --format stu --output out.csv --plot out.png",
    "columns.txt --seed 4 --delimiter ; --header a,b --encoding cp1252 --output out.csv",
    "loop.edgelist --seed 5",
    "missing.col",
    "ring.col --colors 0",
    "enrolled.csv --seed 6 --output out.csv",
    "enrolled.csv --seed 6 --format enrollments --fixed law=2 --fixed gym=0 --output out.csv",
    "columns.txt --seed 7 --header yes --columns 2,3 --output out.csv",
    "matrix.csv --seed 8 --output out.csv",
    "lists.txt --seed 9 --output out.csv",
    "links.json --seed 10 --output out.csv",
]


def command(line, folder):
    """What `python -m pswarm color` says and writes. Each search here ends by itself."""
    for name, text in FILES.items():
        Path(folder, name).write_text(text, "utf-8")
    out, err = io.StringIO(), io.StringIO()
    words = ["pswarm", "color", "--time-limit", "300", *line.split()]
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch.object(sys, "argv", words),
    ):
        try:
            runpy.run_module("pswarm", run_name="__main__")
        except SystemExit as stop:
            status = stop.code
    table = Path(folder, "out.csv")
    return {
        "status": status,
        "stdout": out.getvalue().splitlines(),
        "stderr": err.getvalue().splitlines(),
        "table": table.read_text("utf-8") if table.exists() else None,
        "plot": Path(folder, "out.png").exists(),
    }


def to_pickle():
    return {
        "Result": pswarm.hamming_pso(NAMED, 6, seed=1, max_evaluations=300),
        "recorded": pswarm.swarm_search(SPARSE, seed=1, max_evaluations=30, record=True),
        "Minimum": pswarm.continuous_pso(valley, [(-5, 5)] * 2, seed=1, max_evaluations=60),
        "Particle": pswarm.Particle(*np.eye(4, dtype=int), colors=2),
    }
