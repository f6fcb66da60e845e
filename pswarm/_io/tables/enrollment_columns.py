"""Infer the student and exam columns of an enrollment table from its cell values."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from . import column_names
from .cell_lists import has_separator, has_varying_order, split_names
from .cells import MAX_COMPARED_COLUMNS, Table, has_text, is_boolean, is_missing
from .endpoint_columns import default_columns


class Layout(NamedTuple):
    """The columns that hold the student and the exams."""

    student: int | None  # None if each row is a student
    exams: list[int]
    is_certain: bool = True  # whether these are certainly all the exam columns, and no others

    @property
    def columns(self) -> list[int]:
        return self.exams if self.student is None else [self.student, *self.exams]


def infer_layouts(table: Table) -> list[Layout]:
    """Every layout that is consistent with the cell values."""
    grids = list(_grid_layouts(table))
    has_unique_rows = _id_column(table, ()) is not None
    if grids and len(grids[0].exams) > 2:
        is_mostly_boolean = len(grids[0].exams) > 0.7 * table.width
        if has_unique_rows or is_mostly_boolean or not _pair_layouts(table):
            return grids
    if table.width < 3:
        return []
    groups = list(_multi_column_layouts(table))
    others = grids + groups + _list_cell_layouts(table)
    pairs = [pair for pair in _pair_layouts(table) if not _is_within_group(table, pair, groups)]
    for pair in pairs:
        if (pair.student, *pair.exams) == default_columns(table):
            return [pair._replace(is_certain=len(pairs + others) == 1)]
    is_confirmed = table.header and has_unique_rows and any(x.is_certain for x in groups)
    return others if is_confirmed else others + pairs


def fallback_layout(table: Table) -> Layout:
    """Assume a student followed by all their exams, or else a student and one exam."""
    everything = list(range(table.width))
    if table.width == 1:
        return Layout(None, everything)
    if table.width > 2 and holds_exams(table, 0, everything[1:]):
        return Layout(None, everything, is_certain=False)
    if table.width > 2 and table.is_unique(0):
        return Layout(0, everything[1:], is_certain=table.has_list_syntax or table.is_ragged)
    student, exam = default_columns(table)
    is_swapped = column_names.student_column(table.titles) == exam
    if is_swapped or column_names.exam_columns(table.titles) == [student]:
        student, exam = exam, student
    return Layout(student, [exam], is_certain=table.width < 3)


def holds_exams(table: Table, k: int, exams: list[int]) -> bool:
    """Whether column k holds exams too. A student id may equal an exam number by chance."""
    names = _distinct_names(table, k)
    shared = names & table.values_in(exams)
    if has_text(shared):
        return True
    return bool(shared) and not table.is_unique(k)


def students_overlap_exams(table: Table, layout: Layout) -> bool:
    """Whether some student has the name of an exam, which suggests adjacency lists."""
    return not table.values_in(layout.exams).isdisjoint(table.value_counts[layout.student or 0])


def _distinct_names(table: Table, k: int) -> set[str]:
    return {cell.removesuffix(".0") for cell in table.value_counts[k] if not is_missing(cell)}


def _id_column(table: Table, exams: Iterable[int]) -> int | None:
    others = sorted(set(range(table.width)).difference(exams))
    return next(filter(table.is_unique, others), None)


def _grid_layouts(table: Table) -> Iterator[Layout]:
    """Layouts with one yes/no column per exam, all in the same notation."""
    styles = {}
    for k, values in enumerate(table.value_counts):
        flags = [x for x in values if x.lower() != "nan"]
        if flags and all(map(is_boolean, values)):
            styles[k] = flags[0][0].isdecimal(), flags[0].lower() in ("true", "false")
    if len(styles) < 2:
        return
    [(style, _)] = Counter(styles.values()).most_common(1)
    exams = [k for k in styles if styles[k] == style]
    flags_used = table.values_in(exams)
    if any(table.value_counts[k].total() < len(table.rows) for k in exams):  # blank means no
        empty = [k for k in range(len(table.header)) if not table.value_counts[k]]
        exams = sorted(exams + empty)
    others = [k for k in range(table.width) if k not in exams and not table.is_unique(k)]
    has_strays = any(flags_used.intersection(table.value_counts[k]) - {"1"} for k in others)
    is_contiguous = exams[-1] - exams[0] == len(exams) - 1
    if len(exams) > 1:
        yield Layout(_id_column(table, exams), exams, is_contiguous and not has_strays)


def _multi_column_layouts(table: Table) -> Iterator[Layout]:
    """Layouts whose exam columns share names, or are numbered, like Fach 1 and Fach 2."""
    columns = list(range(table.width))
    if not holds_exams(table, 0, columns[1:]):
        columns.pop(0)
    links = nx.Graph()
    first_seen: dict[str, int] = {}
    for k in columns:
        if not all(map(is_boolean, table.value_counts[k])):
            owners = {
                first_seen.setdefault(name, k)
                for name in _distinct_names(table, k) - {"0", "NA"}
            }
            links.add_edges_from((owner, k) for owner in owners - {k})
    series = column_names.numbered_series(table.titles)
    for group in series:
        nx.add_path(links, group)
    groups = sorted(map(sorted, nx.connected_components(links)))
    if table.header:
        for group in groups:
            yield Layout(_id_column(table, group), group, group in series or group == columns)
    elif groups and (columns[0] == 0 or table.is_unique(0)):
        first, last = groups[0][0], groups[-1][-1]
        outside = [k for k in columns if not first <= k <= last]
        is_full = [table.value_counts[k].total() == len(table.rows) for k in outside]
        is_certain = table.has_list_syntax or (len(groups) == 1 and not any(is_full))
        yield Layout(0 if columns[0] else None, columns, is_certain)


def _list_cell_layouts(table: Table) -> list[Layout]:
    """Layouts with a list of exams in one cell. Unambiguous separators take priority."""
    columns = range(min(table.width, MAX_COMPARED_COLUMNS))
    found = [k for k in columns if has_varying_order(split_names(list(table.value_counts[k])))]
    found = [k for k in found if has_separator(table.value_counts[k])] or found
    layouts = [Layout(_id_column(table, [k]), [k]) for k in found]
    return [layout for layout in layouts if layout.student is not None]


def _pair_layouts(table: Table) -> list[Layout]:
    """Layouts with one row per enrollment: both columns repeat, but pairs rarely do."""
    if table.has_list_syntax or (table.is_ragged and not table.header):
        return []
    columns: list[int] = []
    for k in range(min(table.width, MAX_COMPARED_COLUMNS)):
        values = table.value_counts[k]
        is_repeated = len(values) < values.total() and not all(map(is_boolean, values))
        if is_repeated and not any(table.is_one_to_one(j, k) for j in columns):
            columns.append(k)
    counts = {
        pair: len(set(zip(*map(table.column, pair)))) for pair in combinations(columns, 2)
    }
    enough = max(0.8 * len(table.rows), 0.95 * max(counts.values(), default=0))
    return [Layout(student, [exam]) for (student, exam), n in counts.items() if n >= enough]


def _is_within_group(table: Table, pair: Layout, groups: list[Layout]) -> bool:
    """Whether both columns of the pair belong to one group of exam columns."""
    is_in_a_group = any(set(pair.columns) <= set(group.exams) for group in groups)
    has_words = has_text(table.value_counts[pair.exams[0]])
    return is_in_a_group and (has_words or table.is_unique(0) and not table.header)
