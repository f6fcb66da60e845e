"""`read_graph`: load a file, parse it, and build the graph."""

import bz2
import contextlib
import functools
import gc
import gzip
import io
import lzma
import os
import zlib
from collections.abc import Iterator
from typing import Any

import networkx as nx
from networkx.utils import graphs_equal

from .._utils.warn import warn
from . import preamble, suggestions, validation
from .detection import parse
from .options import (
    TABLE_CHOICES,
    AmbiguityNote,
    AmbiguousFormatError,
    Choice,
    Options,
    checked,
)
from .parsed import MAX_BYTES
from .suggestions import ReadResult

_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_SAMPLE_BYTES = 30_000


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | tuple[str, ...] | None = None,
    columns: tuple[int, ...] | tuple[str, ...] | None = None,
    sheet: str | None = None,
    skiprows: int = 0,
) -> nx.Graph:
    r"""The simple, undirected graph in a file, which may be compressed (gzip, bzip2 or xz).

    Enrollments give a conflict graph, in which two exams are adjacent if they share a student.
    Directions, weights and attributes are left out, an edge listed twice counts once, and
    self-loops are dropped with a warning. The keyword arguments are needed only when an error
    or a warning suggests one.

    Parameters
    ----------
    path : str or path
        The file.
    format : str, optional
        A table layout: "edgelist", "enrollments", "matrix", "adjlist", "counts" or "pairs".
        Or "dimacs" (text or binary), "pace", "metis", "gal", "stu", "graphml", "gml", "mtx",
        "graph6", "json" or "itc2007". By default it is detected from the content, then
        from the file extension.
    encoding : str, optional
        A legacy code page, such as "cp1252". UTF-8, UTF-16 and UTF-32 are recognized.
    delimiter : str, optional
        The character between the cells of a table; " " stands for any whitespace.
    header : bool or tuple of str, optional
        Whether a table's first row is a header. A tuple of titles selects `columns`.
    columns : tuple, optional
        The columns to read, by number (from 1) or by title: the two endpoints of each edge
        or, for enrollments, the student followed by every exam column.
    sheet : str, optional
        The name of a sheet, in an .xlsx workbook that has several.
    skiprows : int
        How many lines to ignore at the top, blank ones included, as in pandas.

    Returns
    -------
    networkx.Graph
        Vertex names are strings, unless all of them are integers. If the file may have been
        misread, a `UserWarning` says why.

    Raises
    ------
    OSError
        If the file cannot be opened.
    ValueError
        If it is damaged or ambiguous, or has over 2,000,000 vertices or 10,000,000 edges.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "exams.csv")
    ...     _ = path.write_text("student,exam\nAna,Art\nAna,Law\n")
    ...     print(pswarm.read_graph(path).edges)
    [('Art', 'Law')]
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {path!r:.60}")
    options = checked(format, encoding, delimiter, header, columns, sheet, skiprows)
    result = read(os.fspath(path), options)
    for note in result.warnings:
        warn(f"{os.fspath(path)}: {note}")
    return result.graph


def read(name: str, options: Options) -> ReadResult:
    """Read a graph file, and return the graph with a description and any warnings."""
    try:
        data = _load(name)
        with _gc_disabled():
            result = _read_or_explain(data, name, options)
            return _add_suggestions(result, data, name, options)
    except ValueError as error:
        raise ValueError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None


@contextlib.contextmanager
def _gc_disabled() -> Iterator[None]:
    """Pause garbage collection, which would scan millions of new rows over and over."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _load(name: str) -> bytes:
    """The file's bytes, decompressed if necessary."""
    if os.path.isdir(name):
        raise IsADirectoryError(f"{name}: this is a folder, not a graph file")
    with open(name, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    for magic, opener in _DECOMPRESSORS.items():
        if data.startswith(magic):
            try:
                data = opener(io.BytesIO(data)).read(MAX_BYTES + 1)
            except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"it is truncated or damaged ({error})") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"its content is over the limit of {MAX_BYTES:,} bytes")
    return data


def _read_once(data: bytes, name: str, options: Options) -> ReadResult:
    """Parse the data with exactly these options, and validate the graph."""
    notes: list[str] = []
    parsed = parse(data, name, options, notes)
    parsed = parsed._replace(edges=list(parsed.edges))
    graph = nx.Graph()
    graph.add_nodes_from(parsed.vertices)
    graph.add_edges_from(parsed.edges)
    loops = list(nx.nodes_with_selfloops(graph))
    graph.remove_edges_from(zip(loops, loops))
    doubts = (*parsed.doubts, *preamble.count_mismatches(parsed, graph))
    doubts = doubts or validation.graph_doubts(parsed, graph)
    return ReadResult(parsed, graph, doubts, notes, loops)


def _read_or_explain(data: bytes, name: str, options: Options) -> ReadResult:
    """Read the data. If it is ambiguous, raise an error that lists the options that work."""
    reader = functools.partial(_read_once, data, name)
    try:
        return reader(options)
    except AmbiguousFormatError as error:
        ambiguity = error
    choices = list(ambiguity.choices)
    attempts = suggestions.try_choices(reader, options, choices)
    results = [result for _, result in attempts]

    all_succeeded = len(choices) > 1 and [choice for choice, _ in attempts] == choices
    if all_succeeded and all(graphs_equal(results[0].graph, x.graph) for x in results):
        return results[0]  # the choice makes no difference

    problem = str(ambiguity)
    if results and "header" in choices[0] and all(result.doubts for result in results):
        # If a later line is wrong with or without a header, report that line instead.
        problem = next((d for d in results[0].doubts if d.startswith("line")), problem)
    advice = suggestions.advice_for(attempts, reader, options, ambiguity.top_lines)
    raise ValueError(f"{problem}. {advice}")


def _add_suggestions(
    result: ReadResult, data: bytes, name: str, options: Options
) -> ReadResult:
    """Append to the warnings any options that read the file cleanly in another way."""
    reader = functools.partial(_read_once, data, name)

    def with_alternative(warning: str) -> str:
        if not isinstance(warning, AmbiguityNote):
            return warning
        attempts = suggestions.try_choices(reader, options, [warning.alternative])
        suggestion = suggestions.format_suggestions(attempts, options)
        return f"{warning}. {suggestion}" if suggestion else warning

    notes = list(map(with_alternative, result.notes))
    doubts = list(map(with_alternative, result.doubts))
    has_suggestion = doubts != list(result.doubts)
    if doubts and result.parts.is_table and not has_suggestion:
        formats = _candidate_formats(data, name, options) if result.parts.is_guess else []
        attempts = suggestions.try_choices(reader, options, formats)
        advice = suggestions.advice_for(attempts, reader, options, result.parts.top_lines)
        doubts[-1] += f". {advice}"
    return result._replace(doubts=tuple(doubts), notes=notes)


def _candidate_formats(data: bytes, name: str, options: Options) -> list[Choice]:
    """The table formats worth trying. For a long file, only those that fit its start."""
    if len(data) < _SAMPLE_BYTES or b"\0" in data[:_SAMPLE_BYTES]:
        return list(TABLE_CHOICES)
    start = data[: data.rfind(b"\n", 0, _SAMPLE_BYTES) + 1]
    reader = functools.partial(_read_once, start, name)
    attempts = suggestions.try_choices(reader, options, TABLE_CHOICES)
    return [
        choice for choice, result in attempts if suggestions.is_recommendable(choice, result)
    ]
