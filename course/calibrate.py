"""Reproduce the success rates in README.md: `python -m course.calibrate` (a few minutes).

Hidden graphs are independent draws, so the number solved is binomial, and the success rate
gives the probability of passing. None of these seeds was used for tuning.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from scipy import stats

import pswarm

from .notebooks import assignments

FIRST_SEED = 1_000_000


def reference_namespace(name: str) -> dict[str, Any]:
    """Run an assignment's given cells and reference solutions, and return their globals."""
    names: dict[str, Any] = {}
    for cell in assignments()[name]:
        if cell.role in ("given", "answer"):
            exec(cell.source, names)
    return names


def report(
    label: str, succeeds: Callable[[int], bool], trials: int, pass_mark: tuple = ()
) -> None:
    solved = sum(bool(succeeds(FIRST_SEED + 2 * i)) for i in range(trials))
    low, high = stats.binomtest(solved, trials).proportion_ci()
    print(f"{label}: {solved} of {trials} ({low:.1%} to {high:.1%})")
    if pass_mark:
        needed, out_of = pass_mark
        fails, at_worst = stats.binom.cdf(needed - 1, out_of, [solved / trials, low])
        print(f"  fails with probability {fails:.4g}, or {at_worst:.4g} at the low end")


def calibrate_assignment_3() -> None:
    names = reference_namespace("3-extend")

    def measure(label: str, solver: Callable[..., pswarm.Result], trials: int) -> None:
        def succeeds(seed: int) -> bool:
            graph = pswarm.planted_graph(names["N"], names["DENSITY"], seed=seed)
            return solver(graph, 3, seed=seed + 1, max_evaluations=names["BUDGET"]).solved

        report(label, succeeds, trials)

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


def calibrate_assignment_4() -> None:
    names = reference_namespace("4-timetable")

    def succeeds(move: Callable[..., Any], seed: int) -> bool:
        term = names["random_term"](seed)
        x = names["schedule"](term, move, seed + 1)
        return not any(names["violations"](x, term)) and names["back_to_back"](x, term) <= 4

    report("hamming_move", partial(succeeds, pswarm.hamming_move), 100, (18, 30))
    report("timetable_move", partial(succeeds, names["timetable_move"]), 300, (18, 30))


if __name__ == "__main__":
    calibrate_assignment_3()
    calibrate_assignment_4()
