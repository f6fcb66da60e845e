"""The command `pswarm color FILE`: its arguments, its report and the files that it writes."""

import argparse
import csv
import difflib
import os
import re
import sys
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NoReturn

import networkx as nx

from .. import __version__
from .._io import options
from .._io.options import FORMATS
from .._io.parsed import whole_numbers
from .._io.read import read
from .._io.suggestions import ReadResult
from .._utils import checks
from ..result import Result
from . import output, precoloring
from .solver import color

_MAX_PLOTTED = 2_000  # vertices: a larger layout takes minutes, and is unreadable
_CAVEAT = ", for the graph as it was read: see the warning"
_TABLE_CAVEAT = ", as the table may have been misread: see the warning"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def _parse_header(value: str) -> bool | list[str]:
    names = next(csv.reader([value]))
    if value.lower() not in ("yes", "no") and len(names) < 2:
        raise argparse.ArgumentTypeError(f"give yes, no or titles A,B, not {value!r}")
    return names if len(names) > 1 else value.lower() == "yes"


def _parse_delimiter(value: str) -> str:
    return {"tab": "\t", r"\t": "\t", "space": " "}.get(value.lower(), value)


def _parse_columns(value: str) -> list[int] | list[str]:
    names = next(csv.reader([value]))
    if len(names) < 2:
        raise argparse.ArgumentTypeError(f"give two or more columns such as 2,3, not {value!r}")
    return whole_numbers(names) or names


def _parse_fixed(value: str) -> tuple[str, int]:
    found = re.fullmatch(r"(.+)=\s*([0-9]{1,9})\s*", value, re.S)
    if not found:
        raise argparse.ArgumentTypeError(
            f"give a vertex and a color, as in Algebra=0, not {value!r}"
        )
    return found[1], int(found[2])


def _parser() -> _Parser:
    parser = _Parser(prog="pswarm", description="Color graphs with a particle swarm.")
    parser.add_argument("--version", action="version", version=f"pswarm {__version__}")
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "color",
        help="color the graph in a file",
        description="Color the graph in FILE with as few colors as can be found in the time.",
        epilog="Exit status: 0 colored, 1 no K-coloring found, 2 bad input.",
    )
    add = command.add_argument
    add("file", metavar="FILE", help="the graph")
    add("--colors", type=int, metavar="K", help="stop at a coloring with K colors")
    add("--time-limit", type=float, default=10, metavar="S", help="seconds (default: 10)")
    add("--seed", type=int, metavar="N", help="seed of the search (default: a fresh one)")
    add(
        "--fixed",
        type=_parse_fixed,
        action="append",
        default=[],
        metavar="VERTEX=COLOR",
        help="give a vertex its color, from 0; may be repeated",
    )
    add("--output", metavar="out.csv", help="write each vertex and its color (csv or xlsx)")
    add("--plot", metavar="out.png", help="draw the coloring (png, svg or pdf)")
    add = command.add_argument_group("for a file that is ambiguous").add_argument
    add("--format", type=str.lower, choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--encoding", metavar="NAME", help="a legacy code page, such as cp1252")
    add("--delimiter", type=_parse_delimiter, metavar="C", help="a character, tab or space")
    add(
        "--header",
        type=_parse_header,
        metavar="yes|no|A,B",
        help="has a header, or column titles",
    )
    add(
        "--columns",
        type=_parse_columns,
        metavar="I,J",
        help="endpoint columns, or student and exams",
    )
    add("--sheet", metavar="NAME", help="a sheet of an .xlsx workbook")
    add("--skiprows", type=int, default=0, metavar="N", help="ignore the first N lines")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on `argv`, by default the process's own, and return the exit status."""
    try:
        return _run(_parser().parse_args(argv))
    except KeyboardInterrupt:
        _print_to_stderr("interrupted")
        return 130
    except MemoryError:
        _print_to_stderr("error: there is not enough memory for this graph")
    except OSError as error:
        reason = f"{error.filename}: {error.strerror}" if error.filename else error
        _print_to_stderr(f"error: {reason}")
    except ValueError as error:
        _print_to_stderr(f"error: {error}")
    return 2


def _print_to_stderr(message: str) -> None:
    print(f"pswarm: {_escape_unprintable(message)}", file=sys.stderr)


def _escape_unprintable(message: str) -> str:
    """Keep a message on one line, whatever characters a file's name or content holds."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)


def _run(args: argparse.Namespace) -> int:
    _check_arguments(args)
    flags = args.format, args.encoding, args.delimiter, args.header, args.columns, args.sheet
    read_options = options.checked(*flags, args.skiprows)
    reading = read(args.file, replace(read_options, as_flags=True))
    graph = reading.graph
    if args.output:
        output.check_fits(graph, args.output)
    if args.plot and len(graph) > _MAX_PLOTTED:
        raise ValueError(f"--plot draws at most {_MAX_PLOTTED:,} vertices, not {len(graph):,}")
    fixed = precoloring.checked(graph, _resolve_fixed(graph, args.fixed), args.colors)
    summary = f"read as {reading.parts.how}"
    if reading.parts.is_table and len(graph) > 0:
        summary += "; vertices such as " + ", ".join(f"{v!r:.30}" for v in islice(graph, 3))
    _print_to_stderr(summary)
    for warning in reading.warnings:
        _print_to_stderr(f"warning: {args.file}: {warning}")
    result = color(graph, args.colors, args.time_limit, args.seed, fixed=fixed)
    _report(reading, result, args.colors)
    if not result.solved:
        return 1
    if args.output:
        output.write_table(result, args.output)
    if args.plot:
        output.write_plot(graph, result, args.plot)
    return 0


def _report(reading: ReadResult, result: Result, colors: int | None) -> None:
    """Print the report, which scripts parse. Warnings are repeated next to the result."""
    graph = reading.graph
    bound = result.lower_bound or 0
    print(f"vertices: {len(graph)}\nedges: {graph.number_of_edges()}\nseed: {result.seed}")
    if result.solved:
        print(f"colors: {result.colors_used}")
    print(f"lower bound: {bound}")
    doubts = [*reading.notes, *reading.doubts]
    for doubt in doubts:
        encoding = sys.stdout.encoding or "utf-8"
        line = f"warning: {_escape_unprintable(doubt)}"
        print(line.encode(encoding, "backslashreplace").decode(encoding))
    is_trusted = not (doubts and reading.parts.is_table)
    caveat = _TABLE_CAVEAT if not is_trusted else _CAVEAT if doubts else ""
    if result.solved:
        verdict = "proved" if is_trusted and result.colors_used == bound else "not proved"
        print(f"optimal: {verdict}{caveat}", flush=True)
    else:
        verdict = (
            "none exists" if is_trusted and bound > (colors or 0) else "one may still exist"
        )
        print(f"no {colors}-coloring found: {verdict}{caveat}")


def _resolve_fixed(graph: nx.Graph, fixed: list[tuple[str, int]]) -> dict[Hashable, int]:
    """Map the names given to --fixed to vertices, as the file spells them or as printed."""
    by_name = {str(vertex): vertex for vertex in graph} if fixed else {}
    colors: dict[Hashable, int] = {}
    for name, wanted in fixed:
        name = unicodedata.normalize("NFC", name.strip())
        vertex = by_name.get(name, by_name.get(name.lstrip("0") or "0"))
        if vertex is None or (str(vertex) != name and not isinstance(vertex, int)):
            like = difflib.get_close_matches(name, list(by_name)[:10_000], 1)
            hint = f". Did you mean {like[0]!r}?" if like else ""
            raise ValueError(
                f"--fixed names {name!r}, which is not a vertex of the graph{hint}"
            )
        if colors.setdefault(vertex, wanted) != wanted:
            raise ValueError(
                f"--fixed gives {name!r} two colors, {colors[vertex]} and {wanted}"
            )
    return colors


def _check_arguments(args: argparse.Namespace) -> None:
    """Raise now any error that would otherwise come only after the search."""
    if args.colors is not None:
        checks.integer("--colors", args.colors, 1, checks.MAX_COLORS)
    if args.seed is not None:
        checks.integer("--seed", args.seed, 0, 2**128)
    checks.integer("--skiprows", args.skiprows, 0, 10**9)
    checks.number("--time-limit", args.time_limit)
    if args.plot is not None:
        if Path(args.plot).suffix.lower() not in (".png", ".svg", ".pdf"):
            raise ValueError(f"--plot must end in .png, .svg or .pdf, not {args.plot!r}")
        try:
            import matplotlib  # noqa: F401
        except ImportError:
            raise ValueError("--plot needs matplotlib: pip install matplotlib") from None
    taken = {"the input": args.file}
    for flag, path in ("--output", args.output), ("--plot", args.plot):
        if path is None:
            continue
        for role, other in taken.items():
            linked = all(map(os.path.exists, (path, other))) and os.path.samefile(path, other)
            if linked or os.path.realpath(path) == os.path.realpath(other):
                raise ValueError(f"{flag} {path} would overwrite {role}")
        taken[f"the {flag} file"] = path
        existed = os.path.exists(path)
        try:
            if not Path(path).is_fifo():  # opening and closing a pipe would end it
                open(path, "a").close()
        except OSError as error:
            raise ValueError(f"{flag} {path} cannot be written: {error.strerror}") from None
        if not existed:
            os.remove(os.path.realpath(path))
