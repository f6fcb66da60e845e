"""Which columns of enrollments hold the student and the exams, by the cells alone."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from . import column_names
from .cell_lists import are_mixed, are_separated, names_in
from .cells import NUMBER, WIDEST, Table, is_mark, is_missing
from .endpoint_columns import usual_columns


class Layout(NamedTuple):
    student: int | None  # None if each row is a student
    exams: list[int]
    is_sure: bool = True  # that no other column holds exams, and that these all do


def by_cells(table: Table) -> list[Layout]:
    """Each layout that the cells bear out."""
    grids = list(_grid(table))
    has_a_row_each = _id_column(table, ()) is not None
    if grids and len(grids[0].exams) > 2:
        is_mostly_marks = len(grids[0].exams) > 0.7 * table.width
        if has_a_row_each or is_mostly_marks or not _pairs(table):
            return grids
    if table.width < 3:
        return []
    groups = list(_groups(table))
    others = grids + groups + _lists(table)
    pairs = [pair for pair in _pairs(table) if not _are_alike(table, pair, groups)]
    for pair in pairs:
        if (pair.student, *pair.exams) == usual_columns(table):
            return [pair._replace(is_sure=len(pairs + others) == 1)]
    is_confirmed = table.header and has_a_row_each and any(group.is_sure for group in groups)
    return others if is_confirmed else others + pairs


def last_resort(table: Table) -> Layout:
    """A student and then all their exams, or else a student and one exam."""
    everything = list(range(table.width))
    if table.width == 1:
        return Layout(None, everything)
    if table.width > 2 and holds_exams(table, 0, everything[1:]):
        return Layout(None, everything, is_sure=False)
    if table.width > 2 and table.is_unique(0):
        return Layout(0, everything[1:], is_sure=table.is_punctuated or table.is_ragged)
    student, exam = usual_columns(table)
    is_titled_back_to_front = column_names.student_column(table.titles) == exam
    if is_titled_back_to_front or column_names.exam_columns(table.titles) == [student]:
        student, exam = exam, student
    return Layout(student, [exam], is_sure=table.width < 3)


def holds_exams(table: Table, k: int, exams: list[int]) -> bool:
    """Whether column k is like those. Students may share numbers with exams, but not words."""
    names = _names(table, k)
    shared = names & set().union(*(table.tallies[j] for j in exams))
    if not all(map(NUMBER.fullmatch, shared)):
        return True
    return bool(shared) and not table.is_unique(k)


def shares_names(table: Table, layout: Layout) -> bool:
    """Whether some student is named like an exam, as the vertices in lists of neighbors are."""
    students = table.tallies[layout.student or 0].keys()
    return any(not students.isdisjoint(table.tallies[k]) for k in layout.exams)


def _names(table: Table, k: int) -> set[str]:
    return {cell.removesuffix(".0") for cell in table.tallies[k] if not is_missing(cell)}


def _id_column(table: Table, exams: Iterable[int]) -> int | None:
    others = sorted(set(range(table.width)).difference(exams))
    return next(filter(table.is_unique, others), None)


def _grid(table: Table) -> Iterator[Layout]:
    """Columns of marks, all written one way: as numbers, as True and False, or otherwise."""
    styles = {}
    for k, tally in enumerate(table.tallies):
        if all(map(is_mark, tally)) and (marks := [x for x in tally if x.lower() != "nan"]):
            styles[k] = marks[0][0].isdecimal(), marks[0].lower() in ("true", "false")
    if len(styles) < 2:
        return
    [(style, _)] = Counter(styles.values()).most_common(1)
    exams = [k for k in styles if styles[k] == style]
    marks_used = set().union(*(table.tallies[k] for k in exams))
    if any(table.tallies[k].total() < len(table.rows) for k in exams):  # blank means no
        exams = sorted(exams + [k for k in range(len(table.header)) if not table.tallies[k]])
    others = [k for k in range(table.width) if k not in exams and not table.is_unique(k)]
    has_strays = any(marks_used.intersection(table.tallies[k]) - {"1"} for k in others)
    is_unbroken = exams[-1] - exams[0] == len(exams) - 1
    if len(exams) > 1:
        yield Layout(_id_column(table, exams), exams, is_unbroken and not has_strays)


def _groups(table: Table) -> Iterator[Layout]:
    """Columns that have names in common, or titles in a series such as Fach 1, Fach 2."""
    columns = list(range(table.width))
    if not holds_exams(table, 0, columns[1:]):
        columns.pop(0)
    links = nx.Graph()
    first_seen: dict[str, int] = {}
    for k in columns:
        if not all(map(is_mark, table.tallies[k])):
            owners = {first_seen.setdefault(name, k) for name in _names(table, k) - {"0", "NA"}}
            links.add_edges_from((owner, k) for owner in owners - {k})
    series = column_names.series(table.titles)
    for group in series:
        nx.add_path(links, group)
    groups = sorted(map(sorted, nx.connected_components(links)))
    if table.header:
        for group in groups:
            yield Layout(_id_column(table, group), group, group in series or group == columns)
    elif groups and (columns[0] == 0 or table.is_unique(0)):
        first, last = groups[0][0], groups[-1][-1]
        outside = [k for k in columns if not first <= k <= last]
        is_full = [table.tallies[k].total() == len(table.rows) for k in outside]
        is_sure = table.is_punctuated or (len(groups) == 1 and not any(is_full))
        yield Layout(0 if columns[0] else None, columns, is_sure)


def _lists(table: Table) -> list[Layout]:
    """Columns with several names in a cell. Those with a plain separator outrank the rest."""
    columns = range(min(table.width, WIDEST))
    found = [k for k in columns if are_mixed(names_in(list(table.tallies[k])))]
    found = [k for k in found if are_separated(table.tallies[k])] or found
    layouts = [Layout(_id_column(table, [k]), [k]) for k in found]
    return [layout for layout in layouts if layout.student is not None]


def _pairs(table: Table) -> list[Layout]:
    """A student and an exam: each comes in several rows, but hardly ever the two together."""
    if table.is_punctuated or (table.is_ragged and not table.header):
        return []
    columns: list[int] = []
    for k in range(min(table.width, WIDEST)):
        tally = table.tallies[k]
        is_repeated = len(tally) < tally.total() and not all(map(is_mark, tally))
        if is_repeated and not any(table.are_twins(j, k) for j in columns):
            columns.append(k)
    counts = {
        pair: len(set(zip(*map(table.column, pair)))) for pair in combinations(columns, 2)
    }
    enough = max(0.8 * len(table.rows), 0.95 * max(counts.values(), default=0))
    return [Layout(student, [exam]) for (student, exam), n in counts.items() if n >= enough]


def _are_alike(table: Table, pair: Layout, groups: list[Layout]) -> bool:
    """Whether both columns are in one group, and hold words, which are not alike by chance."""
    is_in_a_group = any({pair.student, *pair.exams} <= set(group.exams) for group in groups)
    has_words = not all(map(NUMBER.fullmatch, table.tallies[pair.exams[0]]))
    return is_in_a_group and (has_words or table.is_unique(0) and not table.header)
