"""The groups of the file's topics and students. A filled cell names all of someone's groups."""

from collections import defaultdict

from django.utils.translation import gettext_noop

from grants import sheets
from grants.campaigns.models import Topic
from grants.sheets import Role, limits, match_key
from grants.sheets.groups import joined
from grants.sheets.notes import note
from jury.imports.planning.plan import Difference, Plan, Regrouping
from jury.imports.planning.students import label
from students.funding.models import Group
from students.models import Student

CHAIR_ONLY = gettext_noop("Only the chair can set groups. Have this column left unread.")
NEW_GROUP = gettext_noop("“%(name)s” is a new group.")
NEW_HIDDEN_GROUP = gettext_noop(
    "“%(name)s” is a new group. Only the chair, and each student concerned, will see who is in it."
)
TOO_MANY = gettext_noop("The campaign would have more than %(limit)s groups of one kind.")
ROLES = {Group.Kind.TOPICS: Role.TOPIC_GROUPS, Group.Kind.STUDENTS: Role.STUDENT_GROUPS}
Stated = list[tuple[sheets.Topic | sheets.Student, Topic | Student, str]]  # each with its label


def plan_groups(plan: Plan) -> None:
    topics: Stated = [
        (said, topic, topic.title)
        for said in plan.reading.topics
        if said.groups is not None and (topic := plan.topic_of.get(said.title))
    ]
    students: Stated = [
        (said, student, label(student, said.key))
        for said in plan.reading.students
        if said.groups is not None and (student := plan.student_of.get(said.key))
    ]
    if topics:
        _compare(plan, Group.Kind.TOPICS, topics)
    if students and plan.by_chair:
        _compare(plan, Group.Kind.STUDENTS, students)
    elif students:  # right or wrong, or else a juror could try guesses
        plan.problem(note(CHAIR_ONLY), students[0][0], Role.STUDENT_GROUPS)


def _compare(plan: Plan, kind: Group.Kind, stated: Stated) -> None:
    role, groups = ROLES[kind], plan.campaign.groups.filter(kind=kind)
    spellings = {match_key(name): name for name in groups.values_list("name", flat=True)}
    held: defaultdict[int | None, set[str]] = defaultdict(set)
    for member_id, name in groups.filter(**{f"{kind}__isnull": False}).values_list(kind, "name"):
        held[member_id].add(name)
    for said, member, subject in stated:
        before = held[member.pk]
        after = {spellings.get(match_key(name), name) for name in said.groups or ()}
        if after == before:
            plan.tally("groups", "unchanged", "")
            continue
        if not plan.by_chair:
            plan.problem(note(CHAIR_ONLY), said, role)
            return
        for name in sorted(after):
            if match_key(name) not in spellings:
                spellings[match_key(name)] = name
                new = NEW_GROUP if kind == Group.Kind.TOPICS else NEW_HIDDEN_GROUP
                plan.remark(note(new, name=name), said, role)
        plan.regroupings.append(Regrouping(kind, member, after - before, before - after))
        sides = (joined(sorted(names)) for names in (before, after))
        plan.tally("groups", "changed" if before else "new", subject, Difference(role, *sides))
    if len(spellings) > limits.MAX_GROUPS:
        plan.notes.problem(note(TOO_MANY, limit=limits.MAX_GROUPS))
