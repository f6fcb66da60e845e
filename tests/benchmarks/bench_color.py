"""`color` against its baselines on every public graph (see public.py).

Writes book/data/benchmark.csv. Every count in it is that of a coloring that is recounted here.

color    `pswarm.color` with the time limit, on all cores, compiled beforehand.
gcol     The better of gcol's TabuCol and PartialCol, each with the time limit in CPU-seconds
         and a core to itself. gcol has no time limit, so a timer stops it. Its greedy start is
         not on the clock, its clique search is skipped, and it may stop at a proved optimum.
dsatur   NetworkX's DSATUR.
hamming  The paper's method with the paper's settings and 1,000,000 evaluations a run. A
         bisection over the number of colors, from the best known up to the number of vertices,
         keeps the fewest colors of any run that solved. Blank if none did.

A run that is interrupted goes on where it stopped. With any option changed, the table goes to
--output, or is only printed. --keep-rivals reuses the baselines' counts in the stored table,
where it has them.
"""

import argparse
import importlib
import os
import random
import signal
import tempfile
import time
from pathlib import Path

import joblib
import networkx as nx
import pandas as pd
import public
from public import recount

import pswarm

TABLE = Path(__file__).resolve().parents[2] / "book" / "data" / "benchmark.csv"
SECONDS, SEED, BUDGET = 30, 1, 1_000_000
METHODS = ["color", "gcol", "dsatur", "hamming"]


def run_gcol(graph, algorithm, seconds, optimum):
    gcol = importlib.import_module("gcol.node_coloring")

    def stop(signum, frame):
        while frame.f_code.co_name != "_reducecolors":
            frame = frame.f_back
        raise TimeoutError(frame.f_locals["bestc"])  # its best proper coloring so far

    random.seed(SEED)
    coloring = gcol.node_coloring(graph, "dsatur")
    weights = gcol._getNodeWeights if algorithm == 3 else gcol._getEdgeWeights
    weights = weights(graph, None)
    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        coloring = gcol._reducecolors(graph, coloring, optimum, weights, algorithm, 10**15, 0)
    except TimeoutError as timeout:
        coloring = timeout.args[0]
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return recount(graph, coloring)


def run_hamming(graph, best_known, budget):
    low, high, fewest = best_known, len(graph), None
    while low <= high:
        k = round((low * high) ** 0.5)
        result = pswarm.hamming_pso(graph, k, seed=SEED, max_evaluations=budget)
        if result.solved:
            fewest = recount(graph, result.coloring)
            high = fewest - 1
        else:
            low = k + 1
    return fewest


def run_dsatur(graph):
    return recount(graph, nx.greedy_color(graph, "DSATUR"))


def run_baselines(graph, entry, optimum, seconds, budget):
    tabucol, partialcol, hamming, dsatur = joblib.Parallel(n_jobs=-1)(
        [
            joblib.delayed(run_gcol)(graph, 2, seconds, optimum),
            joblib.delayed(run_gcol)(graph, 3, seconds, optimum),
            joblib.delayed(run_hamming)(graph, entry.best_known, budget),
            joblib.delayed(run_dsatur)(graph),
        ]
    )
    return {"gcol": min(tabucol, partialcol), "dsatur": dsatur, "hamming": hamming}


def measure(entry, seconds, budget, keep_baselines):
    graph = public.read(entry)
    start = time.perf_counter()
    result = pswarm.color(graph, time_limit=seconds, seed=SEED)
    elapsed = time.perf_counter() - start
    proved = entry.proved_optimal == "yes"
    optimum = entry.best_known if proved else result.lower_bound
    stored = pd.read_csv(TABLE, index_col="file")
    if keep_baselines and entry.name in stored.index:
        baselines = stored.loc[entry.name, METHODS[1:]].to_dict()
    else:
        baselines = run_baselines(graph, entry, optimum, seconds, budget)
    return {
        "file": entry.name,
        "vertices": entry.vertices,
        "edges": entry.edges,
        "best_known": entry.best_known,
        "proved_optimal": proved,
        "lower_bound": result.lower_bound,
        "color": recount(graph, result.coloring),
        "color_seconds": round(elapsed, 2),
        **baselines,
        "time_limit": seconds,
        "cores": joblib.cpu_count(),
        "hamming_evaluations": budget,
        "seed": SEED,
        "hard_set": entry.hard,
    }


def report(table):
    print(table.iloc[:, :11].to_string(index=False))
    for method in METHODS:
        hits = int((table[method] <= table.best_known).sum())
        print(f"{method:8} has the best known count on {hits} of {len(table)} graphs")
    share = (table.color <= table.best_known)[~table.hard_set].mean()
    print(f"color: {share:.0%} of the graphs outside the hard set (target 85%)")
    for baseline in ["gcol", "dsatur"]:
        worse = table.file[table.color > table[baseline]].tolist()
        print(f"color uses more colors than {baseline} on: {', '.join(worse) or 'none'}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seconds", type=float, default=SECONDS, help="for each file")
    parser.add_argument("--budget", type=int, default=BUDGET, help="of a Hamming run")
    parser.add_argument("--only", nargs="+", metavar="TEXT", help="files with TEXT in the name")
    parser.add_argument("--output", type=Path, help="the CSV to write")
    parser.add_argument(
        "--keep-rivals", dest="keep_baselines", action="store_true", help="reuse stored counts"
    )
    options = parser.parse_args()
    if not all(map(os.environ.get, public.FOLDERS)):
        print(f"Skipped: set {' and '.join(public.FOLDERS)} to the folders of public graphs.")
        return
    entries = [e for e in public.entries() if any(t in e.file for t in options.only or [""])]
    if not entries:
        parser.error(f"no file in index.csv matches {options.only}")
    is_full = (options.seconds, options.budget) == (SECONDS, BUDGET) and not options.only
    output = options.output or (TABLE if is_full else None)

    # Finished files wait in a cache, which is cleared once the whole table is written.
    memory = joblib.Memory(
        Path(tempfile.gettempdir(), f"pswarm-bench-{os.getuid()}"), verbose=0
    )
    pswarm.color(nx.mycielski_graph(5), colors=2, time_limit=600, seed=SEED)  # compiles
    rows = []
    for entry in entries:
        settings = options.seconds, options.budget, options.keep_baselines
        rows.append(memory.cache(measure)(entry, *settings))
        print(entry.file, *(f"{name} {rows[-1][name]}" for name in METHODS), flush=True)
    table = pd.DataFrame(rows).astype({"hamming": "Int64"})
    if output:
        table.to_csv(output, index=False)
    memory.clear(warn=False)
    report(table)


if __name__ == "__main__":
    main()
