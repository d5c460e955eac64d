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
from protocols.models import Offer, OfferQuerySet, Run
from students.funding.models import Fund
from students.funding.selectors import Discretion, discretion_of
from students.models import Student


class Award(NamedTuple):
    student: Student
    topic: Topic
    rank: int
    value: Decimal | None
    """None where it is hidden from the reader."""
    fixed: bool
    """The topic has been announced, so it stays even if the run is reopened."""
    fund: Fund | None = None
    """None in a campaign without funds, and where the reader may not know who pays."""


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
    funds_hidden: bool = False
    """To name who pays would tell the reader of a hidden group."""
    groups_hidden: bool = False
    """So would the run's record."""
    tells_groups: bool = False
    """The reader is a chair, whose files would tell others of a hidden group."""

    @cached_property
    def names_funds(self) -> bool:
        return any(award.fund for award in self.awards)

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
    sight, discretion = sight_of(user, campaign), discretion_of(user, campaign)
    return seen_with(sight, launched_run(campaign), discretion)


def seen_with(sight: Sight, run: Run, discretion: Discretion | None = None) -> Result:
    """All from the run's steps as far as it was read, so a withdrawal meanwhile tears nothing.

    Without a `discretion`, funds are named only if every juror may know them.
    """
    outlook = history.outlook_of(run)
    awards = outlook.awards or []
    discretion = discretion or discretion_of(None, run.campaign)
    funds = run.campaign.funds.in_bulk() if discretion.names_payers else {}
    return Result(
        run=run,
        grants=outlook.grants,
        awards=_awards(run, awards, sight, funds),
        groups_hidden=discretion.lacks_rules(),
        tells_groups=discretion.whole and discretion_of(None, run.campaign).lacks_rules(),
        funds_hidden=not discretion.names_payers,
        value=engine.to_decimal(sum(row[3] for row in awards)) if sight.whole else None,
        guarantee=guarantee_of(run, outlook.guarantee),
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


def _awards(run: Run, rows: list[list[int]], sight: Sight, funds: dict[int, Fund]) -> list[Award]:
    students = run.campaign.students.select_related("user").in_bulk([row[0] for row in rows])
    every_topic = run.campaign.topics.select_related("supervisor").defer("description")
    topics = every_topic.in_bulk({row[1] for row in rows})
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
            funds.get(fund),
        )
        for student, topic, rank, value, fund in sorted(rows, key=lambda row: place[row[0]])
    ]
