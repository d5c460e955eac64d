"""What a student does with their application, before the launch."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from grants.accounts import limits
from grants.accounts.models import User
from grants.campaigns.access import locked
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign
from grants.mail import outbox
from grants.site.editing import outdated
from grants.site.refusals import field_error
from students import documents, notices
from students.access import read_again
from students.accounts import account_for
from students.documents.slots import find_slot, other_documents, slots_of
from students.models import Document, Student
from students.notices import tell
from students.progress import Progress
from students.questions.storing import placing, store_answers
from students.rankings import Ranks, ranks_of, store_ranking, without_gaps
from students.referees import asking
from students.referees.models import Referee
from students.referees.selectors import references_of


def sign_up(campaign: Campaign, *, email: str, client: str) -> None:
    """Mail the link that starts an application. Known and unknown addresses fare alike."""
    if not campaign.is_public:
        raise PermissionDenied
    _require_open(Student(campaign=campaign), timezone.now())
    limits.count_attempt("sign-up", email, client)
    outbox.send(
        User.objects.for_address(email),
        "applications/mail/sign_up.txt",
        campaign=campaign,
        path=reverse("applications:start", args=[campaign.pk]),
        language=get_language(),
        urgent=True,
        with_key=True,
    )


def enrol(actor: User, campaign: Campaign, *, name: str) -> Student:
    """Make the signed-in person a student of the campaign, or correct their name."""
    arrived = timezone.now()
    with locked(campaign):
        student = campaign.students.filter(user=actor).first() or Student(campaign=campaign)
        _require_open(student, arrived)
        if not (student.pk or campaign.is_public):
            raise PermissionDenied
        name = " ".join(name.split())
        if not name:
            raise field_error("name", _("Give your name."), code="required")
        if name != student.name:
            student.name, student.user = name, account_for(student, actor.email)
            student.full_clean()
            student.save()
            log(campaign, actor, Action.STUDENT_SAVED, student_id=student.pk)
        User.objects.filter(pk=actor.pk, name="").update(name=name)
    return student


def send_application(
    actor: User, student: Student, *, ranks: Ranks, seen: Ranks | None = None
) -> None:
    """Send the ranked topics, in place of those `seen`. Sending the same twice does nothing."""
    with _editing(actor, student) as now:
        if seen is not None and ranks_of(student) not in (seen, without_gaps(ranks)):
            raise outdated()
        check_number_of_topics(student.campaign, len(ranks))
        if not store_ranking(actor, student, ranks, Action.APPLICATION_SENT):
            if student.applied_at:
                return
            # They confirm the very list that the jury entered for them.
            log(student.campaign, actor, Action.APPLICATION_SENT, student_id=student.pk)
        student.documents.filter(topic__isnull=False).exclude(topic__in=ranks).delete()
        student.retracted_at = None
        _give_receipt(student, now)


def withdraw_application(actor: User, student: Student) -> None:
    """At any time before the launch. All that they gave goes; the jury's rulings stay."""
    with _own(actor, student):
        if student.campaign.launched_at:
            message = _("Nothing was changed. Open this page again to withdraw.")
            raise ValidationError(message, code="launched")
        if not has_begun(student):
            return
        if not store_ranking(actor, student, {}, Action.APPLICATION_WITHDRAWN):
            log(student.campaign, actor, Action.APPLICATION_WITHDRAWN, student_id=student.pk)
        student.documents.all().delete()
        student.recalls.all().delete()
        with placing(Student.objects.filter(pk=student.pk)):
            student.answers.all().delete()
        for referee in student.referees.all():
            asking.remove(referee)
        student.applied_at, student.retracted_at = None, timezone.now()
        student.save(update_fields=["applied_at", "retracted_at"])
        tell(student, "applications/mail/withdrawn.txt", get_language())


def has_begun(student: Student) -> bool:
    parts = (student.candidacies, student.documents, student.answers, student.referees)
    return bool(student.applied_at) or any(part.exists() for part in parts)


def add_document(actor: User, student: Student, *, file: "File[Any]") -> Document:
    """One that the call does not name."""
    name, content = documents.pdf_name(file.name or ""), documents.read_pdf(file)
    with _editing(actor, student) as now:
        others = other_documents(student, slots_of(student))
        if same := others.filter(name=name, content=content).first():
            return same
        if others.count() >= documents.MOST_DOCUMENTS:
            raise ValidationError(
                _("An application holds at most %(most)s documents. Remove one first."),
                params={"most": documents.MOST_DOCUMENTS},
                code="too-many-documents",
            )
        with _acknowledging(student, now):
            return _store(actor, Document(student=student, name=name, content=content))


def fill_slot(actor: User, student: Student, key: str, *, file: "File[Any]") -> None:
    """Attach a document that the call asks for, in place of any sent before."""
    name, content = documents.pdf_name(file.name or ""), documents.read_pdf(file)
    with _own(actor, student) as now:
        if not (slot := find_slot(student, key)):
            raise ValidationError(_("This document is no longer asked of you."), code="removed")
        if student.campaign.launched_at or not (slot.recall and now <= slot.recall.until):
            _require_open(student, now)
        place = {"requirement": slot.requirement, "topic": slot.topic}
        if (
            not slot.recall
            and student.documents.filter(name=name, content=content, **place).exists()
        ):
            return
        with _acknowledging(student, now):
            if slot.document:
                _discard(actor, slot.document)
            student.recalls.filter(**place).delete()
            _store(actor, Document(student=student, name=name, content=content, **place))


def remove_document(actor: User, document: Document) -> None:
    student = document.student
    with _editing(actor, student) as now:
        if student.documents.filter(pk=document.pk).exists():
            with _acknowledging(student, now):
                _discard(actor, document)


def save_answers(actor: User, student: Student, *, answers: Mapping[int, str]) -> None:
    """By the ids of questions. The log holds no answer, since it can never be erased."""
    with _editing(actor, student) as now:
        was_complete = not Progress(student).missing
        if store_answers(student, answers):
            log(student.campaign, actor, Action.ANSWERS_SAVED, student_id=student.pk)
            _acknowledge(student, now, was_complete=was_complete)


def name_referee(
    actor: User, student: Student, *, instead_of: Referee | None = None, **referee: str
) -> None:
    """`referee` is their name, email and language."""
    with _asking(actor, student) as now:
        was_complete = not Progress(student).missing
        if instead_of and (old := student.referees.filter(pk=instead_of.pk).first()):
            asking.require_awaited(old)
            asking.remove(old)
        if asking.name(student, **referee):
            _acknowledge(student, now, was_complete=was_complete)


def remind_referee(actor: User, referee: Referee) -> None:
    with _asking(actor, referee.student):
        read_again(referee)
        asking.remind(referee)


def check_number_of_topics(campaign: Campaign, chosen: int) -> None:
    least, _most = campaign.topic_bounds
    if chosen < least:
        limit, code = least, "too-few-topics"
        rule = ngettext(
            "Choose at least %(limit)s topic. You have chosen %(chosen)s.",
            "Choose at least %(limit)s topics. You have chosen %(chosen)s.",
            limit,
        )
    elif chosen > campaign.most_topics:
        limit, code = campaign.most_topics, "too-many-topics"
        rule = ngettext(
            "Choose at most %(limit)s topic. You have chosen %(chosen)s.",
            "Choose at most %(limit)s topics. You have chosen %(chosen)s.",
            limit,
        )
    else:
        return
    raise ValidationError(rule % {"limit": limit, "chosen": chosen}, code=code)


def _store(actor: User, document: Document) -> Document:
    document.size = len(document.content)
    document.save()
    student, after = document.student, {"document": document.pk, "size": document.size}
    log(student.campaign, actor, Action.DOCUMENT_ADDED, student_id=student.pk, after=after)
    return document


def _discard(actor: User, document: Document) -> None:
    student, before = document.student, {"document": document.pk, "size": document.size}
    student.documents.filter(pk=document.pk).delete()
    log(student.campaign, actor, Action.DOCUMENT_REMOVED, student_id=student.pk, before=before)


@contextmanager
def _acknowledging(student: Student, now: datetime) -> Iterator[None]:
    was_complete = not Progress(student).missing
    yield
    _acknowledge(student, now, was_complete=was_complete)


def _acknowledge(student: Student, now: datetime, *, was_complete: bool) -> None:
    """After a change. While they fill in what is missing, they are not mailed at each step."""
    if student.applied_at and (was_complete or not Progress(student).missing):
        _give_receipt(student, now)
    elif student.retracted_at:  # they are starting again
        student.retracted_at = None
        student.save(update_fields=["retracted_at"])


def _give_receipt(student: Student, now: datetime) -> None:
    if student.may_edit_at(now):  # a document that is asked for later makes nobody look late
        student.applied_at = now
        student.save(update_fields=["applied_at", "retracted_at"])
    if Progress(student).missing:
        notices.ask([student], "applications/mail/incomplete.txt", get_language())
    else:
        tell(student, "applications/mail/receipt.txt", get_language(), at=now)


@contextmanager
def _own(actor: User, student: Student) -> Iterator[datetime]:
    # In the rush before the deadline, time spent waiting for the lock must not make one late.
    arrived, campaign = timezone.now(), student.campaign
    with locked(campaign):
        read_again(student)
        student.campaign = campaign
        if student.user_id != actor.pk:
            raise PermissionDenied
        yield arrived


@contextmanager
def _editing(actor: User, student: Student) -> Iterator[datetime]:
    with _own(actor, student) as arrived:
        _require_open(student, arrived)
        yield arrived


@contextmanager
def _asking(actor: User, student: Student) -> Iterator[datetime]:
    """Letters may be due later than applications."""
    with _own(actor, student) as arrived:
        if not references_of(student).is_open:
            _require_open(student, arrived)
        yield arrived


def _require_open(student: Student, when: datetime) -> None:
    if student.may_edit_at(when):
        return
    opens = student.campaign.applications_open
    if opens and when < opens and not student.campaign.launched_at:
        raise ValidationError(_("Applications are not open yet."), code="not-open")
    raise ValidationError(_("Applications are closed. Nothing was changed."), code="closed")
