"""An ablation study of `color`, one part at a time: the mean count of colors over three seeds.

A run has one core and ten seconds of its time, and stops at the best known count. The graphs
are public ones (see public.py) and generated ones. On most of them no part matters.
"""

import argparse
import contextlib
import threading
import time
from unittest.mock import patch

import generated
import joblib
import networkx as nx
import pandas as pd
import public

import pswarm
from pswarm._color import adaptive_swarm, color_reduction, portfolio

SECONDS = 10
SENSITIVE_GRAPHS = (
    *("DSJC500.1", "DSJC500.5", "DSJC1000", "latin", "flat1000", "wap07"),
    *("geometric, 1,000", "flat, 300", "dense"),
)
SHARES = portfolio._work_shares


def without_swarm(subswarms, optimizers, tabucol, is_near_bound):
    return SHARES(subswarms, optimizers, tabucol, True) | dict.fromkeys(subswarms, 0)


def without_tabucol(subswarms, optimizers, tabucol, is_near_bound):
    return SHARES(subswarms, optimizers, tabucol, is_near_bound) | {tabucol: 0}


ABLATIONS = {
    "whole": [],
    "no swarm": [(portfolio, "_work_shares", without_swarm)],
    "no tabu search": [(portfolio, "_work_shares", without_tabucol)],
    "no low noise": [(portfolio, "_NOISES", (1.0, 1.0))],
    "no high noise": [(portfolio, "_NOISES", (0.25, 0.25))],
    "equal shares": [(portfolio, "_MINOR_SHARE", 1)],
    "no restarts": [(adaptive_swarm, "_MIN_DIVERSITY", 0)],
    "no cooling": [(adaptive_swarm, "_COOLING", 1)],
    "no leaps": [(color_reduction, "_EASY_ROUNDS", -1)],
}


def count(graph, best_known, seed):
    run = color_reduction.ColorReduction(graph, None, seed)
    thread = threading.Thread(target=run.search)
    deadline = time.process_time() + SECONDS
    thread.start()
    while thread.is_alive() and time.process_time() < deadline:
        if run.best and run.score <= best_known:
            break
        time.sleep(0.02)
    result = run.result()
    run.stopped = True
    thread.join()
    return public.recount(graph, result.coloring)


def measure(name, graph, best_known, parts, seeds):
    pswarm.color(nx.mycielski_graph(5), colors=2, time_limit=600, seed=1)  # compiles
    rows = []
    for part in parts:
        with contextlib.ExitStack() as changes:
            for change in [(joblib, "cpu_count", lambda: 1), *ABLATIONS[part]]:
                changes.enter_context(patch.object(*change))
            rows += [(name, part, count(graph, best_known, seed)) for seed in seeds]
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[4, 5, 6])
    parser.add_argument("--parts", nargs="+", choices=ABLATIONS, default=list(ABLATIONS))
    parser.add_argument("--all", action="store_true", help="every graph, which takes an hour")
    options = parser.parse_args()
    graphs = [(entry.name, public.read(entry), entry.best_known) for entry in public.entries()]
    graphs += generated.graphs(seed=1)
    graphs = [case for case in graphs if options.all or case[0].startswith(SENSITIVE_GRAPHS)]
    jobs = (joblib.delayed(measure)(*case, options.parts, options.seeds) for case in graphs)
    rows = sum(joblib.Parallel(n_jobs=-1, batch_size=1)(jobs), [])
    table = pd.DataFrame(rows, columns=["graph", "part", "colors"])
    means = table.pivot_table("colors", "graph", "part", sort=False)
    print(means.round(1).to_string())
    print(means.sum().round(1).rename("all graphs").to_frame().T.to_string())


if __name__ == "__main__":
    main()
