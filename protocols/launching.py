"""Freezing a campaign into a run."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from protocols import engine, history, standing_answers
from protocols.deadlines import require_time_to_answer
from protocols.funding import refusal_of, rules_of
from protocols.models import Frozen, Outlook, Run, Standing
from protocols.tasks import wake
from protocols.telling import fingerprints
from students.funding.selectors import discretion_of
from students.models import Candidacy, Student
from students.selection.selectors import pairs_still_in


def competing_pairs(campaign: Campaign) -> QuerySet[Candidacy]:
    return pairs_still_in(campaign)


def without_address(campaign: Campaign) -> QuerySet[Student]:
    """The students who could be made an offer and could not be told."""
    competing = campaign.students.filter(pk__in=competing_pairs(campaign).values("student"))
    return competing.exclude(user__is_active=True)


def freeze(
    campaign: Campaign, values: Mapping[tuple[int, int], Decimal | None], order: Sequence[int]
) -> engine.Competition:
    """The engine's input. `order` breaks ties and holds every student, since any may withdraw."""
    pairs = []
    rows = competing_pairs(campaign).order_by("id").values_list("student", "topic", "rank")
    for student, topic, rank in rows:
        if (value := values.get((student, topic))) is None:
            raise ValidationError(_("Some pairs have no value yet."), code="unvalued")
        pairs.append(engine.Pair(student, topic, rank, engine.to_units(value)))
    return replace(outline(campaign, order), pairs=tuple(pairs))


def outline(campaign: Campaign, order: Sequence[int] | None = None) -> engine.Competition:
    """All but the pairs, which play no part in whether the rules cross."""
    topics = campaign.topics.approved().values_list("pk", "places", "supervisor")
    caps = campaign.supervisors.values_list("pk", "cap")
    return engine.Competition(
        grants=campaign.grants,
        students=tuple(campaign.students.values_list("pk", flat=True) if order is None else order),
        topics=tuple(engine.Topic(*topic) for topic in topics),
        caps={supervisor: cap for supervisor, cap in caps if cap is not None},
        least_value=engine.to_units(campaign.least_value or Decimal(0)),
        rules=rules_of(campaign),
    )


def first_state(
    campaign: Campaign, competition: engine.Competition, protocol: engine.Protocol
) -> engine.State:
    """What the first decision would see, for a preview: a run that is still to begin."""
    state = engine.State.start(competition, protocol)
    known = set(competition.students)
    narrowed = [step for step in standing_answers.first_steps(campaign) if step.student in known]
    return replace(state.after(*narrowed), steps=0)


def launch(
    actor: User, campaign: Campaign, protocol: engine.Protocol, competition: engine.Competition
) -> Run:
    """Start the offers. Freeze the competition under the same lock, so that nothing slips in."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        require_time_to_answer(campaign, campaign.offers_end)
        if without_address(campaign).exists():
            raise ValidationError(_("Some students have no e-mail address."), code="no-address")
        try:
            state = engine.State.start(competition, protocol)
        except engine.Refused as refused:
            raise refusal_of(discretion_of(actor, campaign), refused) from None
        campaign.launched_at = timezone.now()
        campaign.save(update_fields=["launched_at"])
        run = Run.objects.create(campaign=campaign, protocol=protocol)
        frozen = Frozen(run=run, protocol=protocol, competition=competition.to_json())
        fingerprints.fix_input(run, frozen)
        Outlook.objects.create(run=run, guarantee=engine.guarantee(state))
        after = {"protocol": protocol, "grants": campaign.grants}
        log(campaign, actor, Action.RUN_LAUNCHED, after=after)
        narrowed = standing_answers.first_steps(campaign)
        history.append(run, *narrowed)
        Standing.objects.bulk_create(Standing(student_id=n.student, cut=n.cut) for n in narrowed)
        wake(run)
    return run
