"""What to pass for a file in doubt. Each option is tried, and must give a likely graph."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from . import sense
from .options import KINDS, Choice, Options, Unsure, spelled
from .parts import Parts, plural

_MOST_TRIED = 24  # sets of options, for one file
_LAYOUTS = (
    "The plainest layouts are an edge on each line, as in 'Source,Target' / 'A,B' / 'B,C', and "
    "an enrollment on each line, as in 'Student,Exam' / 'Ann,Law' / 'Ann,Art'. "
    "Or build a NetworkX graph yourself, and call pswarm.color(graph)"
)


class Reading(NamedTuple):
    parts: Parts
    graph: nx.Graph
    doubts: tuple[str, ...]  # whether this is the right way to read the file
    notes: list[str]  # about single lines and names
    loops: list[Hashable]  # the vertices whose self-loops were dropped

    @property
    def warnings(self) -> list[str]:
        count = len(self.loops)
        dropped = [
            f"dropped {count:,} self-loop(s), the first at vertex {v!r}" for v in self.loops[:1]
        ]
        return [*self.notes, *self.doubts, *dropped]


Reader = Callable[[Options], Reading]
Tried = list[tuple[Choice, Reading]]


def tried(read: Reader, options: Options, choices: Iterable[Choice]) -> Tried:
    """The choices that give a graph. One that leaves a doubt is followed up."""
    waiting = _followed({}, choices, options)
    found = []
    for _ in range(_MOST_TRIED):
        if not waiting:
            break
        choice = waiting.pop(0)
        further: Iterable[Choice] = ()
        try:
            reading = read(replace(options, **choice))
            found.append((choice, reading))
            if reading.doubts and reading.parts.is_guess and _is_about_layout(choice):
                further = KINDS
        except Unsure as doubt:
            further = doubt.choices
        except ValueError:
            pass
        waiting[:0] = _followed(choice, further, options)
    return found


def _followed(choice: Choice, further: Iterable[Choice], options: Options) -> list[Choice]:
    """The choice with each further one that adds to it, and goes against no format given."""
    kind = choice.get("format", options.format)
    agreeing = [more for more in further if kind in (None, more.get("format", kind))]
    return [choice | more for more in agreeing if more.keys() - choice.keys()]


def in_words(found: Tried, choices: Iterable[Choice], is_whole: bool = True) -> str:
    """The likely ones, with what each gives if it was tried on the whole file."""
    likely = [(choice, reading) for choice, reading in found if _is_likely(choice, reading)]
    has_odd_cycle = [not nx.is_bipartite(reading.graph) for _, reading in likely]
    offers = [
        _offer(choice, reading) if is_whole else spelled(choice)
        for (choice, reading), is_better in zip(likely, has_odd_cycle)
        if is_better or not any(has_odd_cycle) or choice.get("format") != "edgelist"
    ]
    if offers:
        return f"Pass {'; or '.join(offers)}"
    flags = " or ".join(sorted({f"--{name}" for choice in choices for name in choice}))
    return f"No value of {flags} gives a likely graph. {_LAYOUTS}" if flags else _LAYOUTS


def _is_about_layout(choice: Choice) -> bool:
    return bool(choice.keys() - {"encoding", "sheet"})


def _is_likely(choice: Choice, reading: Reading) -> bool:
    if not _is_about_layout(choice):
        return True
    parts = reading.parts
    if choice.get("format") in (None, "edgelist", "adjlist") and sense.has_sides_apart(parts):
        return False
    return parts.is_likely and not reading.doubts and len(reading.graph) > 2


def _offer(choice: Choice, reading: Reading) -> str:
    graph = reading.graph
    size = f"{plural(len(graph), 'vertex')} and {plural(graph.number_of_edges(), 'edge')}"
    names = [v for v in graph if not str(v).isascii()] if "encoding" in choice else []
    sample = ", ".join(f"{v!r:.30}" for v in names[:2] or list(graph)[:2])
    such_as = f", with names such as {sample}" if sample else ""
    return f"{spelled(choice)} for {reading.parts.how}, which gives {size}{such_as}"
