"""The students of a file: which rows speak of the same person."""

from collections.abc import Hashable

from grants.sheets import limits, text
from grants.sheets.cursor import Cursor
from grants.sheets.groups import Groups
from grants.sheets.model import Column, Role, Student
from grants.sheets.notes import BadCell, Unreadable, gettext_noop, note

NO_STUDENT = gettext_noop("The student is missing.")
TWO_ADDRESSES = gettext_noop("This student has the address %(other)s in row %(row)s.")
SHARED_ADDRESS = gettext_noop("This address belongs to “%(other)s” in row %(row)s.")
NAMESAKES = gettext_noop("Several students are called “%(name)s”. Give an id or an address.")
OTHER_NAME = gettext_noop("This student is called “%(other)s” in row %(row)s, which was kept.")
RESPELLED = gettext_noop("“%(text)s” was read as “%(other)s” of row %(row)s.")
TOO_MANY = gettext_noop("The file has more than %(limit)s students.")
IDENTITY = (Role.STUDENT, Role.EMAIL, Role.NAME, Role.FIRST_NAME)


class Roster:
    def __init__(self) -> None:
        self.students: list[Student] = []
        self._by_reference: dict[str, Student] = {}
        self._by_email: dict[str, Student] = {}
        self._by_name: dict[str, set[Student]] = {}
        self._by_cells: dict[Hashable, Student] = {}
        self._groups = Groups(Role.STUDENT_GROUPS)

    def of_row(self, cursor: Cursor) -> Student | None:
        student = self._of_row(cursor)
        if student and Role.STUDENT_GROUPS in cursor.columns:
            self._groups.read(cursor, student, student.key)
        return student

    def _of_row(self, cursor: Cursor) -> Student | None:
        seen = cursor.fingerprint(IDENTITY)
        if known := self._by_cells.get(seen):
            return known
        reference, address, last_name, first_name = map(cursor.text, IDENTITY)
        columns = cursor.columns
        column = next(columns[role] for role in IDENTITY if role in columns)
        email = cursor.read(columns.get(Role.EMAIL), text.address)
        if address and email is None:
            return None
        name = " ".join(filter(None, (first_name, last_name)))
        student = self.identify(cursor, column, reference, email or "", name)
        if student:
            self._by_cells[seen] = student
        return student

    def identify(
        self, cursor: Cursor, column: Column, reference: str, email: str = "", name: str = ""
    ) -> Student | None:
        """The student so described, added if new. None if that is unclear, and now reported."""
        try:
            said = _described(reference, email, name, cursor)
            student = self._find(said) or self._add(said)
        except BadCell as error:
            cursor.problem(error.why, column)
            return None
        if said.reference and student.reference not in ("", said.reference):
            respelled = note(RESPELLED, text=reference, other=student.reference, row=student.row)
            cursor.remark(respelled, column)
        if said.name and student.name not in ("", said.name):
            renamed = note(OTHER_NAME, other=student.name, row=student.row)
            cursor.remark(renamed, cursor.columns.get(Role.NAME))
        self._complete(student, said)
        return student

    def _find(self, said: Student) -> Student | None:
        by_reference = self._by_reference.get(text.match_key(said.reference))
        by_email = self._by_email.get(said.email)
        if by_reference and said.email and by_reference.email not in ("", said.email):
            raise BadCell(note(TWO_ADDRESSES, other=by_reference.email, row=by_reference.row))
        if by_email and by_email is not by_reference:
            if by_reference or (said.reference and by_email.reference):
                other = by_email.reference or by_email.key
                raise BadCell(note(SHARED_ADDRESS, other=other, row=by_email.row))
            return by_email
        if by_reference or said.email or (said.reference and said.name):
            return by_reference
        # All that is left is a name, which may also stand in the column "student".
        name = said.name or said.reference
        namesakes = self._by_name.get(text.match_key(name), set())
        if len(namesakes) > 1:
            raise BadCell(note(NAMESAKES, name=name))
        return next(iter(namesakes), None) or self._by_reference.get(text.match_key(name))

    def _add(self, student: Student) -> Student:
        if len(self.students) >= limits.MAX_STUDENTS:
            raise Unreadable(note(TOO_MANY, limit=limits.MAX_STUDENTS))
        self.students.append(student)
        return student

    def _complete(self, student: Student, said: Student) -> None:
        student.reference = student.reference or said.reference
        student.email = student.email or said.email
        student.name = student.name or said.name
        if student.reference:
            self._by_reference[text.match_key(student.reference)] = student
        if student.email:
            self._by_email[student.email] = student
        if student.name:
            self._by_name.setdefault(text.match_key(student.name), set()).add(student)


def _described(reference: str, email: str, name: str, cursor: Cursor) -> Student:
    if text.is_address(reference) and email in ("", text.address(reference)):
        reference, email = "", text.address(reference)
    student = Student(
        reference=text.within(text.label(reference), limits.MAX_REFERENCE),
        name=text.within(text.line(name), limits.MAX_NAME),
        email=email,
        row=cursor.row.number,
        sheet=cursor.sheet.name,
    )
    if not student.key:
        raise BadCell(note(NO_STUDENT))
    return student
