"""Enrollment tables. The vertices are exams, and two are adjacent if they share a student."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import chain, combinations, compress
from typing import TypeVar

from .. import validation
from ..options import AmbiguityNote, AmbiguousFormatError, Choice, Options
from ..parsed import ParsedGraph, check_size, from_names, plural
from . import column_names, enrollment_columns
from .cell_lists import has_separator, split_names
from .cells import (
    NUMBER,
    Table,
    has_text,
    is_boolean,
    is_missing,
    is_truthy,
    matrix_value,
    may_be_missing,
    quote_row,
)
from .enrollment_columns import Layout, students_overlap_exams

_Exam = TypeVar("_Exam")
_NULL_MARKERS = {"nan", "<na>", "#n/a"}  # written by software for an empty cell


def conflict_edges(students: Iterable[Iterable[_Exam]]) -> list[tuple[_Exam, _Exam]]:
    """Every pair of exams that some student takes, given each student's exams."""
    choices = [dict.fromkeys(exams) for exams in students]
    check_size(0, sum(len(exams) * (len(exams) - 1) // 2 for exams in choices))
    return list(dict.fromkeys(chain.from_iterable(combinations(x, 2) for x in choices)))


def describe_enrollments(students: Collection[object], exams: Collection[object]) -> str:
    return f"enrollments: {plural(len(students), 'student')}, {plural(len(exams), 'exam')}"


def guess(table: Table, notes: list[str]) -> ParsedGraph | None:
    """The graph, if the header shows that the table holds enrollments."""
    header = table.titles
    if column_names.endpoints(header) or not table.rows:
        return None
    roster = column_names.roster_column(header)
    is_roster = False
    if roster is not None and len(column_names.exam_columns(header)) == 1:
        is_roster = has_separator(table.column(roster))
    starts_with_student = column_names.student_column(header) == 0 and table.width > 2
    is_grid = starts_with_student and all(map(is_boolean, chain(*table.value_counts[-2:])))
    if column_names.is_enrollment_header(header) or is_roster or is_grid:
        return read(table, Options(), notes)
    return None


def read(table: Table, options: Options, notes: list[str]) -> ParsedGraph:
    """Read the columns given by the options, or else by the header, or else inferred."""
    if given := table.given_columns(options):
        first, *rest = given
        are_all_exams = len(rest) > 1 and enrollment_columns.holds_exams(table, first, rest)
        layout = Layout(None, list(given)) if are_all_exams else Layout(first, rest)
        return _build_graph(table, layout, notes)
    titled = _layouts_from_titles(table)
    found = [layout for layout in titled if _can_conflict(table, layout)]
    found = found or enrollment_columns.infer_layouts(table)
    if titled and options.format is None:  # a layout must not contradict the student's title
        found = [x for x in found if x in titled or x.student in (titled[0].student, None)]
    if len(found) > 1:
        problem = f"{table.quoted_first_row} has several columns that could hold the exams"
        raise AmbiguousFormatError(
            problem, *(_enrollment_choice(table, x.columns) for x in found[:6])
        )
    [layout, *_] = found or titled or [enrollment_columns.fallback_layout(table)]
    parsed = _build_graph(table, layout, notes)
    if (titled and not found) or layout in titled:
        _check_unused_columns(table, layout, notes)
        return parsed
    return _validate_inferred(table, layout, parsed)


def _enrollment_choice(table: Table, columns: list[int]) -> Choice:
    """The options that read enrollments from these columns."""
    return {"format": "enrollments"} | table.as_choice(columns)


def _layouts_from_titles(table: Table) -> list[Layout]:
    header = table.titles
    if numbered := column_names.numbered_exam_columns(header):
        return [Layout(None, numbered)]
    student = column_names.student_column(header)
    student = column_names.roster_column(header) if student is None else student
    exams = column_names.exam_columns(header)
    if student is None or not exams:
        return []
    if table.width > len(header) == exams[-1] + 1:  # the exams continue past the header
        return [Layout(student, list(range(exams[-1], table.width)))]
    different = [k for k in exams if k == exams[0] or not table.is_one_to_one(exams[0], k)]
    return [Layout(student, [k]) for k in different]


def _can_conflict(table: Table, layout: Layout) -> bool:
    """Whether some student has two exams. If not, "Course" may mean the degree program."""
    if layout.student is None or column_names.roster_column(table.titles) == layout.student:
        return True
    students, exams = table.column(layout.student), table.column(layout.exams[0])
    is_listed = column_names.lists_exams(table.title(layout.exams[0]))
    has_several_rows = len(set(zip(students, exams))) > len(set(students))
    return is_listed or len(layout.exams) > 1 or has_several_rows


def _check_unused_columns(table: Table, layout: Layout, notes: list[str]) -> None:
    """Warn or raise if the exams may be elsewhere, as in Sub1, Sub2, Sub3 next to "Course"."""
    unused = [k for k in range(table.width) if k not in layout.columns]
    current = table.describe_columns(layout.exams)
    if len(unused) > 1 and not _can_conflict(table, layout):
        problem = f"no student has two exams in {current}"
        raise AmbiguousFormatError(f"{problem}. If the exams are in other columns, name those")

    exams = {x for x in table.values_in(layout.exams) if matrix_value(x) is None}
    for k in unused:
        names_exams = not exams.isdisjoint(table.value_counts[k])
        if names_exams and not table.is_one_to_one(k, layout.exams[0]):
            notes.append(f"{table.describe_columns([k])} is left out, although it names exams")

    for series in column_names.numbered_series(table.titles):
        is_unused = set(series).isdisjoint([*layout.exams, *table.boolean_columns])
        if len(series) > 2 and is_unused and has_text(table.values_in(series)):
            problem = f"the exams could be in {table.describe_columns(series)}, or in {current}"
            student = layout.student or 0
            choices = [_enrollment_choice(table, [student, *x]) for x in (series, layout.exams)]
            raise AmbiguousFormatError(problem, *choices)


def _validate_inferred(table: Table, layout: Layout, parsed: ParsedGraph) -> ParsedGraph:
    """Add a doubt, or mark the result implausible, if an inferred layout lacks evidence."""
    if not layout.is_certain:
        columns = table.describe_columns(layout.exams)
        doubt = f"the exams are taken from {columns}, which is a guess"
        return parsed._replace(doubts=(*parsed.doubts, f"{doubt}. Name the columns to be sure"))
    has_ids = layout.student is not None and not students_overlap_exams(table, layout)
    if layout.student is None or len(layout.exams) > 1:
        # Any rows of names could be lists of exams, so require some evidence of students.
        has_students = bool(table.header) or has_ids or len(table.boolean_columns) > 2
        is_plausible = has_students and len(parsed.vertices) <= 3 * len(table.rows)
        return parsed._replace(is_plausible=parsed.is_plausible and is_plausible)
    students, exams = (table.value_counts[k] for k in layout.columns)
    if len(table.rows) >= 20 and len(exams) > len(students):
        swapped = table.as_choice(layout.columns[::-1])
        doubt = "there are more exams than students: are the columns swapped?"
        return parsed._replace(doubts=(*parsed.doubts, AmbiguityNote(doubt, swapped)))
    return parsed._replace(is_plausible=parsed.is_plausible and has_ids)


def _build_graph(table: Table, layout: Layout, notes: list[str]) -> ParsedGraph:
    is_grid = len(layout.exams) > 1 and all(map(is_boolean, table.values_in(layout.exams)))
    offered = [table.title(k) or str(k) for k in layout.exams] if is_grid else []
    if is_grid:
        by_row = _exams_from_grid(table, layout, offered)
    else:
        by_row = _exams_from_names(table, layout, notes)
    by_student = _group_by_student(table, layout, by_row)
    not_taken = by_student.pop("", [])
    exams = dict.fromkeys(chain(offered, not_taken, *by_student.values()))
    notes += _student_warnings(table, [x for x in by_student if isinstance(x, str)])
    edges = conflict_edges(by_student.values())

    source = table.describe_columns(layout.columns) + table.describe_unused(layout.columns)
    how = f"{describe_enrollments(by_student, exams)}, from {source}"
    parsed = from_names(exams, edges, how)._replace(first_line=table.first_line)
    doubts = _row_doubts(table, layout)
    is_square = len(layout.exams) > 1 and len(exams) == len(table.rows) > 3
    if is_grid and layout.student in column_names.exam_columns(table.titles):
        doubts = ("each row is read as a student, but may be an exam",)
    elif not doubts and is_square and table.is_unique(layout.exams[0]):
        doubts = ("each exam starts exactly one row, as in neighbor lists",)
    return parsed._replace(is_plausible=2 * len(edges) >= len(exams), doubts=doubts)


def _student_warnings(table: Table, students: list[str]) -> list[str]:
    suspects = [*filter(is_missing, students), *filter(column_names.is_total, students[-1:])]
    notes = [f"{table.locate(name)} is read as a student" for name in suspects[:1]]
    return notes + validation.near_duplicates(students, table, "students")


def _exam_cells(table: Table, layout: Layout) -> list[list[str]]:
    wanted = set(layout.exams)
    is_wanted = [k in wanted for k in range(table.width)]
    return [list(compress(row, is_wanted)) for row in table.rows.values()]


def _exams_from_grid(table: Table, layout: Layout, offered: list[str]) -> list[list[str]]:
    in_order = [exam for _, exam in sorted(zip(layout.exams, offered))]
    rows = _exam_cells(table, layout)
    return [list(compress(in_order, map(is_truthy, row))) for row in rows]


def _exams_from_names(table: Table, layout: Layout, notes: list[str]) -> list[list[str]]:
    """The exams that each row names."""
    if len(layout.exams) > 1:
        by_row = _exam_cells(table, layout)
    else:
        cells = table.column(layout.exams[0])
        has_unique_rows = layout.student is None or table.is_unique(layout.student)
        is_listed = has_unique_rows or column_names.lists_exams(table.title(layout.exams[0]))
        is_listed = is_listed and not _is_roster(table, layout)
        by_row = split_names(cells) if is_listed else [[cell] for cell in cells]
    counts = Counter(chain.from_iterable(by_row))
    if len(layout.exams) > 1:
        _check_not_a_grid(table, by_row, counts)
    doubtful = [name for name in counts if name in ("0", "0.0") or may_be_missing(name)]
    are_numbered = all(map(NUMBER.fullmatch, counts.keys() - doubtful))
    dropped = {
        x for x in doubtful if _is_placeholder(x, by_row, are_numbered, table, layout, notes)
    }
    spelling = {name: name for name in counts if name and name not in dropped}
    if len(layout.exams) > 1:  # pandas writes 7 as 7.0 in a column that has gaps
        spelling |= {x: x[:-2] for x in spelling if x.endswith(".0") and x[:-2].isdecimal()}
    if len(spelling) == len(counts) and len(layout.exams) == 1:
        return by_row
    return [[spelling[name] for name in names if name in spelling] for names in by_row]


def _is_placeholder(
    name: str,
    by_row: list[list[str]],
    are_numbered: bool,
    table: Table,
    layout: Layout,
    notes: list[str],
) -> bool:
    """Whether `name` means "no exam". If that is uncertain, a note says how it was read."""
    rows = [names for names in by_row if name in names]
    is_empty = not name or (name.casefold() in _NULL_MARKERS and len(layout.exams) > 1)
    if is_empty or any(names.count(name) > 1 for names in rows):
        return True
    if len(layout.exams) > 1:
        is_padding = not table.is_ragged and all(names[-1] == name for names in rows)
        is_certain = name == "0" and are_numbered and table.is_ragged
    else:
        by_student = _group_by_student(table, layout, by_row).values()
        is_alone = all(set(exams) == {name} for exams in by_student if name in exams)
        is_padding = is_alone and not (name == "0" and are_numbered)
        is_certain = not is_alone and not is_missing(name)
    if is_padding or is_missing(name):
        notes.append(f"{table.locate(name)} is read as no exam. If it is one, rename it")
        return True
    if not is_certain:
        notes.append(
            f"{table.locate(name)} is read as an exam. If it means none, empty the cell"
        )
    return False


def _check_not_a_grid(table: Table, by_row: list[list[str]], counts: Counter[str]) -> None:
    """Reject a yes/no grid with a stray value, which would be read as exam names."""
    flags = sum(n for name, n in counts.items() if is_truthy(name) and is_boolean(name))
    if flags > max(len(by_row), sum(n for name, n in counts.items() if not is_boolean(name))):
        for (line, row), names in zip(table.rows.items(), by_row):
            for name in (name for name in names if not is_boolean(name)):
                raise ValueError(f"{quote_row(line, row)} has {name!r:.30} among yes/no values")


def _is_roster(table: Table, layout: Layout) -> bool:
    """Whether each row is an exam and a list of its students."""
    if layout.student is None or len(layout.exams) > 1:
        return False
    if column_names.roster_column(table.titles) == layout.student:
        return True
    is_swapped = layout.student > layout.exams[0] and table.is_unique(layout.exams[0])
    return is_swapped and not has_separator(table.column(layout.exams[0]))


def _group_by_student(
    table: Table, layout: Layout, by_row: list[list[str]]
) -> dict[object, list[str]]:
    """Each student's exams. Exams that nobody takes are under the key ""."""
    if layout.student is None:
        return dict(enumerate(by_row))
    students = table.column(layout.student)
    by_student: dict[object, list[str]] = {}
    if _is_roster(table, layout):
        for names, exams in zip(split_names(students), by_row):
            for student in names or [""]:
                by_student.setdefault(student, []).extend(exams)
        return by_student
    for line, student, exams in zip(table.rows, students, by_row):
        if exams and not student:
            where = quote_row(line, table.rows[line])
            raise ValueError(f"{where} has an exam but no student. Fill in the cell")
        by_student.setdefault(student, []).extend(exams)
    return by_student


def _row_doubts(table: Table, layout: Layout) -> tuple[str, ...]:
    """Warn about rows that do not fit. Their lengths may vary only if they list exams."""
    ends_in_list = len(layout.exams) > 1 and max(layout.exams) == table.width - 1
    if not ends_in_list:
        return table.uneven_row()
    usual_width = max(len(table.header), 2)
    long_rows = sum(len(row) > usual_width for row in table.rows.values())
    has_plural_title = any(map(column_names.lists_exams, table.header))
    is_list_expected = has_plural_title if table.header else table.is_unique(0)
    if 0 < 2 * long_rows < len(table.rows) and not is_list_expected:
        return table.uneven_row()
    student = column_names.student_column(table.titles)
    if layout.student is None and student is not None:
        for name, row_count in table.value_counts[student].items():
            if row_count > 1:
                doubt = f"{table.locate(name)} has several rows, each read as another student"
                return (AmbiguityNote(doubt, table.as_choice([student, *layout.exams])),)
    return table.count_or_sentinel()
