"""The rules that every solver must keep, as one call."""

import copy
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx

from .._base import checks
from .._kernels.arrays import as_arrays
from .._user_code.leaks import Loop
from ..graphs import planted_graph
from ..result import Result
from .recount import fault_in

_Case = tuple[str, nx.Graph, int, int]  # a description, a graph, the colors and the budget


class _BothErrors(IndexError, ValueError):
    """Shown as an `IndexError`. Like any list of faults, it is a `ValueError` too."""

    __module__ = "builtins"

    def __reduce__(self) -> Any:
        return IndexError, self.args


_BothErrors.__name__ = _BothErrors.__qualname__ = "IndexError"


def check_solver(solver: Callable[..., Result], *, uses_seed: bool = True) -> None:
    """Try `solver` on small graphs, and say nothing if it keeps the rules.

    A solver must give every vertex a color in range, report its conflicts truly, keep to
    its budget, leave the graph as it was, and repeat a run when given the same seed. It need
    not color well.

    Parameters
    ----------
    solver : callable
        Called as `solver(graph, colors, seed=..., max_evaluations=...)`.
    uses_seed : bool
        Whether other seeds must give other runs.

    Returns
    -------
    None
        If all is well.

    Raises
    ------
    ValueError
        With a list of what is wrong.

    Notes
    -----
    The evaluations are those that the solver reports: no check can see a scoring that it
    does not count. `swarm_search` does the counting for a move rule.

    Examples
    --------
    >>> pswarm.check_solver(pswarm.hamming_pso)
    """
    if not callable(solver):
        raise TypeError(f"solver must be a function, not {solver!r:.60}")
    uses_seed = checks.flag("uses_seed", uses_seed)
    faults: dict[str, str] = {}  # the first example of each kind
    crash = None

    def run(case: _Case, seed: int, solver: Any) -> Any:
        nonlocal crash
        name, original, colors, budget = case
        graph = copy.deepcopy(original)
        where = f"On {name}, it"
        try:
            result = solver(graph, colors, seed=seed, max_evaluations=budget)
        except Exception as error:
            crash = crash or error
            call = f"solver(graph, {colors}, seed={seed}, max_evaluations={budget})"
            faults.setdefault("crash", f"{where} raised {error!r} when called as {call}.")
            return None
        if not nx.utils.graphs_equal(graph, original):
            faults.setdefault("graph", f"{where} changed the graph. Work on graph.copy().")
        if fault := fault_in(result, as_arrays(original), colors, budget):
            kind = next((word for word in _ADVICE if word in fault), "answer")
            faults.setdefault(kind, f"{where} {fault}. {_ADVICE.get(kind, '')}".strip())
            if kind == "answer":
                return None
        return dict(result.coloring), result.evaluations

    hard = "a planted graph of 40 vertices", planted_graph(40, 2.5, seed=1), 3, 300

    def in_a_row(solver: Any) -> tuple[list[Any], set[str]]:
        """Three seeds twice over, and the variables that then keep the first from repeating."""
        loop = Loop(solver)
        runs = [run(hard, seed, solver) for seed in (0, 1, 2, 0, 1, 2)]
        if None not in runs and runs[:3] != runs[3:]:
            loop.find_leaks(partial(run, hard, 0), runs[0])
        return runs, loop.leaks

    loop = Loop(solver)
    for case in _cases():
        loop.alone(partial(run, case, 1))
    runs, leaks = loop.alone(in_a_row)
    if None not in runs and runs[:3] != runs[3:]:
        if leaks:
            names = ", ".join(sorted(leaks))
            faults["state"] = (
                f"It carries state from one run to the next, in {names}, so a repeated run "
                "differed. Set that up anew inside the solver, or keep it in p.memory."
            )
        else:
            faults["seed"] = (
                "It ignored its seed: the same seed gave two different runs. Make one "
                "generator, rng = np.random.default_rng(seed), and draw every random number "
                "from it."
            )
    elif None not in runs and uses_seed and runs[0] == runs[1] == runs[2]:
        faults["seed"] = (
            "It ignored its seed: three different seeds gave the same run. Pass `seed` on to "
            "your generator. If it draws no random numbers, check it with uses_seed=False."
        )
    if faults:
        lines = "".join(f"\n- {fault}" for fault in faults.values())
        kind = _BothErrors if isinstance(crash, IndexError) else ValueError
        raise kind(f"the solver breaks the rules:{lines}") from crash


_ADVICE = {
    "overspent": "Count the first swarm too, and stop before a round that would not fit.",
    "conflicts, but": "Return pswarm.Result.of(graph, coloring, ...), which counts them.",
}


def _cases() -> Iterator[_Case]:
    yield "an easy graph", planted_graph(12, 1.5, seed=1), 3, 1000
    yield "a graph that 3 colors cannot solve", nx.complete_graph(5), 3, 1000
    yield "a graph that 2 colors cannot solve", nx.cycle_graph(7), 2, 1009  # a prime budget
    yield "a graph with 5 colors", planted_graph(12, 3, 5, seed=1), 5, 300
    names = nx.Graph([("b", "a"), ("a", 7), (7, (0, 1)), ((0, 1), "b"), ("b", 7)])
    yield "a graph whose vertices are not 0, 1, 2, ...", names, 3, 300
    yield "a graph with no edges", nx.empty_graph(4), 3, 300
    yield "a graph with no vertices", nx.Graph(), 3, 300
