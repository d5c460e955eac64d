"""The changes that the pages offer: when each applies, what it asks, and whom it calls."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext_lazy as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign, Topic
from jury.changes import forms, funding_forms
from jury.changes.situation import Situation
from protocols import answering, changes, engine
from protocols.forms import parse_answer
from protocols.models import Offer, Run
from students.funding.models import Group
from students.models import Student

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Kind:
    title: "StrOrPromise"
    effect: "StrOrPromise"
    service: Callable[..., object]
    """Takes the chair, the campaign or the student, and the form's fields."""
    applies: Callable[[Situation], bool] = lambda now: now.is_live
    form: type[forms.ChangeForm] = forms.ChangeForm


def _record(actor: User, student: Student, *, offer: Offer, answer: str, reason: str) -> None:
    reply, cut = parse_answer(answer)
    answering.answer(actor, offer, reply, cut=cut, reason=reason)


def _by_fields(service: Callable[..., object]) -> Callable[..., object]:
    """For a service whose subject is one of the form's fields."""

    def call(actor: User, subject: object, **fields: Any) -> object:
        return service(actor, **fields)

    return call


def _add_fund(actor: User, campaign: Campaign, *, topic: Topic | None, **fields: Any) -> object:
    return changes.add_fund(actor, campaign, topics=[topic] if topic else [], **fields)


OF_THE_FUNDS = {
    "resize-fund": Kind(
        _("Add or remove grants in a fund"),
        _("A grant cannot be removed if a promise could then not be paid."),
        changes.resize_fund,
        lambda now: now.is_live and now.has_several_funds,
        funding_forms.FundSizeForm,
    ),
    "move-grants": Kind(
        _("Move grants between funds"),
        _("They are then given on the terms of the fund that receives them."),
        changes.move_grants,
        lambda now: now.is_live and now.has_several_funds,
        funding_forms.MoveForm,
    ),
    "add-fund": Kind(
        _("Add a fund"),
        _("More grants from another funder, perhaps only for some topics or students."),
        _add_fund,
        lambda now: now.is_live and now.run.protocol != engine.Protocol.MAX,
        funding_forms.NewFundForm,
    ),
    "resize-limit": Kind(
        _("Raise or lower a limit"),
        _("It cannot be lowered if a promise could then not be kept."),
        changes.resize_limit,
        lambda now: now.is_live and now.run.campaign.limits.exists(),
        funding_forms.LimitSizeForm,
    ),
    "topic-groups": Kind(
        _("Correct a topic’s groups"),
        _("They decide which funds may pay for it, and which limits count it."),
        _by_fields(changes.correct_topic_groups),
        lambda now: now.is_live and now.has_groups(Group.Kind.TOPICS),
        funding_forms.TopicGroupsForm,
    ),
}

OF_THE_RUN = {
    "pause": Kind(
        _("Pause the offers"),
        _("No new offer goes out. Open offers stand, and their deadlines run."),
        changes.pause,
        lambda now: now.is_live and now.run.can_move(Run.Status.PAUSED),
    ),
    "resume": Kind(
        _("Resume the offers"),
        _("The offers that are due go out."),
        changes.resume,
        lambda now: now.run.status in (Run.Status.PAUSED, Run.Status.CLOSING),
    ),
    "grants": Kind(
        _("Add or remove grants"),
        _("A grant that is accepted or on offer cannot be removed."),
        changes.set_grants,
        lambda now: now.is_live and not now.has_several_funds,
        forms.GrantsForm,
    ),
    **OF_THE_FUNDS,
    "late-applicant": Kind(
        _("Add a late applicant"),
        _("They compete for the grants not yet promised, and come last in a tie."),
        changes.add_student,
        form=forms.LateApplicantForm,
    ),
    "withdraw-topic": Kind(
        _("Withdraw a topic"),
        _("No grant is given on it. Every promise must still be kept on its other topics."),
        _by_fields(changes.withdraw_topic),
        form=forms.TopicForm,
    ),
    "move-end": Kind(
        _("Move the end of offers"),
        _("Deadlines already given stay as they are."),
        changes.move_end,
        form=forms.EndForm,
    ),
    "protocol": Kind(
        _("Switch protocol"),
        _("Promises already made stand. The next offers follow the new protocol."),
        changes.switch_protocol,
        lambda now: now.is_live and bool(now.switches),
        forms.ProtocolForm,
    ),
    "close-early": Kind(
        _("Close early"),
        _("No new offer goes out. Once the open ones end, the run closes and students are told."),
        changes.close_early,
        lambda now: now.run.can_move(Run.Status.CLOSING),
    ),
    "reopen": Kind(
        _("Reopen the run"),
        _("Free grants are offered again. Topics already announced stay fixed."),
        changes.reopen,
        lambda now: now.run.is_closed,
        forms.ReopeningForm,
    ),
}

OF_A_STUDENT = {
    "answer": Kind(
        _("Record an answer"),
        _("For an answer given by phone or mail. It is marked as recorded by you."),
        _record,
        lambda now: now.is_awaited,
        forms.AnswerForm,
    ),
    "extend": Kind(
        _("Extend the deadline"),
        _("The student is told of the new one."),
        changes.extend,
        lambda now: now.is_awaited,
        forms.DeadlineForm,
    ),
    "silence": Kind(
        _("Count the silence as a withdrawal"),
        _("The overdue offer expires, and its grant goes on to the next student."),
        changes.count_silence,
        lambda now: now.is_awaited and now.held.is_overdue,
    ),
    "withdrawal": Kind(
        _("Record a withdrawal"),
        _("For a student who told you that they are leaving. It is marked as recorded by you."),
        answering.withdraw,
        lambda now: not (now.has_left or now.is_awaited),
    ),
    "readmit": Kind(
        _("Let the student back in"),
        _("They get their whole list back. An open offer widens to it; without one, they wait."),
        changes.readmit,
        lambda now: now.is_live and now.standing is not None,
    ),
    "value": Kind(
        _("Correct a value"),
        _("Promises already made stand. The student is not told."),
        _by_fields(changes.correct_value),
        lambda now: now.is_live and now.subject.eligible and now.subject.candidacies.exists(),
        forms.ValueForm,
    ),
    "student-groups": Kind(
        _("Correct their groups"),
        _("They decide which funds may pay for the student. Promises already made stand."),
        changes.correct_student_groups,
        lambda now: now.is_live and now.has_groups(Group.Kind.STUDENTS),
        funding_forms.StudentGroupsForm,
    ),
    "address": Kind(
        _("Correct the e-mail address"),
        _(
            "The old address loses its access. An open offer is mailed again with a fresh time to "
            "answer, and the end of offers moves if it has to."
        ),
        changes.correct_address,
        lambda now: True,
        forms.NewAddressForm,
    ),
    "revoke": Kind(
        _("Revoke the promise"),
        _("For a failed degree or lost funding. The student reads the jury’s reason."),
        changes.revoke,
        lambda now: now.promise is not None,
        forms.RevocationForm,
    ),
}


def on_offer(situation: Situation) -> dict[str, Kind]:
    if situation.run.campaign.anonymised_at:
        return {}
    kinds = OF_A_STUDENT if situation.student else OF_THE_RUN
    return {slug: kind for slug, kind in kinds.items() if kind.applies(situation)}
