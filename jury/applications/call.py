"""The chair says what the call asks for."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from students import notices
from students.access import read_again
from students.documents.models import Requirement
from students.funding.models import Group
from students.progress import State, in_states
from students.questions import storing
from students.questions.models import Question
from students.referees.models import ReferenceTerms

MOST_REQUIREMENTS = 20
MOST_QUESTIONS = 50


def save_requirement(actor: User, requirement: Requirement, **fields: Any) -> Requirement:
    """Make `Requirement(campaign=…)`, or change one."""
    campaign = requirement.campaign
    with _changing(actor, campaign):
        _update(requirement, fields)
        requirement.name = " ".join(requirement.name.split())
        requirement.full_clean()
        others = campaign.requirements.exclude(pk=requirement.pk)
        _check_room(others.count(), MOST_REQUIREMENTS)
        if requirement.name.casefold() in (other.name.casefold() for other in others):
            raise ValidationError({"name": _("The call already asks for a document of this name.")})
        if requirement.pk and any(
            rows.filter(topic__isnull=requirement.per_topic).exists()
            for rows in (requirement.documents, requirement.recalls)
        ):
            problem = _("Students have attached this document, so this cannot change.")
            raise ValidationError({"per_topic": problem})
        requirement.save()
        _log(actor, campaign, _("Document asked for: %(name)s") % {"name": requirement})
    return requirement


def remove_requirement(actor: User, requirement: Requirement) -> None:
    """What students have attached stays, among their other documents."""
    campaign = requirement.campaign
    with _changing(actor, campaign):
        read_again(requirement)
        _log(actor, campaign, _("Document no longer asked for: %(name)s") % {"name": requirement})
        requirement.delete()


def save_question(actor: User, question: Question, **fields: Any) -> Question:
    """Make `Question(campaign=…)`, or change one."""
    campaign = question.campaign
    with _changing(actor, campaign):
        _update(question, fields)
        others = campaign.questions.exclude(pk=question.pk)
        _check_room(others.count(), MOST_QUESTIONS)
        if others.filter(text=" ".join(question.text.split())).exists():
            raise ValidationError({"text": _("The call already asks this question.")})
        storing.store_question(question)
        _log(actor, campaign, _("Question asked: %(text)s") % {"text": question})
    return question


def remove_question(actor: User, question: Question) -> None:
    """Its answers go. Those whom they put into a group stay in it."""
    campaign = question.campaign
    with _changing(actor, campaign):
        read_again(question)
        _log(actor, campaign, _("Question no longer asked: %(text)s") % {"text": question})
        question.delete()


def set_placements(actor: User, question: Question, *, groups: Mapping[str, Group | None]) -> None:
    """The group that each answer puts a student into."""
    campaign = question.campaign
    with _changing(actor, campaign):
        read_again(question)
        storing.store_placements(question, groups)
        lines = (
            f"{question.options[answer]} → {group}" for answer, group in groups.items() if group
        )
        log(campaign, actor, Action.GROUP_SAVED, note="\n".join([question.text, *lines]))


def set_references(actor: User, campaign: Campaign, **fields: Any) -> None:
    """The `count` of letters, the `guidance` for referees, and when letters are `due`."""
    with _changing(actor, campaign):
        terms = ReferenceTerms.of(campaign)
        before = {"references": terms.count, "deadline": terms.due}
        _update(terms, fields)
        terms.full_clean()
        terms.save()
        after = {"references": terms.count, "deadline": terms.due}
        log(campaign, actor, Action.CALL_CHANGED, before=before, after=after)


@contextmanager
def _changing(actor: User, campaign: Campaign) -> Iterator[None]:
    """Nobody who holds a receipt is left with an incomplete application, unawares or too late."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        before = _sent_but_incomplete(campaign)
        yield
        newly = _sent_but_incomplete(campaign) - before
        if newly and not campaign.takes_applications:
            problem = _(
                "Applications are closed, so those who applied could not supply this. "
                "Make it optional, or move the closing date first."
            )
            raise ValidationError(problem, code="closed")
        students = campaign.students.select_related("user").in_bulk(newly)
        notices.ask(students.values(), "applications/mail/asks_more.txt")


def _sent_but_incomplete(campaign: Campaign) -> set[int]:
    sent = in_states(campaign, State.INCOMPLETE).filter(applied_at__isnull=False)
    return set(sent.values_list("pk", flat=True))


def _update(row: Requirement | Question | ReferenceTerms, fields: Mapping[str, Any]) -> None:
    if row.pk:
        read_again(row)
    for name, value in fields.items():
        setattr(row, name, value)


def _check_room(others: int, most: int) -> None:
    if others >= most:
        problem = _("A call can ask for at most %(most)s of these.") % {"most": most}
        raise ValidationError(problem, code="too-many")


def _log(actor: User, campaign: Campaign, note: str) -> None:
    log(campaign, actor, Action.CALL_CHANGED, note=note)
