"""One member of a swarm, as a move rule sees it."""

from typing import NamedTuple

import numpy as np


class Particle(NamedTuple):
    """The input to a move rule. Arrays follow the order of `graph.nodes`, and are read-only.

    The paper's rules need only the first five fields, so a hand-made particle needs no more.

    Parameters
    ----------
    x, previous : numpy.ndarray
        Its position, and the one before, which at the first move is `x` itself.
    pbest, gbest : numpy.ndarray
        Its best position, and the swarm's.
    colors : int
        The number of colors.
    number, iteration : int
        Which particle it is, from 0, and which move this is, from 1.
    progress : float
        The fraction of the budget spent so far.
    pbests, pbest_costs : numpy.ndarray
        Every particle's pbest, a row each, and their costs.
    edges : numpy.ndarray
        A row for each edge, with its two vertices.
    notes : numpy.ndarray
        Eight writable numbers, zero at first, that the particles of a run share.
    memory : numpy.ndarray
        With `memory=k`, k writable numbers, zero at first, that are this particle's alone.
    cost, pbest_cost : float
        The objective values of `x` and `pbest`: their conflicts, or your own cost.

    Examples
    --------
    >>> x = np.array([0, 1, 2, 0])
    >>> p = pswarm.Particle(x, previous=x, pbest=x, gbest=x, colors=3)
    >>> p.colors, p.iteration
    (3, 1)
    """

    x: np.ndarray
    previous: np.ndarray
    pbest: np.ndarray
    gbest: np.ndarray
    colors: int
    number: int = 0
    iteration: int = 1
    progress: float = 0.0
    pbests: np.ndarray = np.zeros((0, 0), np.int64)
    pbest_costs: np.ndarray = np.zeros(0)
    edges: np.ndarray = np.zeros((0, 2), np.int32)
    notes: np.ndarray = np.zeros(0)
    memory: np.ndarray = np.zeros(0)
    cost: float = 0.0
    pbest_cost: float = 0.0
