"""`read_graph`. The book's reference part describes each format."""

import bz2
import contextlib
import functools
import gc
import gzip
import io
import lzma
import os
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import networkx as nx

from . import preamble, suggestions, validation
from .detection import parse
from .options import KINDS, AmbiguousFormatError, Choice, Note, Options, checked
from .parsed import MAX_BYTES
from .suggestions import ReadResult

_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_SAMPLE = 30_000  # bytes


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

    Enrollments give the graph of exams, in which two are joined if they share a student.
    Directions, weights and attributes are left out, an edge listed twice counts once, and
    self-loops are dropped with a warning. The keywords are needed only when an error asks.

    Parameters
    ----------
    path : str or path
        The file.
    format : str, optional
        A kind of table: "edgelist", "enrollments", "matrix", "adjlist", "counts" or "pairs".
        Or "dimacs" (text or binary), "pace", "metis", "gal", "stu", "graphml", "gml", "mtx",
        "graph6", "json" or "itc2007". By default the content decides, then the suffix.
    encoding : str, optional
        A legacy code page, such as "cp1252". UTF-8, UTF-16 and UTF-32 are recognized.
    delimiter : str, optional
        The character between the cells of a table; " " stands for any blanks.
    header : bool or tuple of str, optional
        Whether a table's first row is a header. Or the titles of the `columns`.
    columns : tuple, optional
        By number from 1, or by title: the two ends of each edge or, for enrollments, the
        student and then every column of exams.
    sheet : str, optional
        The name of a sheet, in an .xlsx workbook that has several.
    skiprows : int
        How many lines to ignore at the top, blank ones included, as in pandas.

    Returns
    -------
    networkx.Graph
        Its names are text, unless every one is an integer. A doubt is a `UserWarning`.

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
    reading = read(
        os.fspath(path), checked(format, encoding, delimiter, header, columns, sheet, skiprows)
    )
    for note in reading.warnings:
        warnings.warn(f"{os.fspath(path)}: {note}", stacklevel=2)
    return reading.graph


def read(name: str, options: Options) -> ReadResult:
    """The graph in a file, with how it was read and any doubts."""
    try:
        data = _load(name)
        with _no_collection():
            return _settled(data, name, options)
    except ValueError as error:
        raise ValueError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None


@contextlib.contextmanager
def _no_collection() -> Iterator[None]:
    """Python would search millions of new rows for cycles again and again, and find none."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _load(name: str) -> bytes:
    if os.path.isdir(name):
        raise IsADirectoryError(f"{name}: this is a folder, not a graph file")
    with open(name, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    for magic, opener in _OPENERS.items():
        if data.startswith(magic):
            try:
                data = opener(io.BytesIO(data)).read(MAX_BYTES + 1)
            except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(
                    f"the compressed data is cut short or damaged ({error})"
                ) from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"its content is over the limit of {MAX_BYTES:,} bytes")
    return data


def _reading(data: bytes, name: str, options: Options) -> ReadResult:
    notes: list[str] = []
    parts = parse(data, name, options, notes)
    parts = parts._replace(edges=list(parts.edges))
    graph = nx.Graph()
    graph.add_nodes_from(parts.vertices)
    graph.add_edges_from(parts.edges)
    loops = list(nx.nodes_with_selfloops(graph))
    graph.remove_edges_from(zip(loops, loops))
    doubts = (*parts.doubts, *preamble.miscounts(parts, graph)) or validation.odd_graph(
        parts, graph
    )
    return ReadResult(parts, graph, doubts, notes, loops)


def _settled(data: bytes, name: str, options: Options) -> ReadResult:
    """Where a reader is unsure, try its choices, and ask only about those that work."""
    read_with = functools.partial(_reading, data, name)
    try:
        return _advised(read_with(options), data, name, options)
    except AmbiguousFormatError as error:
        doubt = error
    choices = list(doubt.choices)
    found = suggestions.tried(read_with, options, choices)
    all_work = [choice for choice, _ in found] == choices and len(choices) > 1
    if all_work and all(nx.utils.graphs_equal(found[0][1].graph, x.graph) for _, x in found):
        return _advised(found[0][1], data, name, options)  # there is nothing to choose
    problem = str(doubt)
    if found and "header" in choices[0] and all(reading.doubts for _, reading in found):
        # The header is not the real trouble if a line further down does not fit either way.
        problem = next((d for d in found[0][1].doubts if d.startswith("line")), problem)
    raise ValueError(f"{problem}. {suggestions.way_out(found, read_with, options, doubt.top)}")


def _advised(reading: ReadResult, data: bytes, name: str, options: Options) -> ReadResult:
    """Add to the warnings the options that would give another reading, if it is a clean one."""
    read_with = functools.partial(_reading, data, name)

    def with_alternative(warning: str) -> str:
        found = (
            suggestions.tried(read_with, options, [warning.choice])
            if isinstance(warning, Note)
            else []
        )
        offer = suggestions.offers(found, options)
        return f"{warning}. {offer}" if offer else warning

    doubts = list(map(with_alternative, reading.doubts))
    if doubts and reading.parts.is_table and doubts == list(reading.doubts):
        found = suggestions.tried(
            read_with,
            options,
            _promising(data, name, options) if reading.parts.is_guess else (),
        )
        doubts[-1] += f". {suggestions.way_out(found, read_with, options, reading.parts.top)}"
    return reading._replace(
        doubts=tuple(doubts), notes=list(map(with_alternative, reading.notes))
    )


def _promising(data: bytes, name: str, options: Options) -> list[Choice]:
    """The formats to try on the whole file. Of a long text, those that suit its start."""
    if len(data) < _SAMPLE or b"\0" in data[:_SAMPLE]:
        return list(KINDS)
    start = data[: data.rfind(b"\n", 0, _SAMPLE) + 1]
    found = suggestions.tried(functools.partial(_reading, start, name), options, KINDS)
    return [choice for choice, reading in found if suggestions.is_clean(choice, reading)]
