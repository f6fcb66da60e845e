"""The book's live figures: what each one runs, and which controls it has."""

from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any

Values = dict[str, Any]


@dataclass(frozen=True)
class Control:
    """Numbers make a slider, True and False a switch, and words a menu."""

    name: str
    label: str
    choices: list[Any]
    means: dict[str, Values] | None = None  # the settings that each word stands for
    phrase: str | None = None  # how a legend says its value, if not as "label = value"


@dataclass(frozen=True)
class Figure:
    module: str  # the one in web/live/ that draws it
    about: str
    controls: list[Control]
    values: Values = field(default_factory=dict)  # where they differ from DEFAULTS
    presets: dict[str, Values] = field(default_factory=dict)


def _steps(last: float, step: float) -> list[float]:
    return [round(i * step, 3) for i in range(round(last / step) + 1)]


def _switch(name: str, label: str) -> Control:
    return Control(name, label, [False, True])


def _menu(name: str, label: str, phrase: str, means: dict[str, Values]) -> Control:
    return Control(name, label, list(means), means, phrase)


def _side(side: str, *controls: Control) -> list[Control]:
    """Controls that belong to one side of a race, "a" or "b"."""
    return [replace(control, name=f"{side}_{control.name}") for control in controls]


def _both_sides(*controls: Control) -> list[Control]:
    return _side("a", *controls) + _side("b", *controls)


HAMMING = {"w": 0.05, "c1": 7, "c2": 0.03}
CHEN = {"w": 0.02, "c1": 2.5, "c2": 1}
DEFAULTS = {
    "method": "blend",
    "n": 90,
    "density": 2,
    "seed": 1,
    "budget": 1_000_000,
    "runs": 1,
    "graphs": 30,
    "speed": 500,
    "particles": 10,
    **HAMMING,
    "distance": True,
    "ties": True,
    "uphill": 0,
    "population": 50,
    "mutation": 0.014,
    "tournament": 2,
}

_SMALL = [0, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2]
_W = Control("w", "w: chance", _SMALL)
_C1 = Control("c1", "c1: own best", [0, 0.25, 0.5, 1, 1.5, 2.5, 4, 5, 7, 10, 20, 50])
_C2 = Control("c2", "c2: swarm's best", _SMALL)
_N = Control("n", "vertices", [24, 30, 36, 45, 60, 75, 90, 120, 150])
_DENSITY = Control("density", "density", [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7])
_SPEED = Control("speed", "speed, steps/s", [2, 5, 20, 50, 200, 500, 2000, 5000, 20_000])
_BUDGET = Control("budget", "budget", [10_000, 30_000, 100_000, 300_000, 1_000_000])
_DISTANCE = _switch("distance", "use distance")
_TIES = _switch("ties", "accept ties")
_ARENA = [_N, _DENSITY, _SPEED]
_RULE = _menu(
    "rule", "rule", "{} rule", {"Hamming's": {"distance": True}, "Chen's": {"distance": False}}
)
_WEIGHTS = _menu(
    "weights",
    "weights",
    "{} weights",
    {"Hamming's": HAMMING, "Chen's": CHEN, "c2 = 0": HAMMING | {"c2": 0}},
)
_SOLVER = _menu(
    "solver",
    "method",
    "{}",
    {"Hamming": {}, "Chen": CHEN | {"distance": False}, "GA": {"method": "genetic"}},
)
_SIZE = _menu(
    "size",
    "population",
    "population {}",
    {f"{n}": {"particles": n, "population": n} for n in (5, 10, 50)},
)
_RUNS = Control("runs", "separate runs", [1, 2, 5, 10, 20, 50, 100], phrase="runs = {}")
_VIEW = _menu(
    "view", "colors as", "{}", {"names": {"names": True}, "numbers": {"names": False}}
)
_COLORS = ["red", "blue", "green"]

# Those of each module, besides the Play or Spin that is always on show.
BUTTONS = {
    "flock": ["Step", "New start"],
    "jumps": ["Step"],
    "law": ["Step"],
    "listening": ["Step", "Restart", "New graph"],
    "race": ["New graphs"],
    "swarm": ["Step", "Restart", "New graph"],
}

FIGURES = {
    "continuous": Figure(
        "flock",
        "a swarm on a landscape",
        [
            Control("w", "w: inertia", _steps(1.2, 0.05)),
            Control("c1", "c1: own best", _steps(4, 0.1)),
            Control("c2", "c2: swarm's best", _steps(4, 0.1)),
            Control("particles", "particles", [2, 3, 5, 10, 20, 30]),
            Control("speed", "speed, steps/s", [1, 2, 5, 10, 30]),
            _switch("walls", "walls"),
        ],
        {"w": 0.7, "c1": 1.5, "c2": 1.5, "speed": 5, "walls": True},
    ),
    "climber": Figure(
        "swarm",
        "a hill climber coloring a graph",
        [*_ARENA, _TIES],
        {"method": "climb", "particles": 1, "n": 60, "density": 2.5, "budget": 20_000},
    ),
    "numbers": Figure(
        "numbers",
        "arithmetic on colors",
        [
            Control("x", "x is", _COLORS),
            Control("pbest", "pbest is", _COLORS),
            Control("pull", "pull", _steps(1, 0.1)),
            Control("numbering", "0, 1, 2 are", [", ".join(p) for p in permutations(_COLORS)]),
        ],
        {"x": "red", "pbest": "green", "pull": 0.1, "numbering": "red, blue, green"},
    ),
    "move": Figure(
        "move",
        "one move, with a spinner for each vertex",
        [
            Control("w", "w: chance", _steps(3, 0.1)),
            Control("c1", "c1: own best", _steps(7, 0.5)),
            Control("c2", "c2: swarm's best", _steps(7, 0.5)),
            _DISTANCE,
        ],
        {"w": 0.3, "c1": 2, "c2": 1, "r1": 0.6, "r2": 0.5},
    ),
    "chen": Figure(
        "swarm",
        "Chen's swarm coloring a graph",
        [_W, _C1, _C2, *_ARENA, _TIES],
        CHEN | {"distance": False, "speed": 20},
    ),
    "swarm": Figure(
        "swarm",
        "a swarm coloring a graph",
        [_DISTANCE, _TIES, _W, _C1, _C2, *_ARENA, _BUDGET],
        {"density": 2.5, "seed": 2},
        presets={"Paper's weights": HAMMING, "Chen's weights": CHEN},
    ),
    "genetic": Figure(
        "swarm",
        "a genetic algorithm coloring a graph",
        [
            Control("mutation", "mutation", [0, 0.003, 0.007, 0.014, 0.02, 0.03, 0.05, 0.1]),
            Control("population", "population", [5, 10, 20, 50, 100]),
            Control("tournament", "tournament", [1, 2, 3, 5]),
            *_ARENA,
            _TIES,
        ],
        {"method": "genetic", "speed": 50},
    ),
    "tuning": Figure(
        "race",
        "a race between two sets of weights",
        [*_both_sides(_W, _C1, _C2), _DENSITY, _BUDGET],
        {"a_c1": 1, "budget": 100_000},
    ),
    "comparison": Figure(
        "race",
        "a race between the paper's three methods",
        [*_both_sides(_SOLVER), _N, _DENSITY, _BUDGET],
        {"a_solver": "Hamming", "b_solver": "Chen", "density": 7, "budget": 10_000},
    ),
    "race": Figure(
        "race",
        "a race between two swarms",
        [*_both_sides(_RULE, _WEIGHTS, _TIES), _N, _DENSITY, _BUDGET],
        {"density": 2.5, "rule": "Hamming's", "weights": "Hamming's"}
        | {"b_rule": "Chen's", "b_weights": "Chen's"},
    ),
    "law": Figure(
        "law",
        "the jumps of a swarm, and their law",
        [
            Control("n", "vertices", [24, 45, 90, 150, 200, 300, 400, 600, 800]),
            Control("w", "w: chance", [0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2]),
            Control("c1", "c1: own best", [1, 2, 3.5, 5, 7, 10, 15, 23, 31, 47, 62, 100]),
        ],
        {"density": 2.5},
    ),
    "guided": Figure(
        "swarm",
        "the guided swarm coloring a graph",
        [
            Control("focus", "focus", _steps(1, 0.1)),
            Control("uphill", "uphill", [0, 0.01, 0.02, 0.05, *_steps(0.6, 0.05)[2:]]),
            _C2,
            *_ARENA,
            _switch("relabel", "relabel gbest"),
        ],
        {"method": "guided", "n": 150, "density": 2.5}
        | {"w": 0.5, "focus": 1, "uphill": 0.25, "relabel": True},
    ),
    "fair": Figure(
        "race",
        "a race with restarts",
        [*_both_sides(_SOLVER, _SIZE, _RUNS), _N, _DENSITY, _BUDGET],
        {"density": 2.5, "mutation": 0.02}
        | {"a_solver": "Hamming", "a_size": "10", "b_solver": "GA", "b_size": "50"},
    ),
    "listening": Figure(
        "listening",
        "a swarm that shares color classes",
        [
            Control("partner", "listen to", ["gbest", "ring", "random"], phrase="{}"),
            Control("share", "share", ["nothing", "vertices", "relabeled", "classes"]),
            Control("uphill", "uphill", _steps(1, 0.25)),
            Control("speed", "speed, turns/s", [2, 5, 20, 50, 100, 300]),
        ],
        {"n": 250, "colors": 28, "moves": 500, "speed": 50}
        | {"partner": "gbest", "share": "classes", "uphill": 1},
    ),
    "mtpso": Figure(
        "race",
        "a race between colors as names and as numbers",
        [*_both_sides(_VIEW), _N, Control("w", "w: inertia", _steps(2, 0.1))],
        {"method": "mtpso", "n": 36, "budget": 2000, "graphs": 300, "w": 2, "c1": 2, "c2": 2}
        | {"a_view": "names", "b_view": "numbers"},
    ),
    "jumps": Figure(
        "jumps",
        "two ways to pick vertices",
        [Control("q", "q", [0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2]), _SPEED],
        {"q": 0.03, "speed": 5},
    ),
    "swap": Figure(
        "race",
        "a race between two chances of a swap",
        [
            *_both_sides(Control("swap", "chance", _steps(1, 0.1), phrase="swap chance {}")),
            _N,
            _DENSITY,
        ],
        {"method": "swap", "n": 60, "density": 2.5, "budget": 100_000, "graphs": 60}
        | {"a_swap": 0.5, "b_swap": 0},
    ),
}
