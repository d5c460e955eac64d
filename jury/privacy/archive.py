"""A person's own data. It holds what they may see on the site: no value, and nobody else's."""

import io
import json
import re
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.serializers.json import DjangoJSONEncoder
from django.utils import timezone

from grants.accounts.models import User
from grants.campaigns.models import Supervisor
from grants.mail.models import Mail
from jury.publications.selectors import appearances_of
from protocols.models import Offer
from protocols.selectors import standing_of
from protocols.standing_answers import answer_of
from students.interviews.models import Interview
from students.models import Document, Student
from students.referees.models import Letter, Referee
from students.selection.selectors import notice_of

Json = dict[str, Any]


def archive_of(user: User) -> bytes:
    """A zip of `data.json` and the documents that it lists."""
    out = io.BytesIO()
    with ZipFile(out, "w", ZIP_DEFLATED) as archive:
        data = json.dumps(data_of(user), cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
        archive.writestr("data.json", data)
        for document in Document.objects.filter(student__user=user).iterator(chunk_size=1):
            archive.writestr(_path(document), bytes(document.content))
        for letter in Letter.objects.filter(referee__user=user).iterator(chunk_size=1):
            archive.writestr(f"references/{letter.pk}.pdf", bytes(letter.content))
    return out.getvalue()


def data_of(user: User) -> Json:
    account = (
        "email",
        "name",
        "language",
        "usual_language",
        "last_login",
        "is_admin",
        "creates_campaigns",
    )
    seats = user.memberships.select_related("campaign")
    mails = user.mails.order_by("id")
    return {
        "made_at": timezone.now(),
        "account": {field: getattr(user, field) for field in account},
        "single_sign_on": list(user.identities.values("issuer", "subject")),
        "api_tokens": list(user.tokens.values("name", "created_at", "last_used_at")),
        "applications": [_application(s) for s in user.students.select_related("campaign")],
        "jury_seats": [{"campaign": seat.campaign.name, "role": seat.role} for seat in seats],
        "supervision": [_supervision(s) for s in user.supervisors.select_related("campaign")],
        "references_written": [_reference(referee) for referee in user.refereeing.all()],
        "unsent_forms": [{"page": f.page, "fields": f.fields()} for f in user.unsent_forms.all()],
        "mails": [_mail(mail) for mail in mails],
    }


def _mail(mail: Mail) -> Json:
    mail.forget(list(mail.names))
    return {field: getattr(mail, field) for field in ("created_at", "sent_at", "subject", "body")}


def _application(student: Student) -> Json:
    standing = standing_of(student)
    titles = {pair.topic_id: pair.topic.title for pair in student.ranking()}
    return {
        "campaign": student.campaign.name,
        "name": student.name,
        "student_id": student.reference,
        "application_number": student.number,
        "groups": [group.name for group in student.groups.all()],
        "applied_at": student.applied_at,
        "application_withdrawn_at": student.retracted_at,
        "ranking": [{"rank": pair.rank, "topic": pair.topic.title} for pair in student.ranking()],
        "documents": [
            {"name": document.name, "added_at": document.added_at, "file": _path(document)}
            for document in student.attachments()
        ],
        "documents_asked_again": list(student.recalls.values("reason", "until")),
        "more_time_until": student.more_time_until,
        "answers": [
            {"question": answer.question.text, "answer": answer.value}
            for answer in student.answers.select_related("question").order_by("question")
        ],
        # Never the letters: they were written in confidence, and are their authors' data too.
        "referees": [
            {"name": each.name, "email": each.user.email, **_course(each)}
            for each in student.referees.select_related("user")
        ],
        "published": appearances_of(student),
        "notice": _notice(student),
        "interviews": [_interview(interview) for interview in student.interviews.all()],
        "offers": [_offer(offer, titles) for offer in student.offers.made()],
        "answer_in_advance": _answer_in_advance(student, titles),
        "left": {"how": standing.left, "at": standing.at} if standing and standing.left else None,
    }


def _answer_in_advance(student: Student, titles: dict[int, str]) -> Json | None:
    answer = answer_of(student)
    if answer is None:
        return None
    return {
        "given_at": answer.given_at,
        "topics_kept": [titles[topic] for topic in answer.kept if topic in titles],
        "topics_given_up": [titles[topic] for topic in answer.given_up if topic in titles],
        "acceptance": answer.state,
        "lapses_at": answer.lapses_at,
        "recorded_by_the_chair": answer.by_chair,
    }


def _notice(student: Student) -> Json | None:
    notice = notice_of(student)
    if notice is None:
        return None
    return {"released_at": notice.released_at, "reason": notice.reason, "to_contest": notice.appeal}


def _interview(interview: Interview) -> Json:
    slot = {
        name: getattr(interview.slot, name, None)
        for name in ("starts_at", "ends_at", "room", "link")
    }
    return {"stage": interview.stage.name, "invited_at": interview.invited_at, **slot}


def _offer(offer: Offer, titles: dict[int, str]) -> Json:
    return {
        "made_at": offer.made_at,
        "deadline": offer.deadline,
        "topics": [titles[topic] for topic in offer.topics],
        "status": offer.status,
        "opened_at": offer.opened_at,
        "accepted_at": offer.accepted_at,
        "answered_or_ended_at": offer.moved_at,
        "recorded_by_the_chair": offer.recorded_by_id is not None,
        "worst_rank_still_wanted": offer.cut,
        "announced_topic": titles[offer.awarded_id] if offer.awarded_id else None,
        "paid_by": offer.fund.name if offer.fund else None,
    }


def _reference(referee: Referee) -> Json:
    return {
        "campaign": referee.student.campaign.name,
        "for": referee.student.name,
        "named_as": referee.name,
        "file": f"references/{referee.pk}.pdf" if referee.arrived_at else None,
        **_course(referee),
    }


def _course(referee: Referee) -> Json:
    return {"letter_arrived_at": referee.arrived_at, "declined_at": referee.declined_at}


def _supervision(supervisor: Supervisor) -> Json:
    topics = supervisor.topics.values("title", "description", "places", "status")
    return {"campaign": supervisor.campaign.name, "name": supervisor.name, "topics": list(topics)}


def _path(document: Document) -> str:
    """A name that any system can unpack, and that cannot leave the folder."""
    stem = re.sub(r"[^\w-]+", "-", document.name.removesuffix(".pdf"))[:50].strip("-")
    return f"documents/{document.pk}-{stem}.pdf"
