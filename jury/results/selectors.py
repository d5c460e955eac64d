"""A run's result, as one member of the jury may see it."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import TextField, Value
from django.db.models.functions import Coalesce, NullIf
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Campaign, Topic
from grants.site.templatetags import decimals_for
from jury.results.verdicts import Finding, finding_of
from jury.scoring.recusal import Sight, sight_of
from protocols import engine, history
from protocols.access import run_of
from protocols.models import Offer, OfferQuerySet, Outlook, Run
from students.models import Student


class Award(NamedTuple):
    student: Student
    topic: Topic
    rank: int
    value: Decimal | None
    """None where it is hidden from the reader."""
    fixed: bool
    """The topic has been announced, so it stays even if the run is reopened."""


@dataclass(frozen=True)
class Result:
    """The final matching of a closed run; before that, the one that closing would fix."""

    run: Run
    grants: int
    awards: list[Award]
    value: Decimal | None
    guarantee: engine.Guarantee
    finding: Finding | None
    """None until the run is closed and checked."""

    @cached_property
    def decimals(self) -> int:
        return decimals_for(award.value for award in self.awards)

    @property
    def unused(self) -> int:
        return self.grants - len(self.awards)


def launched_run(campaign: Campaign) -> Run:
    if run := run_of(campaign):
        return run
    raise ValidationError(_("Offers have not been launched yet."), code="not-launched")


def closed_run(campaign: Campaign) -> Run:
    run = launched_run(campaign)
    if not run.is_closed:
        raise ValidationError(
            _("The matching is not final: close the run first."), code="not-closed"
        )
    return run


def result_of(user: User, campaign: Campaign) -> Result:
    require(user, campaign, *JURY)
    return seen_with(sight_of(user, campaign), launched_run(campaign))


def seen_with(sight: Sight, run: Run) -> Result:
    """All from the run's steps as far as it was read, so a withdrawal meanwhile tears nothing."""
    state = history.state_of(run)
    if outlook := Outlook.objects.filter(run=run, steps=run.steps).first():
        matching, guarantee = outlook.topics, outlook.guarantee
    else:
        matching, guarantee = engine.best_matching(state), engine.guarantee(state.as_judged())
    pairs = [state.pairs_of(student)[topic] for student, topic in matching.items()]
    return Result(
        run=run,
        grants=state.grants,
        awards=_awards(run, pairs, sight),
        value=engine.to_decimal(engine.value_of(state, matching)) if sight.whole else None,
        guarantee=guarantee_of(run, guarantee),
        finding=finding_of(run, with_values=sight.whole),
    )


def guarantee_of(run: Run, if_finished: str) -> engine.Guarantee:
    """The engine's guarantee supposes that every offer that is due will be made."""
    return engine.Guarantee.NONE if run.is_cut_short else engine.Guarantee(if_finished)


def by_name(offers: OfferQuerySet) -> OfferQuerySet:
    """The order in which every page and file lists the matching."""
    names = (NullIf(f"student__{field}", Value("")) for field in ("key", "reference_key"))
    shown = Coalesce(*names, "student__user__email", output_field=TextField())
    return offers.order_by(shown, "student_id")


def mails_to_pass_on(campaign: Campaign) -> int:
    """On a site without a mail server, nobody is told anything until an admin passes it on."""
    return 0 if settings.SENDS_MAIL else campaign.mails.unsent().count()


def signers_see_values(campaign: Campaign) -> bool:
    """Every member signs the same minutes, so these hold no value if any of them is recused."""
    seats = campaign.members.select_related("user")
    return all(sight_of(seat.user, campaign).whole for seat in seats)


def _awards(run: Run, pairs: list[engine.Pair], sight: Sight) -> list[Award]:
    offered = run.campaign.students.filter(pk__in=run.offers.values("student"))
    students = offered.select_related("user").in_bulk()
    topics = run.campaign.topics.select_related("supervisor").defer("description").in_bulk()
    offers = list(by_name(run.offers.made()).values_list("student", "awarded", "status"))
    place = {student: index for index, (student, *_rest) in enumerate(offers)}
    announced = {(s, topic) for s, topic, status in offers if status == Offer.Status.ACCEPTED}
    return [
        Award(
            students[student],
            topics[topic],
            rank,
            engine.to_decimal(value) if sight.sees(student, topic) else None,
            (student, topic) in announced,
        )
        for student, topic, rank, value in sorted(pairs, key=lambda pair: place[pair.student])
    ]
