"""Mails to students about their applications."""

from collections.abc import Iterable

from django.urls import reverse

from grants.mail import outbox
from students.models import Student
from students.progress import Progress


def tell(student: Student, template: str, language: str = "", **context: object) -> None:
    _post([student], template, context, language, with_key=False)


def ask(students: Iterable[Student], template: str, language: str = "", **context: object) -> None:
    """There is something for them to do, so the link signs in."""
    _post(students, template, context, language, with_key=True)


def _post(
    students: Iterable[Student],
    template: str,
    context: dict[str, object],
    language: str,
    *,
    with_key: bool,
) -> None:
    outbox.post(
        outbox.compose(
            student.user,
            template,
            # Read as the template is filled, and so in the student's language.
            {"student": student, "progress": Progress(student), **context},
            campaign=student.campaign,
            path=reverse("applications:application", args=[student.campaign_id]),
            language=language,
            with_key=with_key,
        )
        for student in students
        if student.user
    )
