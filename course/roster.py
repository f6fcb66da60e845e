"""Which rows of the gradebook each piece of work belongs to. Two things must agree."""

import re
from collections import Counter

from .names import is_same_name, letters, plain_id
from .students import Class, Student
from .upload import Gradebook


class Roster:
    def __init__(self, book: Gradebook, everyone: Class) -> None:
        self.book = book
        self.rows: dict[str, list[int]] = {}  # by the label of a student or a team
        self.unchecked: list[str] = []  # those matched by one thing, since there was only one
        self.mismatches: list[str] = []
        self.unknown: list[Student] = []
        self.groups: int | None = None  # the column that names them
        self._everyone = everyone
        students = filter(None, map(self._settled, everyone.students))
        left = [student for student in students if not self._place_alone(student)]
        self.groups = self._group_column(left)
        for student in left:
            self._place_team(student)
        self._find_shared_rows()

    def describe(self, i: int) -> str:
        name = self.book.rows[i][0] if self.book.is_blind(self.groups) else self.book.name_in(i)
        return f"{name} ({self.book.id_in(i)})"

    def _with_id(self, text: str) -> list[int]:
        return [i for i in self.book.people if self.book.id_in(i) == plain_id(text)]

    def _settled(self, student: Student) -> Student | None:
        """Work with only an id or only a name must not fit two different sets of rows."""
        if student.id and student.name:
            return student
        readings = [student, *(student._replace(id=text) for text in student.longer_ids)]
        fits = {}
        for one in readings:
            as_teams = (self._members(one, j) for j in self.book.places_for_groups())
            for rows in filter(None, [self._with_id(one.id or one.name), *as_teams]):
                fits[" and ".join(map(self.describe, rows))] = one
        if len(fits) > 1:
            either = ", or of ".join(fits)
            self.mismatches.append(f"the work of {student.label} could be that of {either}")
            return None
        return next(iter(fits.values()), student)

    def _place_alone(self, student: Student) -> bool:
        book = self.book
        rows = self._with_id(student.id or student.name)
        is_checked = bool(student.id) and not all(self._is_nameless(student, i) for i in rows)
        if is_checked or not (student.id or rows):
            among = rows if student.id else book.people
            rows = [i for i in among if is_same_name(student.name, book.name_in(i))]
        if len(rows) == 1:
            self.rows[student.label] = rows
            self.unchecked += [] if is_checked else [student.label]
        return len(rows) == 1

    def _is_nameless(self, student: Student, i: int) -> bool:
        """Moodle's anonymous folders all bear its word for "Participant", as its ids do."""
        if self.book.system != "Moodle":
            return not student.name
        names = [one.name for one in self._everyone.students if one.id]
        word = re.sub(r"\d+$", "", self.book.rows[i][0])
        return is_same_name(student.name, word) or (len(names) > 2 and len(set(names)) == 1)

    def _members(self, team: Student, column: int) -> list[int]:
        """Nobody, if two groups could be meant. Canvas gives one member's id to check by."""
        name = team.name or team.id
        groups = {cell for cell in self.book.cells(column) if letters(cell) == letters(name)}
        groups = (groups & {name} or groups) - {""}
        rows = [i for i in self.book.people if self.book.rows[i][column] in groups]
        is_vouched = self.book.system != "Canvas" or not team.id
        is_vouched = is_vouched or bool(set(rows) & set(self._with_id(team.id)))
        return rows if len(groups) == 1 and is_vouched else []

    def _group_column(self, teams: list[Student]) -> int | None:
        places = self.book.places_for_groups()
        named = Counter(j for j in places for team in teams if self._members(team, j))
        return max(named, key=named.__getitem__, default=None)

    def _place_team(self, team: Student) -> None:
        if self.groups and (members := self._members(team, self.groups)):
            self.rows[team.label] = members
        elif team.id and (rows := self._with_id(team.id)):
            owners = " and ".join(map(self.describe, rows))
            self.mismatches.append(f"the work of {team.label} has the id of {owners}")
        else:
            self.unknown.append(team)

    def _find_shared_rows(self) -> None:
        for i in self.book.people:
            owners = [label for label, rows in self.rows.items() if i in rows]
            if len(owners) > 1:
                both = " and of ".join(owners)
                self.mismatches.append(f"{self.describe(i)} would get the marks of {both}")
