"""`color`: starts the search, and watches the clock and the keyboard."""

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
from .color_reduction import Descent
from .inputs import as_graph

_QUIET_SECONDS = 2.0  # of searching, before a progress bar appears
_LEAST_SECONDS = 2.0  # that compiling must leave for the rest


def color(
    graph: Any,
    colors: int | None = None,
    time_limit: float = 10,
    seed: int | None = None,
    *,
    fixed: Mapping[Any, int] | None = None,
) -> Result:
    """Color `graph` with as few colors as can be found in `time_limit` seconds.

    Starts from the DSATUR coloring and takes colors away, several at a time while that is easy.
    The swarm of `partition_pso` does the searching, beside two conflict optimizers and one
    long tabu search, on up to four cores. It stops early if it meets its lower bound.

    Parameters
    ----------
    graph : networkx.Graph, matrix or dict
        In a square NumPy or SciPy matrix, the entries other than zero are the edges. A dict
        lists each vertex's neighbors.
    colors : int, optional
        Stop at the first proper coloring with at most this many. Failing that, return the one
        with the fewest conflicts. Below the lower bound, give up once they stop falling.
    time_limit : float
        In seconds, for the whole call. The DSATUR coloring and the clique are always finished,
        and a first call that has to compile runs on to get two seconds of search.
    seed : int, optional
        It gives the same result on any number of cores, unless the clock ends the run.
    fixed : dict, optional
        Gives some vertices their colors, as in `{"Algebra": 0}`. The others share those colors
        and the lowest of the rest, and the bound is for colorings that keep to it.

    Returns
    -------
    Result
        A proper coloring, unless `colors` is too few. No coloring has fewer colors than its
        `lower_bound`. `history` lists the numbers of colors or, with `colors`, of conflicts.

    Notes
    -----
    The bound starts as the size of a clique. If the graph is not too large, a SAT solver gets a
    share of the time to show that one color fewer cannot do, which raises it.

    Ctrl-C returns the best coloring so far. Before DSATUR is done, that is one color for each
    vertex; with `colors`, there is none yet and the interrupt is raised.

    Memory is O(n + m), one bit for each pair of a vertex and a color, and 100 MB for a proof.

    References
    ----------
    DSATUR is from Brélaz (1979), and conflict optimization from Crombez et al. (2023).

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
        return _timed(Descent(graph, colors, seed), started, time_limit)
    result = _timed(
        Descent(precoloring.merged(graph, given), colors, seed), started, time_limit
    )
    return precoloring.unmerged(result, graph, given)


def _timed(run: Descent, started: float, time_limit: float) -> Result:
    # The search has a thread of its own. This one only watches the clock and the keyboard, so
    # it can answer on time even while the other is deep in a kernel or in the compiler.
    thread = ThreadPoolExecutor(1, "pswarm")
    try:
        with install_recorder("numba:compiler_lock") as compiler:
            job = thread.submit(run.search)
            _watch(run, job, compiler, started, time_limit)
        run.stopped = True
        if wait([job], 0.1).done:
            job.result()  # raises what the search raised
        return run.result()
    except KeyboardInterrupt:
        run.stopped = True
        patience = time.monotonic() + 0.5
        while run.best is None and time.monotonic() < patience:
            time.sleep(0.01)
        if run.best is None and run.colors is not None:
            raise
        return run.result()
    finally:
        run.stopped = True
        thread.shutdown(wait=False)


def _watch(
    run: Descent, job: Future[None], compiler: RecordingListener, now: float, time_limit: float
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
            is_late = now - started >= time_limit and working >= min(time_limit, _LEAST_SECONDS)
            if is_late and run.is_bounded:
                return
            if not run.searching:
                setting_up = working
            elif bar is None and is_interactive() and working - setting_up > _QUIET_SECONDS:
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
