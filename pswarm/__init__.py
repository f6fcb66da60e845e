"""Particle swarm optimization for graph coloring.

The public API is the names in `__all__`, with `pswarm.plots` and `pswarm.players`.
"""

from ._color.solver import color
from ._io.read import read_graph
from ._trials.check import check_solver
from ._trials.run import run_trials
from ._trials.summaries import compare, summarize
from ._utils import progress as _progress
from .chen import chen_move, chen_probabilities, chen_pso
from .continuous import continuous_pso
from .genetic import genetic_algorithm
from .graphs import count_conflicts, hamming_distance, planted_graph
from .guided import guided_pso
from .hamming import hamming_move, hamming_probabilities, hamming_pso
from .particle import Particle
from .partition import partition_pso
from .restarts import restarted
from .result import Result
from .swarm import swarm_search
from .tabu import tabucol

_progress.announce_compiling()

__version__ = "0.4.0"

__all__ = [
    "Particle",
    "Result",
    "check_solver",
    "chen_move",
    "chen_probabilities",
    "chen_pso",
    "color",
    "compare",
    "continuous_pso",
    "count_conflicts",
    "genetic_algorithm",
    "guided_pso",
    "hamming_distance",
    "hamming_move",
    "hamming_probabilities",
    "hamming_pso",
    "partition_pso",
    "planted_graph",
    "read_graph",
    "restarted",
    "run_trials",
    "summarize",
    "swarm_search",
    "tabucol",
]
