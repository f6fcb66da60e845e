"""Chooses the graph and the seed of each trial."""

import hashlib
import inspect
import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import networkx as nx

from .._kernels.arrays import as_arrays
from .._utils import checks
from .._utils.user_code.legacy_digests import describe
from .table import Row


def checked_label(name: str, label: object) -> str:
    if not (
        isinstance(label, str) and label and label == label.strip() and label.isprintable()
    ):
        raise ValueError(
            f"each name in {name} must be plain text with no space at either end, not {label!r}"
        )
    return label


def _listed(name: str, values: Any) -> list[Any]:
    items = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not items:
        raise TypeError(f"{name} must be a list with something in it, not {values!r:.60}")
    return items


def _grid(sizes: Any, densities: Any) -> Iterator[tuple[int, float]]:
    sizes = [checks.integer("sizes", n) for n in _listed("sizes", sizes)]
    densities = [checks.number("densities", d) for d in _listed("densities", densities)]
    return itertools.product(dict.fromkeys(sizes), dict.fromkeys(densities))


def _derive_seed(*parts: object) -> int:
    """A seed that depends on `parts` alone. Nine digits survive any spreadsheet."""
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:8]) % 10**9


def graph_family(planted: bool, connected: bool) -> str:
    """What the table's column `graph` calls such generated graphs."""
    if connected and not planted:
        raise ValueError(
            "connected=True is for planted graphs, so it cannot go with planted=False"
        )
    return "connected" if connected else "planted" if planted else "unplanted"


def random_cases(
    sizes: Any, densities: Any, kind: str, trials: int, common: Row
) -> Iterator[tuple[Row, None]]:
    for n, density in _grid(sizes, densities):
        groups = max(n, 1) if kind == "unplanted" else common["colors"]
        size = checks.planted_size(n, density, groups)
        for i in range(trials):
            case = {"graph": kind, "n": n, "density": density, "trial": i}
            case["graph_id"] = _derive_seed("graph", common["seed"], *size, i)
            case["run_seed"] = _derive_seed("run", common["seed"], *size, i)
            yield case, None


def named_graphs(graphs: Any, colors: Any) -> Iterator[tuple[str, nx.Graph, int]]:
    """Each graph, with its name and its number of colors."""
    if not isinstance(graphs, Mapping):
        graphs = [graphs] if isinstance(graphs, nx.Graph) else _listed("graphs", graphs)
        graphs = {f"graph {i}": graph for i, graph in enumerate(graphs)}
    for name, graph in _listed("graphs", graphs.items()):
        checked_label("graphs", name)
        if isinstance(colors, Mapping) and name not in colors:
            raise ValueError(f"colors has no entry for the graph {name!r}")
        yield (
            name,
            graph,
            checks.colors(colors[name] if isinstance(colors, Mapping) else colors),
        )


def own_cases(
    graphs: Any, colors: Any, trials: int, common: Row
) -> Iterator[tuple[Row, nx.Graph]]:
    for name, graph, k in named_graphs(graphs, colors):
        nodes, edges, *_ = as_arrays(graph)
        n = len(nodes)
        identity = _derive_seed(describe(graph))
        case = {"graph": name, "graph_id": identity, "n": n, "density": len(edges) / max(n, 1)}
        for i in range(trials):
            run_seed = _derive_seed("run", common["seed"], identity, i)
            yield {**case, "colors": k, "trial": i, "run_seed": run_seed}, graph


def generated_cases(
    generator: Any, sizes: Any, densities: Any, trials: int, common: Row
) -> Iterator[tuple[Row, nx.Graph]]:
    """A run's seed comes from the graph itself, so an edited generator gets no old rows."""
    if not callable(generator):
        raise TypeError(f"generator must be a function, not {generator!r:.60}")
    inner = getattr(generator, "func", generator)
    name = f"{getattr(inner, '__name__', type(inner).__name__)}()"
    for n, density in _grid(sizes, densities):
        first_seed: dict[str, int] = {}  # a graph that comes again is not counted twice
        for i in range(trials):
            seed = _derive_seed("graph", common["seed"], n, float(density), i)
            graph = _generate(generator, n, density, seed)
            content = describe(graph)
            if i == 0 and content != describe(_generate(generator, n, density, seed)):
                raise ValueError(
                    "generator gave two different graphs for one seed: use its seed"
                )
            case = {"graph": name, "n": n, "density": density, "trial": i}
            case["graph_id"] = first_seed.setdefault(content, seed)
            case["run_seed"] = _derive_seed("run", common["seed"], content, i)
            yield case, graph


def _generate(generator: Any, n: int, density: float, seed: int) -> nx.Graph:
    """The seed goes by name if it can: `planted_graph`'s third argument is its colors."""
    is_named = "seed" in inspect.signature(generator).parameters
    try:
        graph = generator(n, density, seed=seed) if is_named else generator(n, density, seed)
        as_arrays(graph)
    except Exception as error:
        error.add_note(f"This happened in generator(n={n}, density={density:g}, seed={seed}).")
        raise
    return graph.copy()
