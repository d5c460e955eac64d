"""Checks and writes. Call these under the lock, from a service that checks the role and logs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from grants.site.refusals import just_removed
from students.funding.models import Group
from students.funding.storing import store_members
from students.models import Student
from students.questions.models import Answer, Correction, Question
from students.questions.reading import read_answer

Memberships = set[tuple[int, int]]  # (group, student)


def field_name(question: Question) -> str:
    return f"question-{question.pk}"


def store_answers(student: Student, typed: Mapping[int, str]) -> bool:
    """By the ids of questions; the others keep their answers. Says whether anything changed."""
    values, problems = {}, {}
    for question in student.campaign.questions.filter(pk__in=typed):
        try:
            values[question.pk] = read_answer(question, typed[question.pk])
        except ValidationError as error:
            problems[field_name(question)] = error
    if problems:
        raise ValidationError(problems)
    stored = dict(student.answers.values_list("question", "value"))
    changes = {pk: value for pk, value in values.items() if value != stored.get(pk, "")}
    if changes:
        with placing(Student.objects.filter(pk=student.pk)):
            student.answers.filter(question__in=changes).delete()
            Answer.objects.bulk_create(
                Answer(student=student, question_id=pk, value=value)
                for pk, value in changes.items()
                if value
            )
    return bool(changes)


def store_question(question: Question) -> None:
    question.text = " ".join(question.text.split())
    lines = (" ".join(line.split()) for line in question.choices.splitlines())
    choices = list(dict.fromkeys(filter(None, lines)))
    if question.kind != Question.Kind.CHOICE and choices:
        problem = _("Only “A choice from a list” has choices. Pick that kind, or empty this.")
        raise ValidationError({"choices": problem})
    if question.kind == Question.Kind.CHOICE and len(choices) < 2:
        raise ValidationError({"choices": _("Give at least two choices, one on each line.")})
    question.choices = "\n".join(choices)
    question.full_clean()
    if question.pk:
        _keep_answers_true(question)
        question.placements.exclude(answer__in=question.options).delete()
    question.save()


def _keep_answers_true(question: Question) -> None:
    if question.answers.exclude(question__kind=question.kind).exists():
        problem = _("Students have answered this question, so its kind cannot change.")
        raise ValidationError({"kind": problem})
    if question.options and (gone := question.answers.exclude(value__in=question.options).first()):
        problem = _("A student has picked “%(choice)s”, so it must stay in the list.")
        raise ValidationError({"choices": problem % {"choice": gone.value}})


def store_placements(question: Question, groups: Mapping[str, Group | None]) -> None:
    """The group that each answer leads to, also for those who have answered already."""
    chosen = {answer: group for answer, group in groups.items() if group}
    known = set(question.campaign.groups.filter(kind=Group.Kind.STUDENTS))
    if not (known.issuperset(chosen.values()) and question.options.keys() >= chosen.keys()):
        raise just_removed()
    with placing(question.campaign.students.all()):
        question.placements.all().delete()
        for answer, group in chosen.items():
            question.placements.create(answer=answer, group=group)


@contextmanager
def placing(students: QuerySet[Student]) -> Iterator[None]:
    """Around a change of answers or placements: groups follow, unless the chair has said otherwise.

    The chair has, on whichever page or by an import, where a group differs from the old answers.
    """
    before = implied(students)
    yield
    if not (moves := before ^ implied(students)):
        return
    rows = Group.students.through.objects.filter(student__in=students)
    overruled = moves & (before ^ set(rows.values_list("group", "student")))
    Correction.objects.bulk_create(
        [Correction(group_id=group, student_id=student) for group, student in overruled],
        ignore_conflicts=True,
    )
    moves -= set(Correction.objects.filter(student__in=students).values_list("group", "student"))
    for group in Group.objects.filter(pk__in={group for group, _student in moves}):
        coming = [student for pk, student in moves - before if pk == group.pk]
        leaving = [student for pk, student in moves & before if pk == group.pk]
        store_members(group, coming, leaving)


def implied(students: QuerySet[Student]) -> Memberships:
    """Who is in which group, by their answers alone."""
    answers = Answer.objects.filter(
        student__in=students,
        question__placements__answer=F("value"),
        question__placements__group__isnull=False,
    )
    return set(answers.values_list("question__placements__group", "student"))
