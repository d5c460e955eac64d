"""What counts as a campaign's set-up. A test holds each model of a campaign against this."""

from dataclasses import dataclass, field
from typing import Any

from django.db import models
from django.db.models import Q

from grants.campaigns.models import Campaign, Member, Supervisor, Topic
from jury.letters.models import FundTerms, Letter
from jury.scoring.models import Criterion, Rules
from students.documents.models import Requirement
from students.funding.models import Fund, Group, Limit
from students.questions.models import Placement, Question
from students.referees.models import ReferenceTerms
from students.selection.models import Panel, Stage


@dataclass(frozen=True)
class Part:
    model: type[models.Model]
    campaign: str = "campaign"
    """The way from a row to its campaign."""
    only: Q = field(default_factory=Q)
    reset: tuple[str, ...] = ()
    """Fields that start at their default, as do all dates and whatever nobody edits."""
    option: str = ""
    """The choice on the form that it depends on, if any."""

    def fields(self) -> "list[models.Field[Any, Any]]":
        return [
            each
            for each in self.model._meta.concrete_fields
            if (each.editable or isinstance(each, models.BinaryField))
            and not isinstance(each, models.AutoField | models.DateField)
            and each.name not in self.reset
        ]


SETTINGS = Part(Campaign, reset=("is_public", "conditions_version"))

# Each comes after those that it points to.
PARTS = (
    Part(Member, only=Q(user__is_active=True), option="jury"),
    Part(Panel, option="jury"),
    Part(Panel.members.through, "panel__campaign"),
    Part(Supervisor, only=Q(campaign__anonymised_at=None), option="topics"),
    Part(Topic, only=Q(status=Topic.Status.APPROVED), option="topics"),
    Part(Rules),
    Part(Stage),
    Part(Criterion),
    Part(Group),
    Part(Group.topics.through, "group__campaign"),
    Part(Fund),
    Part(Fund.groups.through, "fund__campaign"),
    Part(Limit),
    Part(Limit.groups.through, "limit__campaign"),
    Part(Limit.funds.through, "limit__campaign"),
    Part(Requirement),
    Part(Question),
    Part(Placement, "question__campaign"),
    Part(ReferenceTerms),
    Part(Letter, reset=("tolerated",)),
    Part(FundTerms, "fund__campaign"),
)

# What happened in a campaign, as against how it was set up. Whatever belongs to one of these,
# such as a student's documents or a run's offers, stays behind with it.
LEFT_OUT = {
    "campaigns.Entry",
    "dashboard.Forecast",
    "doubles.Namesakes",
    "imports.Upload",
    "interviews.Slot",
    "mail.Mail",
    "protocols.Run",
    "publications.Publication",
    "scoring.Conflict",
    "scoring.Score",
    "students.Student",
}
