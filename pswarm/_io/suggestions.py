"""Suggest options for an ambiguous file. Each is tried first, and must read it cleanly."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from . import preamble, validation
from .options import TABLE_CHOICES, AmbiguousFormatError, Choice, Options, format_options
from .parsed import ParsedGraph

_MAX_ATTEMPTS = 24  # sets of options tried for one ambiguity
_GENERAL_ADVICE = (
    'See "Graph files" in the manual for the options, or to build a graph with NetworkX'
)


class ReadResult(NamedTuple):
    """A graph, with the reader's output and the warnings."""

    parts: ParsedGraph
    graph: nx.Graph
    doubts: tuple[str, ...]  # warnings that the whole layout may be wrong
    notes: list[str]  # warnings about single lines and names
    loops: list[Hashable]  # the vertices whose self-loops were dropped

    @property
    def warnings(self) -> list[str]:
        warnings = [*self.notes, *self.doubts]
        if self.loops:
            count, first = len(self.loops), self.loops[0]
            warnings.append(f"dropped {count:,} self-loop(s), the first at vertex {first!r}")
        return warnings


Reader = Callable[[Options], ReadResult]
Attempts = list[tuple[Choice, ReadResult]]


def try_choices(read: Reader, options: Options, choices: Iterable[Choice]) -> Attempts:
    """Read the file with each choice, and return those that give a graph.

    If a choice leaves the file ambiguous, it is tried again with further options added.
    """
    pending = _extend_choice({}, choices, options)
    attempts = []
    for _ in range(_MAX_ATTEMPTS):
        if not pending:
            break
        choice = pending.pop(0)
        follow_ups: Iterable[Choice] = ()
        try:
            result = read(replace(options, **choice))
            attempts.append((choice, result))
            if result.doubts and result.parts.is_guess and _affects_layout(choice):
                follow_ups = TABLE_CHOICES
        except AmbiguousFormatError as error:
            if choice.get("format") != "enrollments":  # do not add a guess to that guess
                follow_ups = error.choices
        except ValueError:
            pass
        pending[:0] = _extend_choice(choice, follow_ups, options)
    return attempts


def _extend_choice(
    choice: Choice, follow_ups: Iterable[Choice], options: Options
) -> list[Choice]:
    """Merge `choice` with each follow-up that adds an option and keeps the same format."""
    kind = choice.get("format", options.format)
    agreeing = [more for more in follow_ups if kind in (None, more.get("format", kind))]
    return [choice | more for more in agreeing if more.keys() - choice.keys()]


def advice_for(
    attempts: Attempts, read: Reader, options: Options, top_lines: Sequence[str]
) -> str:
    """Suggest the clean attempts, or else a value of `skiprows`, or else the manual."""
    if advice := format_suggestions(attempts, options):
        return advice
    for count in preamble.skiprows_candidates(top_lines)[:4] if not options.skiprows else ():
        attempts = try_choices(read, options, [{"skiprows": count}])
        if advice := format_suggestions(attempts, options):
            return advice
    return _GENERAL_ADVICE


def format_suggestions(attempts: Attempts, options: Options) -> str:
    """The sentence "Pass X for ...; or Y for ...", or "" if no attempt is clean.

    A bipartite edge list is left out if some other reading is not bipartite.
    """
    clean = [
        (choice, result) for choice, result in attempts if is_recommendable(choice, result)
    ]
    has_odd_cycle = [not nx.is_bipartite(result.graph) for _, result in clean]
    words = [
        f"{format_options(choice, options)} for {_describe_result(choice, result.graph)}"
        for (choice, result), is_better in zip(clean, has_odd_cycle)
        if is_better or not any(has_odd_cycle) or choice.get("format") != "edgelist"
    ]
    return f"Pass {'; or '.join(words)}" if words else ""


def _affects_layout(choice: Choice) -> bool:
    return bool(choice.keys() - {"encoding", "sheet"})


def is_recommendable(choice: Choice, result: ReadResult) -> bool:
    """Whether the result passes every check, so that `choice` may be suggested."""
    if not _affects_layout(choice):
        return True
    parsed, graph = result.parts, result.graph
    may_be_edges = choice.get("format") in (None, "edgelist", "adjlist")
    is_enrollments = parsed.how.startswith("enrollments")
    if may_be_edges and not is_enrollments and validation.has_disjoint_ends(parsed):
        return False
    if not preamble.agrees_with_graph(choice, parsed, graph):
        return False
    return parsed.is_plausible and not result.doubts and len(graph) > 2


def _describe_result(choice: Choice, graph: nx.Graph) -> str:
    size = preamble.describe_size(graph)
    names = [v for v in graph if not str(v).isascii()] if "encoding" in choice else []
    if choice.get("format") == "enrollments":  # so the user can check that these are exams
        names = list(graph)
    return f"{size}, with names such as {names[0]!r:.30}" if names else size
