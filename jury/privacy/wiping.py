"""Emptying the rows that history points to. Call these in a transaction, under the locks."""

import json
from collections.abc import Collection, Iterable

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import connection, models
from django.db.models import QuerySet, Value
from django.db.models.functions import Cast, Concat, Lower
from django.utils import translation
from django.utils.translation import gettext as _

from grants.accounts.models import UnsentForm, User
from grants.campaigns.models import Campaign, Supervisor
from grants.mail import outbox
from grants.mail.models import Mail, MailServer
from jury.comments.models import Comment
from jury.imports.models import Upload
from jury.privacy.mentions import Names
from jury.publications import services as publications
from protocols.models import StandingAnswer
from students.documents.models import Recall
from students.funding.models import Group
from students.interviews.models import Interview
from students.models import Document, Opinion, Student
from students.questions.models import Answer, Correction
from students.referees.models import Referee
from students.selection.models import Notice


def names_of(
    accounts: QuerySet[User], students: QuerySet[Student], supervisors: QuerySet[Supervisor]
) -> Names:
    active = accounts.filter(is_active=True)
    names = [
        *active.values_list("name", flat=True),
        *students.values_list("name", flat=True),
        *supervisors.values_list("name", flat=True),
        *Referee.objects.filter(user__in=active).values_list("name", flat=True),
    ]
    ids = []
    for name, reference in students.values_list("name", "reference"):
        if _is_a_name(reference, name):
            names.append(reference)
        else:
            ids.append(reference)
    return Names(names, active.values_list("email", flat=True), ids)


def _is_a_name(reference: str, name: str) -> bool:
    """A file's column "student" may have held names, which were then stored as ids."""
    has_digit = any(map(str.isdigit, reference))
    return not has_digit and (not name or reference.isalpha())


def with_contact(addresses: Iterable[object]) -> QuerySet[Campaign]:
    return Campaign.objects.alias(to=Lower("contact")).filter(to__in=addresses)


def clear_contacts(names: Names) -> list[int]:
    """Such a campaign's students then write to a chair. Returns the campaigns' ids."""
    ids = list(with_contact(names.addresses).values_list("pk", flat=True))
    Campaign.objects.filter(pk__in=ids).update(contact="")
    return ids


def wipe_students(students: QuerySet[Student]) -> None:
    # A request that has not left would only lead to a link that no longer works.
    for referee in Referee.objects.filter(
        student__in=students, user__mails__status=Mail.Status.WAITING
    ):
        referee.user.mails.filter(path=referee.path, sent_at=None).update(
            status=Mail.Status.DROPPED
        )
    for model in (Document, Recall, Answer, Comment, Correction, Referee):
        model._base_manager.filter(student__in=students).delete()
    Opinion.objects.filter(student__in=students).update(comment="")
    Notice.objects.filter(student__in=students).update(reason="")
    StandingAnswer.objects.filter(student__in=students).delete()
    Interview.objects.filter(student__in=students).delete()
    Group.students.through.objects.filter(student__in=students).delete()
    mails = Mail.objects.filter(campaign__in=students.values("campaign"))
    outbox.forget_names(mails, students.values_list("pk", flat=True))
    publications.forget(students)
    students.update(name="", number="", reference="")


def wipe_supervisors(supervisors: QuerySet[Supervisor]) -> None:
    for supervisor in supervisors.select_related("campaign"):
        with translation.override(supervisor.campaign.language):
            supervisor.name = _("Erased supervisor %(id)s") % {"id": supervisor.pk}
        supervisor.user = None
        supervisor.save(update_fields=["name", "user"])


def wipe_accounts(ids: Collection[int], names: Names) -> None:
    """What would go if the account were deleted goes now: mails, uploads, identities, tokens."""
    ordered = sorted(ids)
    for start in range(0, len(ordered), 500):
        accounts = User.objects.filter(pk__in=ordered[start : start + 500])
        for relation in User._meta.get_fields(include_hidden=True):
            if isinstance(relation, models.ManyToOneRel) and relation.on_delete is models.CASCADE:
                owned = {f"{relation.field.name}__in": accounts}
                relation.field.model._base_manager.filter(**owned).delete()
        accounts.update(
            email=Concat(Value("erased-"), Cast("pk", models.CharField())),  # nobody's address
            name="",
            password="!",
            language="",
            usual_language="",
            last_login=None,
            is_active=False,
            is_admin=False,
            creates_campaigns=False,
        )
    for server in MailServer.objects.all():  # its last words may quote an address
        MailServer.objects.filter(pk=server.pk).update(error=names.hide(server.error))
    _end_sessions({str(pk) for pk in ids}, names)
    for form in UnsentForm.objects.all():
        if _names(names, form.fields()):
            form.delete()


def _end_sessions(user_ids: set[str], names: Names) -> None:
    """Their own, and any in which a message about them waits to be shown."""
    for session in Session.objects.all():
        data = session.get_decoded()
        if data.get(SESSION_KEY) in user_ids or _names(names, data):
            session.delete()


def drop_uploads(campaign_ids: Collection[int], names: Names) -> None:
    """A workbook cannot be searched as it is, so all of these campaigns' files go."""
    Upload.objects.filter(campaign__in=campaign_ids).delete()
    for pk, *texts in Upload.objects.values_list("pk", "name", "reason", "options", "preview"):
        if _names(names, texts):
            Upload.objects.filter(pk=pk).delete()


def _names(names: Names, data: object) -> bool:
    text = json.dumps(data, ensure_ascii=False)
    return names.hide(text) != text


def flush_journal() -> None:
    """SQLite zeroes what is deleted, but its write-ahead log still holds the old pages."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
