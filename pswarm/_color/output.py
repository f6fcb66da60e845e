"""The files that the command writes."""

import csv
from pathlib import Path

import networkx as nx

from .._utils.text import as_cell
from ..result import Result

_MAX_SHEET_ROWS = 1_048_576


def check_fits(graph: nx.Graph, path: str) -> None:
    suffix = Path(path).suffix.lower()
    if suffix in (".xls", ".xlsm", ".xlsb", ".ods", ".numbers"):
        raise ValueError(f"--output writes CSV or .xlsx, not {suffix}")
    if suffix == ".xlsx" and len(graph) >= _MAX_SHEET_ROWS:
        raise ValueError(f"--output: a sheet has {_MAX_SHEET_ROWS:,} rows, too few. Write CSV")


def write_table(result: Result, path: str) -> None:
    if Path(path).suffix.lower() == ".xlsx":
        return _write_workbook(result, path)
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write("vertex,color\n")
        # Quotes keep a name in one cell where a spreadsheet splits at semicolons too.
        table = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        table.writerows(
            (as_cell(v) if isinstance(v, str) else v, c) for v, c in result.coloring.items()
        )


def _write_workbook(result: Result, path: str) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("colors")
    sheet.append(["vertex", "color"])
    for vertex, color in result.coloring.items():
        name = str(vertex).encode(errors="backslashreplace").decode()
        cell = WriteOnlyCell(
            sheet, ILLEGAL_CHARACTERS_RE.sub(lambda c: ascii(c[0])[1:-1], name)
        )
        cell.data_type = "s"  # text, even if it looks like a formula
        sheet.append([cell, color])
    book.save(path)


def write_plot(graph: nx.Graph, result: Result, path: str) -> None:
    from matplotlib.figure import Figure  # needs no display, unlike pyplot

    from ..plots import draw_coloring

    figure = Figure(figsize=(8, 8))
    draw_coloring(graph, result.coloring, ax=figure.subplots())
    figure.savefig(path, dpi=150, bbox_inches="tight")
