"""Detect a file's format and encoding, and call the reader for that format."""

import re
from pathlib import Path

from .._utils.text import decode
from . import preamble
from .formats import dimacs, gal, gml, graph6, graphml, json_graph, matrix_market, metis, pace
from .formats.timetabling import check_toronto, read_itc2007, read_toronto
from .options import AmbiguousFormatError, Options
from .parsed import ParsedGraph, SizeLimitError
from .tables.detection import read_table
from .tables.workbook import sheet_as_text

_SUFFIXES = {"col": "dimacs", "clq": "dimacs", "g6": "graph6", "mm": "mtx"}
_SIGNATURES = {
    "mtx": r"\A\s*%+MatrixMarket",
    "graphml": r"\A\s*(<[^\0]*)?<graphml\b",
    "dimacs": r'^[ "]*p[ \t,;]+(edges?|col|band)[ \t,;]+\d+[ \t,;]+\d'
    r"|^p +\d+ +\d+ *\n([cn].*\n|\n)*e +\d",
    "pace": r'^[ "]*p[ \t,;]+(tw|td|tww|cep|ds|vc)[ \t,;]+\d+[ \t,;]+\d',
    "gml": r"^ *graph\s*\[",
    "graph6": r"\A>>graph6<<",
    "json": r'\A\s*(\[\s*)?\{\s*"[^"\n]*"\s*:',
    "itc2007": r'\A[\s"]*\[Exams *:',
    "Pajek": r"\A(\s*(%|\*network).*\n)*\s*\*vertices",
    "DOT": r"^\s?(strict +)?(di)?graph\b[^{\n]*\s*\{",
    "GEXF": r"\A\s*(<[^\0]*)?<gexf\b",
    "other": r"\A\s*<[?!]",
}
_NETWORKX_READERS = {"Pajek": "read_pajek", "DOT": "nx_pydot.read_dot", "GEXF": "read_gexf"}
_READERS = {
    "dimacs": dimacs.read_text,
    "pace": pace.read,
    "metis": metis.read,
    "gal": gal.read,
    "stu": read_toronto,
    "itc2007": read_itc2007,
    "json": json_graph.read,
    "graphml": graphml.read,
    "gml": gml.read,
    "mtx": matrix_market.read,
    "graph6": graph6.read,
}
_CODE_PAGES = "cp1252", "cp1251", "cp932"
# In these formats, non-ASCII bytes are in comments or ignored attributes, or are Latin-1.
_ASCII_FORMATS = "dimacs", "pace", "metis", "mtx", "gml", "graphml"


def parse(data: bytes, name: str, options: Options, notes: list[str]) -> ParsedGraph:
    """Parse the contents of a file, appending warnings about single lines to `notes`."""
    suffix = re.sub(r"\.(gz|bz2|xz)$", "", Path(name).name.lower()).rpartition(".")[2]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an .xls or encrypted workbook. Save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        sheet, text, suffix = sheet_as_text(data, options.sheet)
        parsed = _parse_text(text.encode(), name, suffix, options, notes)
        return parsed._replace(how=f"{parsed.how}, on the sheet {sheet!r}")
    if options.sheet is not None:
        raise ValueError(f"it is not a workbook, so it has no sheet {options.sheet!r}")
    may_be_dimacs = options.format in (None, "dimacs") and not options.skiprows
    if may_be_dimacs and re.match(rb"\d+\r?\n(c|p edge|p col)", data):
        if suffix == "b" or re.search(rb"\np (edge|col) +\d+ +\d+", data):
            return dimacs.read_binary(data, notes)
    return _parse_text(data, name, suffix, options, notes)


def _parse_text(
    data: bytes, name: str, suffix: str, options: Options, notes: list[str]
) -> ParsedGraph:
    head = re.sub("\r\n?", "\n", data[:100_000].replace(b"\0", b"").decode("ascii", "ignore"))
    head = preamble.skip(head, options.skiprows)
    matches = (kind for kind in _SIGNATURES if re.search(_SIGNATURES[kind], head, re.I | re.M))
    by_suffix = "graph6" if graph6.matches(data) else _SUFFIXES.get(suffix, suffix)
    kind = options.format or next(matches, by_suffix)
    if kind == "gr" and re.search(r"(?mi)^ *p\s+[a-z]+\s+\d+\s+\d", head):
        kind = "pace"
    if kind in _NETWORKX_READERS:
        call = f"pswarm.color(nx.Graph(nx.{_NETWORKX_READERS[kind]}(path)))"
        first = "Install pydot, and call" if kind == "DOT" else "Call"
        raise ValueError(f"this is {kind}, which only NetworkX reads. {first} {call}")
    if kind == "other":
        raise ValueError(f"line 1: {head.strip()[:30]!r} is XML or HTML, but not GraphML")
    encoding = options.encoding
    if not encoding and (declared := re.match(r"<\?xml[^>]*encoding=.([\w-]+)", head)):
        encoding = None if declared[1].lower().startswith("utf") else declared[1]
    encoding_error = None
    try:
        text = decode(data, name, encoding, controls=kind in ("gml", "graphml"))[0]
    except UnicodeError as error:
        choices = ({"encoding": code_page} for code_page in _CODE_PAGES)
        encoding_error = AmbiguousFormatError(f"{error}, or specify its encoding", *choices)
        if kind not in _ASCII_FORMATS or b"\0" in data:
            raise encoding_error from None
        text = data.decode("latin-1")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if not text or text.isspace():
        raise ValueError("the file is empty")
    top_lines = text[:100_000].split("\n", 1000)[:1000]
    text = preamble.skip(text, options.skiprows)
    if text.isspace() or not text:
        raise ValueError(f"nothing is left after skipping {options.skiprows:,} lines")
    if options.format is None and (kind == "json" or kind not in _READERS):
        kind = "json" if json_graph.matches(text, kind == "json") else "table"
    if kind not in _READERS:
        has_no_options = not (options.format or options.delimiter or options.columns)
        if has_no_options and options.header is None and suffix != "adjlist":
            if parsed := gal.guess(text) or metis.guess(text, suffix, notes):
                return parsed
        return _parse_table(text, suffix, options, notes, top_lines)
    if kind == "stu" and options.format is None:
        check_toronto(text)
    parsed = _READERS[kind](text, notes)
    if encoding_error and not all(str(v).isascii() for v in parsed.vertices):
        if kind == "graphml":
            raise encoding_error
        notes.append("vertex names are read as Latin-1, the default encoding of GML")
    return parsed


def _parse_table(
    text: str, suffix: str, options: Options, notes: list[str], top_lines: list[str]
) -> ParsedGraph:
    """Read a table. Errors carry `top_lines`, since a preamble can cause any of them."""
    try:
        return read_table(text, suffix, options, notes)._replace(top_lines=top_lines)
    except SizeLimitError:
        raise
    except ValueError as error:
        choices = error.choices if isinstance(error, AmbiguousFormatError) else ()
        raise AmbiguousFormatError(str(error), *choices, top_lines=top_lines) from None
