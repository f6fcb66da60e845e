"""`check_solver`: tests a solver against the rules that every solver must follow."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import networkx as nx

from .._kernels.arrays import as_arrays
from .._utils import checks
from .._utils.user_code.legacy_digests import describe
from .._utils.warn import warn
from ..graphs import planted_graph
from ..result import Result
from .cases import named_graphs
from .isolation import side_effects
from .isolation.copies import Frozen
from .isolation.dry_runs import Run, call
from .isolation.leaks import Call, LeakFinder
from .isolation.runner import ONE_AT_A_TIME
from .validation import find_fault

_PRIME_BUDGET = 1009  # so that a solver that rounds up to whole iterations overspends


class _Case(NamedTuple):
    description: str
    graph: nx.Graph
    colors: int
    budget: int


class SolverIndexError(IndexError, ValueError):
    """The report on a solver that indexed out of range. Callers may catch it as either."""


def check_solver(
    solver: Callable[..., Result],
    *,
    uses_seed: bool = True,
    graphs: Mapping[str, nx.Graph] | Iterable[nx.Graph] | None = None,
    colors: int | Mapping[str, int] = 3,
) -> None:
    """Try `solver` on small graphs, and raise an error if it breaks the rules for solvers.

    A solver must give every vertex a color in range, report its conflicts correctly, stay
    within its budget, leave the graph as it was, and repeat a run when given the same seed. It
    need not color well.

    Parameters
    ----------
    solver : callable
        Called as `solver(graph, colors, seed=..., max_evaluations=...)`.
    uses_seed : bool
        Whether other seeds must give other runs.
    graphs : dict or sequence, optional
        Graphs of your own to use instead, for a solver that needs their attributes, say.
    colors : int or dict
        The number of colors for `graphs`, or a number for each of their names.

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

    The runs are made on a copy of the solver, so your variables and files stay as they are. If
    that is impossible, the check is skipped with a warning.

    Examples
    --------
    >>> pswarm.check_solver(pswarm.hamming_pso)
    """
    if not callable(solver):
        raise TypeError(f"solver must be a function, not {solver!r:.60}")
    uses_seed = checks.flag("uses_seed", uses_seed)
    if graphs is None and colors != 3:
        raise ValueError("colors applies only to graphs of your own: pass graphs too")
    cases = list(_standard_cases() if graphs is None else _own_cases(graphs, colors))
    largest = max(cases, key=lambda case: len(case.graph))
    checker = _Checker()
    try:
        for case in cases:
            _on_a_copy(solver, case, partial(checker.run, 1))
        _on_a_copy(solver, largest, partial(checker.check_seeds, uses_seed))
    except side_effects.CannotCheck as reason:
        warn(f"check_solver could not finish its checks of this solver, because {reason}.")
    if checker.faults:
        lines = "".join(f"\n- {fault}" for fault in checker.faults.values())
        kind = SolverIndexError if isinstance(checker.crash, IndexError) else ValueError
        raise kind(f"the solver breaks the rules:{lines}") from checker.crash


def _on_a_copy(solver: Any, case: _Case, run: Run) -> None:
    """Unlike the dry runs of `run_trials`, these may print, which helps with debugging."""
    frozen = Frozen(solver, case)
    fresh = frozen.thaw()
    with ONE_AT_A_TIME, fresh.imported(), side_effects.suppressed():
        call(run, fresh.thing, fresh.extra, frozen.has_compiled)


class _Checker:
    def __init__(self) -> None:
        self.faults: dict[str, str] = {}  # the first example of each kind
        self.crash: Exception | None = None

    def run(self, seed: int, solver: Any, case: _Case) -> Any:
        """Note the faults of one run, and return its answer if it has one."""
        name, original, colors, budget = case
        graph = original.copy()
        before = _contents(graph)
        where = f"On {name}, it"
        try:
            result = solver(graph, colors, seed=seed, max_evaluations=budget)
        except Exception as error:
            side_effects.refuse_if_caused_by_guard(error)
            self.crash = self.crash or error
            usage = f"solver(graph, {colors}, seed={seed}, max_evaluations={budget})"
            self.faults.setdefault("crash", f"{where} raised {error!r} when called as {usage}.")
            return None
        if _contents(graph) != before:
            self.faults.setdefault("graph", f"{where} changed the graph. Work on graph.copy().")
        if fault := find_fault(result, as_arrays(original), colors, budget):
            kind = next((word for word in _ADVICE if word in fault), "answer")
            self.faults.setdefault(kind, f"{where} {fault}. {_ADVICE.get(kind, '')}".strip())
            if kind == "answer":
                return None
        return dict(result.coloring), result.evaluations

    def check_seeds(self, uses_seed: bool, solver: Any, case: _Case) -> None:
        """Run three seeds twice over, with no reset in between."""
        finder = LeakFinder({"": solver})
        with side_effects.global_random_state_kept():
            runs = [self.run(seed, solver, case) for seed in (0, 1, 2, 0, 1, 2)]
        if None in runs:
            return
        if runs[:3] != runs[3:]:
            with contextlib.suppress(side_effects.CannotCheck):
                finder.look_ahead(Call("", case, partial(self.run, 0)), runs[0])
            names = ", ".join(sorted({leak.name for leak in finder.leaks}))
            self.faults["seed"] = _CARRIES_STATE.format(names) if names else _NOT_REPEATABLE
        elif uses_seed and runs[0] == runs[1] == runs[2]:
            self.faults["seed"] = _ALWAYS_THE_SAME


def _contents(graph: nx.Graph) -> Any:
    """Its vertices, edges and attributes, whatever their order."""
    nodes = {node: describe(data) for node, data in graph.nodes(data=True)}
    edges = {(frozenset(ends), describe(data)) for *ends, data in graph.edges(data=True)}
    return nodes, edges, describe(graph.graph)


_CARRIES_STATE = (
    "It carries state from one run to the next, in {}, so a repeated run differed. Set that up "
    "anew inside the solver, or keep it in p.memory."
)
_NOT_REPEATABLE = (
    "It ignored its seed: the same seed gave two different runs. Make one generator, "
    "rng = np.random.default_rng(seed), and draw every random number from it."
)
_ALWAYS_THE_SAME = (
    "It ignored its seed: three different seeds gave the same run. Pass `seed` on to your "
    "generator. If it draws no random numbers, check it with uses_seed=False."
)
_ADVICE = {
    "overspent": "Count the first swarm too, and stop before a round that would not fit.",
    "conflicts, but": "Return pswarm.Result.of(graph, coloring, ...), which counts them.",
}


def _standard_cases() -> Iterator[_Case]:
    yield _Case("an easy graph", planted_graph(12, 1.5, seed=1), 3, 1000)
    yield _Case("a graph that 3 colors cannot solve", nx.complete_graph(5), 3, 1000)
    yield _Case("a graph that 2 colors cannot solve", nx.cycle_graph(7), 2, _PRIME_BUDGET)
    yield _Case("a graph with 5 colors", planted_graph(12, 3, 5, seed=1), 5, 300)
    names = nx.Graph([("b", "a"), ("a", 7), (7, (0, 1)), ((0, 1), "b"), ("b", 7)])
    yield _Case("a graph whose vertices are not 0, 1, 2, ...", names, 3, 300)
    yield _Case("a graph with no edges", nx.empty_graph(4), 3, 300)
    yield _Case("a graph with no vertices", nx.Graph(), 3, 300)
    yield _Case("a planted graph of 40 vertices", planted_graph(40, 2.5, seed=1), 3, 300)


def _own_cases(graphs: Any, colors: Any) -> Iterator[_Case]:
    for name, graph, k in named_graphs(graphs, colors):
        as_arrays(graph)  # a bad graph is not the solver's fault
        yield _Case(repr(name), graph, k, _PRIME_BUDGET)
