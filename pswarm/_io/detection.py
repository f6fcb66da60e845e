"""From a file's bytes to the reader for its format."""

import re
from pathlib import Path

from .._utils.text import decode
from . import preamble
from .formats import dimacs, gal, gml, graph6, graphml, json_graph, matrix_market, metis, pace
from .formats.timetabling import check_toronto, read_itc2007, read_toronto
from .options import FORMATS, AmbiguousFormatError, Options
from .parsed import ParsedGraph, SizeLimitError
from .tables.detection import read_table
from .tables.workbook import sheet_as_text

_SUFFIXES = {"col": "dimacs", "clq": "dimacs", "g6": "graph6", "mm": "mtx"}
_SIGNS = {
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
_NETWORKX = {"Pajek": "read_pajek", "DOT": "nx_pydot.read_dot", "GEXF": "read_gexf"}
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
# Other bytes in these are in comments, or in attributes that we discard, or else Latin-1.
_MOSTLY_ASCII = "dimacs", "pace", "metis", "mtx", "gml", "graphml"


def parse(data: bytes, name: str, options: Options, notes: list[str]) -> ParsedGraph:
    suffix = re.sub(r"\.(gz|bz2|xz)$", "", Path(name).name.lower()).rpartition(".")[2]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or a locked workbook. Save it as .xlsx or as CSV")
    if data.startswith(b"PK\x03\x04"):
        sheet, text, suffix = sheet_as_text(data, options.sheet)
        parts = _parse_text(text.encode(), name, suffix, options, notes)
        return parts._replace(how=f"{parts.how}, on the sheet {sheet!r}")
    if options.sheet is not None:
        raise ValueError(f"it is not a workbook, so it has no sheet {options.sheet!r}")
    if (
        options.format in (None, "dimacs")
        and not options.skiprows
        and re.match(rb"\d+\r?\n(c|p edge|p col)", data)
    ):
        if suffix == "b" or re.search(rb"\np (edge|col) +\d+ +\d+", data):
            return dimacs.read_binary(data, notes)
    return _parse_text(data, name, suffix, options, notes)


def _parse_text(
    data: bytes, name: str, suffix: str, options: Options, notes: list[str]
) -> ParsedGraph:
    head = re.sub("\r\n?", "\n", data[:100_000].replace(b"\0", b"").decode("ascii", "ignore"))
    head = preamble.skip(head, options.skiprows)
    signs = (kind for kind, sign in _SIGNS.items() if re.search(sign, head, re.I | re.M))
    by_suffix = "graph6" if graph6.fits(data) else _SUFFIXES.get(suffix, suffix)
    kind = options.format or next(signs, by_suffix)
    if kind == "gr" and re.search(r"(?mi)^ *p\s+[a-z]+\s+\d+\s+\d", head):
        kind = "pace"
    if kind in _NETWORKX:
        call = f"pswarm.color(nx.Graph(nx.{_NETWORKX[kind]}(path)))"
        first = "Install pydot, and call" if kind == "DOT" else "Call"
        raise ValueError(f"this is {kind}, which only NetworkX reads. {first} {call}")
    if kind == "other":
        raise ValueError(f"line 1: {head.strip()[:30]!r} starts none of: {', '.join(FORMATS)}")
    encoding = options.encoding
    if not encoding and (declared := re.match(r"<\?xml[^>]*encoding=.([\w-]+)", head)):
        encoding = None if declared[1].lower().startswith("utf") else declared[1]
    doubt = None
    try:
        text = decode(data, name, encoding, controls=kind in ("gml", "graphml"))[0]
    except UnicodeError as error:
        doubt = AmbiguousFormatError(
            f"{error}, or name its code page", *({"encoding": c} for c in _CODE_PAGES)
        )
        if kind not in _MOSTLY_ASCII or b"\0" in data:
            raise doubt from None
        text = data.decode("latin-1")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if not text or text.isspace():
        raise ValueError("the file is empty")
    top = text[:100_000].split("\n", 1000)[:1000]
    text = preamble.skip(text, options.skiprows)
    if text.isspace() or not text:
        raise ValueError(f"nothing is left after skipping {options.skiprows:,} lines")
    if options.format is None and (kind == "json" or kind not in _READERS):
        kind = "json" if json_graph.claims(text, kind == "json") else "table"
    if kind not in _READERS:
        is_open = not (options.format or options.delimiter or options.columns)
        if is_open and options.header is None and suffix != "adjlist":
            if parts := gal.guess(text) or metis.guess(text, suffix, notes):
                return parts
        return _table(text, suffix, options, notes, top)
    if kind == "stu" and options.format is None:
        check_toronto(text)
    parts = _READERS[kind](text, notes)
    if (
        doubt
        and kind in ("gml", "graphml")
        and not all(str(v).isascii() for v in parts.vertices)
    ):
        if kind == "graphml":
            raise doubt
        notes.append("its names are read as Latin-1, the code page of GML")
    return parts


def _table(
    text: str, suffix: str, options: Options, notes: list[str], top: list[str]
) -> ParsedGraph:
    """Whatever goes wrong with a table, the cause may be a preamble in its `top` lines."""
    try:
        return read_table(text, suffix, options, notes)._replace(top=top)
    except SizeLimitError:
        raise
    except ValueError as error:
        doubt = (
            error
            if isinstance(error, AmbiguousFormatError)
            else AmbiguousFormatError(str(error))
        )
        doubt.top = top
        raise doubt from None
