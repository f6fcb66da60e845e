"""Measure the figures in README.md: `python -m course.calibrate` (some minutes).

Hidden graphs are independent draws, so the number solved is binomial, and a success rate gives
the chance of passing. None of these seeds was used to choose a setting.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from scipy import stats

import pswarm

from .notebooks import assignments

FIRST_SEED = 1_000_000


def reference(name: str) -> dict[str, Any]:
    """The names that an assignment's given cells and reference answers define."""
    names: dict[str, Any] = {}
    for cell in assignments()[name]:
        if cell.role in ("given", "answer"):
            exec(cell.source, names)
    return names


def report(
    label: str, wins: Callable[[int], bool], trials: int, bar: tuple[int, int] | None = None
) -> None:
    solved = sum(bool(wins(FIRST_SEED + 2 * i)) for i in range(trials))
    low, high = stats.binomtest(solved, trials).proportion_ci()
    print(f"{label}: {solved} of {trials} ({low:.1%} to {high:.1%})")
    if bar:
        fails, at_worst = stats.binom.cdf(bar[0] - 1, bar[1], [solved / trials, low])
        print(f"  fails with chance {fails:.4g}, or {at_worst:.4g} at the low end")


def extend() -> None:
    names = reference("3-extend")

    def measure(label: str, solver: Callable[..., pswarm.Result], trials: int) -> None:
        def wins(seed: int) -> bool:
            graph = pswarm.planted_graph(names["N"], names["DENSITY"], seed=seed)
            return solver(graph, 3, seed=seed + 1, max_evaluations=names["BUDGET"]).solved

        report(label, wins, trials)

    def random_orders(problem: Any, rng: Any) -> None:
        while problem.left():
            problem.greedy(rng.permutation(problem.n))

    measure("the paper's weights", pswarm.hamming_pso, 2000)
    for w in 0.02, 0.1:
        measure(f"no extension, w={w}", partial(pswarm.hamming_pso, w=w, c1=1, c2=1), 2000)
    for extension in "schedule", "ring", "restarts", "spv":
        names["EXTENSION"] = extension
        measure(extension, names["as_solver"](names["search"]), 600)
    measure("random orders", names["as_solver"](random_orders), 600)


def timetable() -> None:
    names = reference("4-timetable")

    def wins(move: Callable[..., Any], seed: int) -> bool:
        term = names["random_term"](seed)
        x = names["schedule"](term, move, seed + 1)
        return not any(names["violations"](x, term)) and names["back_to_back"](x, term) <= 4

    report("hamming_move", partial(wins, pswarm.hamming_move), 100, (18, 30))
    report("timetable_move", partial(wins, names["timetable_move"]), 300, (18, 30))


if __name__ == "__main__":
    extend()
    timetable()
