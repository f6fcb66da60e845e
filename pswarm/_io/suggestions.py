"""Suggests options for a doubtful file. Each is tried first, and must give a clean reading."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from . import preamble, validation
from .options import KINDS, AmbiguousFormatError, Choice, Options, spelled
from .parsed import ParsedGraph

_MOST_TRIED = 24  # sets of options, for one question
_BY_HAND = 'See "Graph files" in the manual for the options, or to build a graph with NetworkX'


class ReadResult(NamedTuple):
    parts: ParsedGraph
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


Reader = Callable[[Options], ReadResult]
Tried = list[tuple[Choice, ReadResult]]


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
        except AmbiguousFormatError as doubt:
            is_a_guess = choice.get("format") == "enrollments"  # so stack no other on top of it
            further = () if is_a_guess else doubt.choices
        except ValueError:
            pass
        waiting[:0] = _followed(choice, further, options)
    return found


def _followed(choice: Choice, further: Iterable[Choice], options: Options) -> list[Choice]:
    """The choice with each further one that adds to it, and goes against no format given."""
    kind = choice.get("format", options.format)
    agreeing = [more for more in further if kind in (None, more.get("format", kind))]
    return [choice | more for more in agreeing if more.keys() - choice.keys()]


def way_out(found: Tried, read: Reader, options: Options, top: list[str]) -> str:
    """The clean readings among `found`, or else lines to skip, or else the general recipe."""
    if advice := offers(found, options):
        return advice
    for count in preamble.candidates(top)[:4] if not options.skiprows else ():
        if advice := offers(tried(read, options, [{"skiprows": count}]), options):
            return advice
    return _BY_HAND


def offers(found: Tried, options: Options) -> str:
    """The clean readings in words, or "" if there is none."""
    clean = [(choice, reading) for choice, reading in found if is_clean(choice, reading)]
    has_odd_cycle = [not nx.is_bipartite(reading.graph) for _, reading in clean]
    words = [
        f"{spelled(choice, options)} for {_outcome(choice, reading.graph)}"
        for (choice, reading), is_better in zip(clean, has_odd_cycle)
        if is_better or not any(has_odd_cycle) or choice.get("format") != "edgelist"
    ]
    return f"Pass {'; or '.join(words)}" if words else ""


def _is_about_layout(choice: Choice) -> bool:
    return bool(choice.keys() - {"encoding", "sheet"})


def is_clean(choice: Choice, reading: ReadResult) -> bool:
    if not _is_about_layout(choice):
        return True
    parts, graph = reading.parts, reading.graph
    if choice.get("format") in (None, "edgelist", "adjlist") and validation.has_sides_apart(
        parts
    ):
        if not parts.how.startswith("enrollments"):
            return False
    if not preamble.is_accounted_for(choice, parts, graph):
        return False
    return parts.is_likely and not reading.doubts and len(graph) > 2


def _outcome(choice: Choice, graph: nx.Graph) -> str:
    size = preamble.size_of(graph)
    names = [v for v in graph if not str(v).isascii()] if "encoding" in choice else []
    if choice.get("format") == "enrollments":  # so that exams can be told from students
        names = list(graph)
    return f"{size}, with names such as {names[0]!r:.30}" if names else size
