"""Enrollments. Exams are vertices, and two that share a student are joined."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import chain, combinations, compress
from typing import TypeVar

from .. import validation
from ..options import AmbiguousFormatError, Note, Options
from ..parsed import ParsedGraph, check_size, named, plural
from . import column_names, enrollment_columns
from .cell_lists import are_separated, names_in
from .cells import NUMBER, Table, is_mark, is_missing, is_set, may_be_missing, show
from .enrollment_columns import Layout

_Exam = TypeVar("_Exam")
_WRITTEN_BY_PROGRAMS = {"nan", "<na>", "#n/a"}  # for an empty cell, and never as a name


def clashes(students: Iterable[Iterable[_Exam]]) -> list[tuple[_Exam, _Exam]]:
    choices = [dict.fromkeys(exams) for exams in students]
    check_size(0, sum(len(exams) * (len(exams) - 1) // 2 for exams in choices))
    return list(dict.fromkeys(chain.from_iterable(combinations(x, 2) for x in choices)))


def in_words(students: Collection[object], exams: Collection[object]) -> str:
    return f"enrollments: {plural(len(students), 'student')}, {plural(len(exams), 'exam')}"


def guess(table: Table, notes: list[str]) -> ParsedGraph | None:
    """Only titles tell enrollments from other tables."""
    header = table.titles
    if column_names.ends(header) or not table.rows:
        return None
    roster = column_names.roster_column(header)
    is_roster = roster is not None and len(column_names.exam_columns(header)) == 1
    is_roster = is_roster and are_separated(table.column(roster or 0))
    is_grid = column_names.student_column(header) == 0 and table.width > 2
    is_grid = is_grid and all(map(is_mark, chain(*table.tallies[-2:])))
    if column_names.is_enrollment_header(header) or is_roster or is_grid:
        return read(table, Options(), notes)
    return None


def read(table: Table, options: Options, notes: list[str]) -> ParsedGraph:
    """The columns are those given, or those that the titles name, or else the cells decide."""
    if given := table.given_columns(options):
        first, *rest = given
        are_all_exams = len(rest) > 1 and enrollment_columns.holds_exams(table, first, rest)
        layout = Layout(None, list(given)) if are_all_exams else Layout(first, rest)
        return _parts(table, layout, notes)
    titled = _by_titles(table)
    found = [layout for layout in titled if _can_clash(table, layout)]
    found = found or enrollment_columns.by_cells(table)
    if titled and options.format is None:  # a layout must not contradict the student's title
        found = [x for x in found if x in titled or x.student in (titled[0].student, None)]
    if len(found) > 1:
        columns = [[k for k in (x.student, *x.exams) if k is not None] for x in found[:6]]
        choices = [{"format": "enrollments"} | table.as_choice(each) for each in columns]
        raise AmbiguousFormatError(
            f"{table.top} has several columns that could hold the exams", *choices
        )
    [layout, *_] = found or titled or [enrollment_columns.last_resort(table)]
    parts = _parts(table, layout, notes)
    if titled and not found or layout in titled:
        _check_unused_columns(table, layout, notes)
        return parts
    return _checked(table, layout, parts)


def _by_titles(table: Table) -> list[Layout]:
    header = table.titles
    if numbered := column_names.numbered_exam_columns(header):
        return [Layout(None, numbered)]
    student = column_names.student_column(header)
    student = column_names.roster_column(header) if student is None else student
    exams = column_names.exam_columns(header)
    if student is None or not exams:
        return []
    if table.width > len(header) == exams[-1] + 1:  # they run on past the header
        return [Layout(student, list(range(exams[-1], table.width)))]
    different = [k for k in exams if k == exams[0] or not table.are_twins(exams[0], k)]
    return [Layout(student, [k]) for k in different]


def _can_clash(table: Table, layout: Layout) -> bool:
    """Whether some student has two exams. A column "Course" may well hold the degree."""
    if layout.student is None or column_names.roster_column(table.titles) == layout.student:
        return True
    students, exams = table.column(layout.student), table.column(layout.exams[0])
    is_listed = column_names.lists_exams(table.title(layout.exams[0]))
    return (
        is_listed
        or len(layout.exams) > 1
        or len(set(zip(students, exams))) > len(set(students))
    )


def _check_unused_columns(table: Table, layout: Layout, notes: list[str]) -> None:
    """A series such as Sub1, Sub2, Sub3 beside a column "Course" may hold the real exams."""
    unused = [k for k in range(table.width) if k not in (layout.student, *layout.exams)]
    if len(unused) > 1 and not _can_clash(table, layout):
        problem = f"no student has two exams in {table.in_words(layout.exams)}"
        raise AmbiguousFormatError(f"{problem}. If the exams are in other columns, name those")
    exams = {
        x
        for k in layout.exams
        for x in table.tallies[k]
        if not (NUMBER.fullmatch(x) or is_mark(x))
    }
    for k in unused:
        if not exams.isdisjoint(table.tallies[k]) and not table.are_twins(k, layout.exams[0]):
            notes.append(f"{table.in_words([k])} is left out, although it names exams")
    for group in column_names.series(table.titles):
        has_names = not all(map(NUMBER.fullmatch, chain(*(table.tallies[k] for k in group))))
        if (
            len(group) > 2
            and has_names
            and set(group).isdisjoint([*layout.exams, *table.marked])
        ):
            choices = [(layout.student or 0, *exams) for exams in (group, layout.exams)]
            places = map(table.in_words, (group, layout.exams))
            problem = f"the exams could be in {', or in '.join(places)}"
            raise AmbiguousFormatError(
                problem, *({"format": "enrollments"} | table.as_choice(c) for c in choices)
            )


def _checked(table: Table, layout: Layout, parts: ParsedGraph) -> ParsedGraph:
    """With a doubt, if the cells leave one."""
    if not layout.is_sure:
        doubt = f"the exams are taken from {table.in_words(layout.exams)}, which is a guess"
        return parts._replace(doubts=(*parts.doubts, f"{doubt}. Name the columns to be sure"))
    if layout.student is None or len(layout.exams) > 1:
        # Any rows of names could be students' exams, or rosters. Look for a sign of students.
        has_ids = layout.student is not None and not enrollment_columns.shares_names(
            table, layout
        )
        has_students = table.header or has_ids or len(table.marked) > 2
        is_likely = bool(has_students) and len(parts.vertices) <= 3 * len(table.rows)
        return parts._replace(is_likely=parts.is_likely and is_likely)
    students, exams = (table.tallies[k] for k in (layout.student, *layout.exams))
    if len(table.rows) >= 20 and len(exams) > len(students):
        turned = table.as_choice([*layout.exams, layout.student])
        doubt = Note("there are more exams than students: are the columns swapped?").unless(
            turned
        )
        return parts._replace(doubts=(*parts.doubts, doubt))
    return parts._replace(
        is_likely=parts.is_likely and not enrollment_columns.shares_names(table, layout)
    )


def _parts(table: Table, layout: Layout, notes: list[str]) -> ParsedGraph:
    is_grid = len(layout.exams) > 1 and all(
        is_mark(cell) for k in layout.exams for cell in table.tallies[k]
    )
    offered = [table.title(k) or str(k) for k in layout.exams] if is_grid else []
    by_row = _marked(table, layout, offered) if is_grid else _named(table, layout, notes)
    takes = _by_student(table, layout, by_row)
    exams = dict.fromkeys(chain(offered, takes.pop("", []), *takes.values()))
    notes += _odd_students(table, [x for x in takes if isinstance(x, str)])
    used = [k for k in (layout.student, *layout.exams) if k is not None]
    how = f"{in_words(takes, exams)}, from {table.in_words(used)}{table.unused(used)}"
    edges = clashes(takes.values())
    parts = named(exams, edges, how)._replace(is_likely=2 * len(edges) >= len(exams))
    parts = parts._replace(first_line=table.first_line)
    if is_grid and layout.student in column_names.exam_columns(table.titles):
        return parts._replace(doubts=("each row is read as a student, but may be an exam",))
    return parts._replace(doubts=_misfit(table, layout) or _doubts(table, layout, exams))


def _odd_students(table: Table, students: list[str]) -> list[str]:
    odd = [*filter(is_missing, students), *filter(column_names.is_total, students[-1:])]
    notes = [f"{table.find(name)} is read as a student" for name in odd[:1]]
    return notes + validation.slips(students, table, "students")


def _cells(table: Table, layout: Layout) -> list[list[str]]:
    wanted = set(layout.exams)
    is_wanted = [k in wanted for k in range(table.width)]
    return [list(compress(row, is_wanted)) for row in table.rows.values()]


def _marked(table: Table, layout: Layout, offered: list[str]) -> list[list[str]]:
    in_order = [exam for _, exam in sorted(zip(layout.exams, offered))]
    return [list(compress(in_order, map(is_set, marks))) for marks in _cells(table, layout)]


def _named(table: Table, layout: Layout, notes: list[str]) -> list[list[str]]:
    """The exams that each row names."""
    if len(layout.exams) > 1:
        by_row = _cells(table, layout)
    else:
        cells = table.column(layout.exams[0])
        has_a_row_each = layout.student is None or table.is_unique(layout.student)
        is_listed = has_a_row_each or column_names.lists_exams(table.title(layout.exams[0]))
        is_listed = is_listed and not _is_roster(table, layout)
        by_row = names_in(cells) if is_listed else [[cell] for cell in cells]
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
    """Whether `name` stands for no exam. If that is uncertain, a note gives the reading."""
    rows = [names for names in by_row if name in names]
    is_empty = not name or (name.casefold() in _WRITTEN_BY_PROGRAMS and len(layout.exams) > 1)
    if is_empty or any(names.count(name) > 1 for names in rows):
        return True
    if len(layout.exams) > 1:
        is_filler = not table.is_ragged and all(names[-1] == name for names in rows)
        is_certain = name == "0" and are_numbered and table.is_ragged
    else:
        takes = _by_student(table, layout, by_row).values()
        is_alone = all(set(exams) == {name} for exams in takes if name in exams)
        is_filler = is_alone and not (name == "0" and are_numbered)
        is_certain = not is_alone and not is_missing(name)
    if is_filler or is_missing(name):
        notes.append(f"{table.find(name)} is read as no exam. If it is one, rename it")
        return True
    if not is_certain:
        notes.append(f"{table.find(name)} is read as an exam. If it means none, empty the cell")
    return False


def _check_not_a_grid(table: Table, by_row: list[list[str]], counts: Counter[str]) -> None:
    marks = sum(n for name, n in counts.items() if is_set(name) and is_mark(name))
    if marks > max(len(by_row), sum(n for name, n in counts.items() if not is_mark(name))):
        for (line, row), names in zip(table.rows.items(), by_row):
            for name in (name for name in names if not is_mark(name)):
                raise ValueError(
                    f"{show(line, row)} has {name!r:.30} among marks for yes and no"
                )


def _is_roster(table: Table, layout: Layout) -> bool:
    """Whether each row is an exam and a list of its students."""
    if layout.student is None or len(layout.exams) > 1:
        return False
    if column_names.roster_column(table.titles) == layout.student:
        return True
    is_turned = layout.student > layout.exams[0] and table.is_unique(layout.exams[0])
    return is_turned and not are_separated(table.column(layout.exams[0]))


def _by_student(
    table: Table, layout: Layout, by_row: list[list[str]]
) -> dict[object, list[str]]:
    """Exams that nobody takes are under ""."""
    if layout.student is None:
        return dict(enumerate(by_row))
    students = table.column(layout.student)
    takes: dict[object, list[str]] = {}
    if _is_roster(table, layout):
        for names, exams in zip(names_in(students), by_row):
            for student in names or [""]:
                takes.setdefault(student, []).extend(exams)
        return takes
    for line, student, exams in zip(table.rows, students, by_row):
        if exams and not student:
            where = show(line, table.rows[line])
            raise ValueError(f"{where} has an exam but no student. Fill in the cell")
        takes.setdefault(student, []).extend(exams)
    return takes


def _misfit(table: Table, layout: Layout) -> tuple[str, ...]:
    """Rows may differ in length only if each is one student's list of exams."""
    is_list = len(layout.exams) > 1 and max(layout.exams) == table.width - 1
    if not is_list:
        return table.uneven_row()
    student = (
        column_names.student_column(table.titles) if layout.student is None else layout.student
    )
    usual_width = max(len(table.header), 2)
    long_rows = sum(len(row) > usual_width for row in table.rows.values())
    is_list_expected = any(map(column_names.lists_exams, table.header)) or (
        not table.header and table.is_unique(0)
    )
    if 0 < 2 * long_rows < len(table.rows) and not is_list_expected:
        return table.uneven_row()
    if layout.student is None and student is not None:
        for name in (name for name, rows in table.tallies[student].items() if rows > 1):
            doubt = Note(f"{table.find(name)} has several rows, each read as another student")
            return (doubt.unless(table.as_choice([student, *layout.exams])),)
    return table.stray_count()


def _doubts(table: Table, layout: Layout, exams: Collection[str]) -> tuple[str, ...]:
    is_square = len(layout.exams) > 1 and len(exams) == len(table.rows) > 3
    if is_square and table.is_unique(layout.exams[0]):
        return ("each exam leads one row, as in lists of neighbors",)
    return ()
