"""What an application still lacks: in words for one student, and as a state for any number."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, TextChoices, Value, When
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext_lazy

from grants.campaigns.models import Campaign
from students.documents import slots as documents
from students.models import Candidacy, Document, Student
from students.questions import selectors as questions
from students.questions.models import Answer, Question
from students.referees import selectors as referees


class State(TextChoices):
    DRAFT = "draft", pgettext_lazy("application", "Not sent")
    INCOMPLETE = "incomplete", pgettext_lazy("application", "Incomplete")
    AWAITING = "awaiting", pgettext_lazy("application", "Awaiting a reference")
    RECEIVED = "received", pgettext_lazy("application", "Received")
    ENTERED = "entered", pgettext_lazy("application", "Entered by the jury")
    WITHDRAWN = "withdrawn", pgettext_lazy("application", "Withdrawn")


UNFINISHED = (State.DRAFT, State.INCOMPLETE)


def with_states(campaign: Campaign, students: QuerySet[Student]) -> QuerySet[Student]:
    """Each with its `state`. Nothing stores it, so no change of the call can leave it wrong."""
    unranked = ~Exists(Candidacy.objects.filter(student=OuterRef("pk")))
    lacking = documents.lacking(campaign) | questions.lacking(campaign) | referees.lacking(campaign)
    state = Case(
        When(Q(retracted_at__isnull=False) & unranked, Value(State.WITHDRAWN.value)),
        When(unranked, Value(State.DRAFT.value)),
        When(lacking, Value(State.INCOMPLETE.value)),
        When(referees.awaiting(campaign), Value(State.AWAITING.value)),
        When(Q(applied_at=None), Value(State.ENTERED.value)),
        default=Value(State.RECEIVED.value),
    )
    return students.annotate(state=state)


def in_states(campaign: Campaign, *states: str) -> QuerySet[Student]:
    return with_states(campaign, campaign.students.all()).filter(Q(state__in=states))


def states_of(campaign: Campaign, students: Iterable[Student] | None = None) -> dict[int, State]:
    """By id, for these students or else for all."""
    rows = with_states(campaign, campaign.students.order_by())
    if students is not None:
        rows = rows.filter(pk__in=[each.pk for each in students])
    return {pk: State(state) for pk, state in rows.values_list("pk", "state")}  # type: ignore[misc]


def count_states(campaign: Campaign) -> dict[str, int]:
    rows = with_states(campaign, campaign.students.order_by())
    counts = dict(rows.values_list("state").annotate(Count("pk")))  # type: ignore[misc]
    return {state: counts.get(state, 0) for state in State.values}


class Missing(NamedTuple):
    what: str
    url: str
    """Where the student can see to it; empty if they no longer can."""


@dataclass
class Progress:
    """One application, read once. Make another after a change."""

    student: Student

    @cached_property
    def slots(self) -> list[documents.Slot]:
        return documents.slots_of(self.student)

    @cached_property
    def other_documents(self) -> list[Document]:
        return list(documents.other_documents(self.student, self.slots))

    @cached_property
    def answers(self) -> list[tuple[Question, Answer | None]]:
        return questions.answers_of(self.student, hidden_too=True)

    @cached_property
    def references(self) -> referees.References:
        return referees.references_of(self.student)

    @cached_property
    def missing(self) -> list[Missing]:
        """What is left for the student to do, in the order of their page."""
        editable, found = self.student.may_edit, []
        if not self.student.candidacies.exists():
            found.append(Missing(_("Your ranked topics"), self._page("choose", editable)))
        found += [Missing(str(s), s.url if s.is_open else "") for s in self.slots if s.is_missing]
        if count := sum(question.required and not answer for question, answer in self.answers):
            what = ngettext(
                "An answer to %(count)s question", "Answers to %(count)s questions", count
            )
            found.append(Missing(what % {"count": count}, self._page("answers", editable)))
        if count := self.references.to_name:
            what = ngettext("%(count)s referee to name", "%(count)s referees to name", count)
            page = self._page("name-referee", self.references.is_open)
            found.append(Missing(what % {"count": count}, page))
        return found

    @property
    def has_answered(self) -> bool:
        return all(answer for _question, answer in self.answers)

    @property
    def can_be_completed(self) -> bool:
        return any(item.url for item in self.missing)

    def _page(self, name: str, is_open: bool) -> str:
        return reverse(f"applications:{name}", args=[self.student.campaign_id]) if is_open else ""
