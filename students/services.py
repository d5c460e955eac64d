"""What a student does with their application, before the launch."""

from collections.abc import Iterator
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
from students import documents
from students.access import read_again
from students.accounts import account_for
from students.models import Document, Student
from students.rankings import Ranks, ranks_of, store_ranking, without_gaps


def sign_up(campaign: Campaign, *, email: str, client: str) -> None:
    """Mail the link that starts an application. Known and unknown addresses fare alike."""
    if not campaign.is_public:
        raise PermissionDenied
    _require_open(campaign, timezone.now())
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
    with _while_open(campaign):
        student = campaign.students.filter(user=actor).first() or Student(campaign=campaign)
        if not (student.pk or campaign.is_public):
            raise PermissionDenied
        name = " ".join(name.split())
        if not name:
            raise ValidationError({"name": ValidationError(_("Give your name."), code="required")})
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
        student.retracted_at = None
        _give_receipt(student, now)


def withdraw_application(actor: User, student: Student) -> None:
    """At any time before the launch. The topics and documents go; the jury's rulings stay."""
    with locked(student.campaign):
        _require_own(actor, student)
        if student.campaign.launched_at:
            message = _("Nothing was changed. Open this page again to withdraw.")
            raise ValidationError(message, code="launched")
        had_topics = store_ranking(actor, student, {}, Action.APPLICATION_WITHDRAWN)
        if not (had_topics or student.applied_at):
            return
        if not had_topics:
            log(student.campaign, actor, Action.APPLICATION_WITHDRAWN, student_id=student.pk)
        student.documents.all().delete()
        student.applied_at, student.retracted_at = None, timezone.now()
        student.save(update_fields=["applied_at", "retracted_at"])
        tell(student, "applications/mail/withdrawn.txt", get_language())


def add_document(actor: User, student: Student, *, file: "File[Any]") -> Document:
    name, content = documents.pdf_name(file.name or ""), documents.read_pdf(file)
    with _editing(actor, student) as now:
        if same := student.attachments().filter(name=name, content=content).first():
            return same
        if student.documents.count() >= documents.MOST_DOCUMENTS:
            raise ValidationError(
                _("An application holds at most %(most)s documents. Remove one first."),
                params={"most": documents.MOST_DOCUMENTS},
                code="too-many-documents",
            )
        document = student.documents.create(name=name, size=len(content), content=content)
        after = {"document": document.pk, "size": document.size}
        log(student.campaign, actor, Action.DOCUMENT_ADDED, student_id=student.pk, after=after)
        if student.applied_at:
            _give_receipt(student, now)
    return document


def remove_document(actor: User, document: Document) -> None:
    student = document.student
    with _editing(actor, student) as now:
        if not student.documents.filter(pk=document.pk).delete()[0]:
            return
        before = {"document": document.pk, "size": document.size}
        log(student.campaign, actor, Action.DOCUMENT_REMOVED, student_id=student.pk, before=before)
        if student.applied_at:
            _give_receipt(student, now)


def check_number_of_topics(campaign: Campaign, chosen: int) -> None:
    if chosen < campaign.least_topics:
        limit, code = campaign.least_topics, "too-few-topics"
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


def tell(student: Student, template: str, language: str = "") -> None:
    """Mail a student about their application."""
    if student.user:
        outbox.send(
            student.user,
            template,
            {"student": student},
            campaign=student.campaign,
            path=reverse("applications:application", args=[student.campaign_id]),
            language=language,
        )


def _give_receipt(student: Student, now: datetime) -> None:
    student.applied_at = now
    student.save(update_fields=["applied_at", "retracted_at"])
    tell(student, "applications/mail/receipt.txt", get_language())


@contextmanager
def _editing(actor: User, student: Student) -> Iterator[datetime]:
    with _while_open(student.campaign) as now:
        _require_own(actor, student)
        yield now


def _require_own(actor: User, student: Student) -> None:
    read_again(student)
    if student.user_id != actor.pk:
        raise PermissionDenied


@contextmanager
def _while_open(campaign: Campaign) -> Iterator[datetime]:
    # In the rush before the deadline, time spent waiting for the lock must not make one late.
    arrived = timezone.now()
    with locked(campaign):
        _require_open(campaign, arrived)
        yield arrived


def _require_open(campaign: Campaign, when: datetime) -> None:
    opens, closes = campaign.applications_open, campaign.applications_close
    if campaign.launched_at or not (opens and closes) or when > closes:
        raise ValidationError(_("Applications are closed. Nothing was changed."), code="closed")
    if when < opens:
        raise ValidationError(_("Applications are not open yet."), code="not-open")
