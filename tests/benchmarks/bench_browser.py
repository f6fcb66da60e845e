"""Evaluations a second of the JavaScript engine in Chromium, against the compiled solvers."""

import shutil
import time

from playwright.sync_api import sync_playwright

import pswarm
from pswarm.players.catalog import CHEN, DEFAULTS
from pswarm.players.page import script

GRAPHS, TARGET = 10, 1_000_000
METHODS = {
    "Hamming": ({}, pswarm.hamming_pso),
    "Chen": (CHEN | {"distance": False}, pswarm.chen_pso),
    "GA": ({"method": "genetic"}, pswarm.genetic_algorithm),
}
RACE = f"""(settings) => {{
  const {{ runTrial }} = {script("engine/race")}["engine/race"];
  const start = performance.now();
  let evaluations = 0;
  for (let i = 0; i < {GRAPHS}; i++) evaluations += runTrial(settings, 0, i)[1];
  return 1000 * evaluations / (performance.now() - start);
}}"""


def compiled_speed(solver):
    graphs = [pswarm.planted_graph(90, 2.5, seed=seed) for seed in range(GRAPHS)]
    solver(graphs[0], max_evaluations=100)
    start = time.perf_counter()
    spent = sum(solver(graph, seed=1).evaluations for graph in graphs)
    return spent / (time.perf_counter() - start)


def main():
    names = "chromium", "google-chrome", "chromium-browser"
    path = next(filter(None, map(shutil.which, names)), None)
    print(
        f"Million evaluations a second at n=90, d=2.5 (target {TARGET / 1e6:g} in the browser)"
    )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        for name, (settings, solver) in METHODS.items():
            ours = browser.new_page().evaluate(RACE, DEFAULTS | settings | {"density": 2.5})
            ratio = compiled_speed(solver) / ours
            print(
                f"  {name:8}{ours / 1e6:5.1f}, and the compiled solver is {ratio:.1f}x as fast"
            )


if __name__ == "__main__":
    main()
