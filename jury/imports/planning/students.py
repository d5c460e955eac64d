"""The file's students, against the campaign's: known by id or address, or else by name."""

from collections import defaultdict

from django.utils.translation import gettext_noop

from grants import sheets
from grants.names import likeness
from grants.sheets import Role, match_key
from grants.sheets.doubles import described
from grants.sheets.notes import note
from grants.sheets.roster import NAMESAKES
from jury.imports.planning.plan import IDENTITY, Difference, Plan, assign
from students.accounts import holder_of, staff_addresses
from students.models import Student

STAFF = gettext_noop("This address belongs to a jury member or supervisor of this campaign.")
TAKEN = gettext_noop("This address belongs to another student of this campaign, “%(name)s”.")
TWICE = gettext_noop("This is the same student as in row %(row)s: “%(name)s”.")
IN_USE = gettext_noop(
    "This student has signed in or applied, so only the chair can change their address."
)
MOVED = gettext_noop("This takes the application away from %(address)s, which will get a mail.")
SECOND = gettext_noop(
    "This adds a second “%(name)s”, beside the one at %(address)s. If they are one person, "
    "give that address in the file."
)
DOUBLE = gettext_noop(
    "“%(text)s” may be the same person as “%(other)s”, who is already in the campaign. "
    "If so, correct the file, or have the chair merge the two before the launch."
)
BY_NAME = gettext_noop("“%(name)s” was recognised by name alone.")


def plan_students(plan: Plan) -> None:
    register = Register(plan)
    staff = {plan.actor.email, *staff_addresses(plan.campaign), *plan.addresses}
    # Ids and addresses first, so that a name cannot claim the student of a later row.
    sure = [register.identified(said) for said in plan.reading.students]
    applying = _applying(plan)
    for said, found in zip(plan.reading.students, sure, strict=True):
        student = found or register.named(said)
        if student or applying is None or said.key in applying:
            _update(plan, student or Student(campaign_id=plan.campaign.pk), said, staff)
    _remark_on_doubles(plan, register)


def _remark_on_doubles(plan: Plan, register: "Register") -> None:
    """Between the file and the rest of the campaign. The reader has compared the file's rows."""
    stated = {student.pk for student in plan.student_of.values()}
    others = {
        key: student
        for student in register.known
        if student.pk not in stated
        for key in likeness(student.name, student.reference)
    }
    for said in plan.reading.students if others else ():
        if said.key in plan.student_of and said not in register.seconds:
            keys = likeness(said.name, said.reference) & others.keys()
            if keys:
                double = note(DOUBLE, text=described(said), other=described(others[min(keys)]))
                plan.remark(double, said, *IDENTITY)


def _applying(plan: Plan) -> set[str] | None:
    """Who is worth creating, if not everyone: leaving out a pair leaves out its new student."""
    if plan.answers.get("unranked") != "skip":
        return None
    pairs = plan.reading.pairs
    left_out = {p.student for p in pairs} - {p.student for p in pairs if p.rank}
    return {said.key for said in plan.reading.students} - left_out


def _update(plan: Plan, student: Student, said: sheets.Student, staff: set[str]) -> None:
    plan.student_of[said.key] = student
    differences = []
    if not student.reference and match_key(said.reference) != match_key(student.name):
        differences += assign(student, "reference", Role.STUDENT, said.reference)
    if match_key(said.name) != match_key(student.name):
        differences += assign(student, "name", Role.NAME, said.name)
    if said.email not in ("", student.email):
        if said.email in staff:
            plan.problem(note(STAFF), said, Role.EMAIL, Role.STUDENT)
        _take_from_holder(plan, student, said)
        plan.addresses[said.email] = student
        differences.append(Difference(Role.EMAIL.value, student.email, said.email))
    if differences:
        plan.guard(said, student.pk, None)
    plan.keep("students", plan.students, student, differences, label(student, said.key))


def _take_from_holder(plan: Plan, student: Student, said: sheets.Student) -> None:
    holder = holder_of(student)
    if holder and plan.by_chair:
        plan.remark(note(MOVED, address=holder.email), said, Role.EMAIL, Role.STUDENT)
        plan.former_holders.append(holder)
    elif holder:
        plan.problem(note(IN_USE), said, Role.EMAIL, Role.STUDENT)


def label(student: Student, key: str) -> str:
    """A new student has no account yet, so only the file knows their address."""
    return student.name or student.reference or key


class Register:
    """Finds each of the file's students among the campaign's, once."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.known = known = list(plan.campaign.students.select_related("user"))
        self._by_reference = {match_key(s.reference): s for s in known if s.reference}
        self._by_address = {s.email: s for s in known if s.email}
        self._by_name: defaultdict[str, list[Student]] = defaultdict(list)
        for student in known:
            # A column "student" may have held names, which were then stored as ids.
            self._by_name[match_key(student.name or student.reference)].append(student)
        self.seconds: set[sheets.Student] = set()
        self._claimed: dict[int, sheets.Student] = {}

    def identified(self, said: sheets.Student) -> Student | None:
        by_reference = self._by_reference.get(match_key(said.reference))
        holder = self._by_address.get(said.email)
        if holder and holder is not by_reference and (by_reference or not _fits(holder, said)):
            self.plan.problem(note(TAKEN, name=str(holder)), said, Role.EMAIL, Role.STUDENT)
            return by_reference
        student = by_reference or holder
        return student and self._claim(student, said)

    def named(self, said: sheets.Student) -> Student | None:
        name = said.name or said.reference
        alike = [s for s in self._by_name.get(match_key(name), []) if name and _fits(s, said)]
        namesakes = [student for student in alike if not (said.email and student.email)]
        unclaimed = [student for student in alike if student.pk not in self._claimed]
        free = [student for student in unclaimed if not (said.email and student.email)]
        if len(free) > 1:
            self.plan.problem(note(NAMESAKES, name=name), said, *IDENTITY)
        elif free and name != said.key:
            self.plan.remark(note(BY_NAME, name=name), said, Role.NAME, Role.STUDENT)
        elif unclaimed and not namesakes:
            self.seconds.add(said)
            second = note(SECOND, name=name, address=unclaimed[0].email)
            self.plan.remark(second, said, Role.NAME, Role.STUDENT)
        found = free or namesakes
        return self._claim(found[0], said) if found else None

    def _claim(self, student: Student, said: sheets.Student) -> Student:
        first = self._claimed.setdefault(student.pk, said)
        if first is not said:
            self.plan.problem(note(TWICE, row=first.row, name=str(student)), said, *IDENTITY)
        return student


def _fits(student: Student, said: sheets.Student) -> bool:
    """Whether the file's id, which may be a name, can be this student's."""
    own = ("", match_key(student.reference), match_key(student.name))
    return not student.reference or match_key(said.reference) in own
