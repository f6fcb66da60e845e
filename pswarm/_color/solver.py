"""`color`, which runs the search in a thread and handles the time limit and Ctrl-C."""

import time
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from numba.core.event import RecordingListener, install_recorder
from tqdm import tqdm

from .._utils import checks
from .._utils.progress import is_interactive
from ..result import Result
from . import precoloring
from .color_reduction import ColorReduction
from .inputs import as_graph

_PROGRESS_DELAY = 2.0  # seconds of search before a progress bar appears
_MIN_SEARCH_SECONDS = 2.0  # granted even if compiling has used up the time limit


def color(
    graph: Any,
    colors: int | None = None,
    time_limit: float = 10,
    seed: int | None = None,
    *,
    fixed: Mapping[Any, int] | None = None,
) -> Result:
    """Color `graph` with as few colors as can be found in `time_limit` seconds.

    It starts from the DSATUR coloring and removes colors, several at a time while that is easy.
    The search is a portfolio of the memetic algorithm of `partition_pso`, two conflict
    optimizers and one long tabu search, on up to four cores. It stops early if it reaches its
    lower bound.

    Parameters
    ----------
    graph : networkx.Graph, matrix or dict
        In a square NumPy or SciPy matrix, the entries other than zero are the edges. A dict
        lists each vertex's neighbors.
    colors : int, optional
        Stop at the first proper coloring with at most this many colors. If none is found,
        return the coloring with the fewest conflicts. If this is below the lower bound, stop
        once the conflicts no longer decrease.
    time_limit : float
        In seconds, for the whole call. The DSATUR coloring and the clique are always finished,
        and a first call that has to compile runs on to get two seconds of search.
    seed : int, optional
        A seed gives the same result on any number of cores, unless the time limit ends the run.
    fixed : dict, optional
        Precolors some vertices, as in `{"Algebra": 0}`. The other vertices use those colors and
        the lowest remaining ones. The lower bound then applies to colorings that respect
        `fixed`.

    Returns
    -------
    Result
        A proper coloring, unless `colors` is too few. No coloring has fewer colors than its
        `lower_bound`. `history` lists the numbers of colors or, with `colors`, of conflicts.

    Notes
    -----
    The lower bound starts as the size of a clique. If the graph is not too large, a SAT solver
    gets a share of the time to prove that one color fewer is infeasible, which raises the
    bound.

    Ctrl-C returns the best coloring so far. Before DSATUR is done, that is one color for each
    vertex; with `colors`, there is none yet and the interrupt is raised.

    Memory is O(n + m), one bit for each pair of a vertex and a color, and 100 MB for a proof.

    References
    ----------
    DSATUR: D. Brélaz, "New Methods to Color the Vertices of a Graph", Communications of the
    ACM, vol. 22, pp. 251-256, 1979.

    Conflict optimization: L. Crombez et al., "Conflict Optimization for Binary CSP Applied to
    Minimum Partition into Plane Subgraphs and Graph Coloring", ACM Journal of Experimental
    Algorithmics, 2023, doi:10.1145/3588869.

    For the other parts, see `partition_pso` and `tabucol`.

    Examples
    --------
    >>> result = pswarm.color(nx.petersen_graph(), seed=1)
    >>> result.colors_used, result.lower_bound
    (3, 3)
    """
    started = time.monotonic()
    colors = None if colors is None else checks.colors(colors)
    time_limit = checks.number("time_limit", time_limit)
    seed = checks.seed(seed)
    graph = as_graph(graph)
    given = {} if fixed is None else precoloring.checked(graph, fixed, colors)
    if not given:
        return _run_with_time_limit(ColorReduction(graph, colors, seed), started, time_limit)
    merged = precoloring.merged(graph, given)
    result = _run_with_time_limit(ColorReduction(merged, colors, seed), started, time_limit)
    return precoloring.unmerged(result, graph, given)


def _run_with_time_limit(run: ColorReduction, started: float, time_limit: float) -> Result:
    # The search runs in its own thread, so that this one can respond to the time limit and to
    # Ctrl-C even while the search is inside a kernel or the compiler.
    thread = ThreadPoolExecutor(1, "pswarm")
    try:
        with install_recorder("numba:compiler_lock") as compiler:
            job = thread.submit(run.search)
            _wait_for(run, job, compiler, started, time_limit)
        run.stopped = True
        if wait([job], 0.1).done:
            job.result()  # raises what the search raised
        return run.result()
    except KeyboardInterrupt:
        run.stopped = True
        deadline = time.monotonic() + 0.5
        while run.best is None and time.monotonic() < deadline:
            time.sleep(0.01)
        if run.best is None and run.colors is not None:
            raise
        return run.result()
    finally:
        run.stopped = True
        thread.shutdown(wait=False)


def _wait_for(
    run: ColorReduction,
    job: Future[None],
    compiler: RecordingListener,
    now: float,
    time_limit: float,
) -> None:
    """Wait for the search to end or the time to run out, with a progress bar if need be."""
    bar = None
    started = now
    working = 0.0  # seconds, less those spent compiling
    setting_up = 0.0  # those of them that came before the search proper
    try:
        while not wait([job], 0.02).done:
            before = now
            now = time.monotonic()
            if not _is_compiling(compiler):
                working += now - before
            is_late = now - started >= time_limit and working >= min(
                time_limit, _MIN_SEARCH_SECONDS
            )
            if is_late and run.has_bounds:
                return
            if not run.searching:
                setting_up = working
            elif bar is None and is_interactive() and working - setting_up > _PROGRESS_DELAY:
                layout = "{desc} |{bar}| {n:.0f} of {total:.0f} s"
                bar = tqdm(total=time_limit, bar_format=layout, leave=False, mininterval=0.5)
            if bar is not None:
                unit = "colors" if run.colors is None else "conflicts"
                status = f"{run.score} {unit}, lower bound {run.lower_bound} colors"
                bar.set_description_str(status, refresh=False)
                bar.update(min(now - started, time_limit) - bar.n)
    finally:
        if bar is not None:
            bar.close()


def _is_compiling(compiler: RecordingListener) -> bool:
    """Whether numba holds its lock, as it does to compile and to load what it has compiled."""
    depth = 0
    for _, event in compiler.buffer:  # an end may lack its start, if that came before this call
        depth = max(0, depth + (1 if event.is_start else -1))
    return depth > 0
