from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.apps import apps
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.db import models
from django.urls import reverse
from django.utils import timezone

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.copying.parts import LEFT_OUT, PARTS
from jury.copying.services import copy_campaign
from jury.letters.models import FundTerms, Letter
from jury.scoring.models import Rules
from students.referees.models import ReferenceTerms
from tests import runs
from tests.factories import add_pairs, make_juror, make_supervisor
from tests.funding import make_fund, make_group, make_limit
from tests.support import signed_in


def targets(model, *, optional=True):
    fields = (f for f in model._meta.concrete_fields if f.is_relation)
    return {f.related_model for f in fields if optional or not f.null} - {model}


def is_of_a_campaign(model):
    return any(each is Campaign or is_of_a_campaign(each) for each in targets(model))


def is_left_out(model):
    return model._meta.label in LEFT_OUT or any(map(is_left_out, targets(model, optional=False)))


def test_each_model_of_a_campaign_is_copied_or_left_out():
    """If this fails for a new model, add it to PARTS (and to `source` below) or to LEFT_OUT."""
    copied = {part.model for part in PARTS}
    for model in filter(is_of_a_campaign, apps.get_models(include_auto_created=True)):
        assert (model in copied) != is_left_out(model), model._meta.label


def test_each_part_comes_after_those_that_it_points_to():
    known = {Campaign, User}
    for part in PARTS:
        assert targets(part.model) <= known, part.model
        known.add(part.model)


@pytest.fixture
def source(campaign, chair):
    User.objects.filter(pk=chair.pk).update(creates_campaigns=True)
    chair.refresh_from_db()
    past = timezone.now() - timedelta(days=9)
    Campaign.objects.filter(pk=campaign.pk).update(
        name="Grants 2026–2027",
        time_zone="Europe/Paris",
        conditions="Obtain your degree.",
        answer_days=9,
        least_value=Decimal("2.5"),
        is_public=True,
        applications_open=past,
        applications_close=past + timedelta(days=1),
    )
    campaign.refresh_from_db()
    named = add_pairs(campaign, "Ana Algae 1 9\nBen Bees 1 5")
    campaign.topics.filter(title="Algae").update(supervisor=make_supervisor(campaign, cap=1))
    campaign.topics.create(title="Turned down", status="rejected")
    make_juror(campaign)
    campaign.panels.create(name="Biology").members.set(campaign.members.all())
    sea, abroad = (
        make_group(campaign, "Sea", named["Algae"]),
        make_group(campaign, "Abroad", named["Ana"]),
    )
    fund = make_fund(campaign, "Region", 2, sea)
    make_limit(campaign, "Few from abroad", 1, abroad).funds.add(fund)
    campaign.requirements.create(name="CV", required=False)
    question = campaign.questions.create(text="Abroad?", kind="yes-no", required=False)
    question.placements.create(answer="yes", group=abroad)
    ReferenceTerms.objects.create(campaign=campaign, count=2, guidance="Be frank.", due=past)
    Letter.objects.create(
        campaign=campaign, logo=b"PNG", wording_fr="Bravo", starts_on=date(2026, 9, 1)
    )
    FundTerms.objects.create(fund=fund, amount=2100)
    runs.launch(campaign)
    Rules.objects.update_or_create(
        campaign=campaign, defaults={"top_score": 10, "frozen_panel": []}
    )
    stage = campaign.stages.create(name="Files", lets_through=5, closed_at=past, frozen_panel=[])
    campaign.criteria.create(name="Fit", about="pair", stage=stage, guidance="Read it all.")
    return campaign


def rows_of(part, campaign):
    return part.model.objects.filter(**{part.campaign: campaign}).order_by("pk")


def described(part, row):
    values = (getattr(row, field.name) for field in part.fields() if field.name != "campaign")
    return [bytes(value) if isinstance(value, memoryview) else str(value) for value in values]


def test_the_copy_has_all_of_the_set_up_and_nothing_else(source, chair):
    mail.outbox.clear()
    client, page = signed_in(chair), reverse("copying:copy", args=[source.pk])
    assert 'value="Grants 2027–2028"' in client.get(page).text
    data = {"name": "Next", "offers_end": "2099-07-01T12:00", "jury": "on", "topics": "on"}
    assert client.post(page, data, follow=True).status_code == 200
    copy = Campaign.objects.get(name="Next")

    assert (copy.conditions, copy.answer_days, copy.least_value) == ("Obtain your degree.", 9, 2.5)
    assert copy.offers_end.astimezone(copy.zone).hour == 12
    assert not (copy.is_public)
    assert not (copy.applications_close)
    assert not (copy.launched_at)
    assert copy.draw_seed != source.draw_seed
    for part in PARTS:
        old, new = rows_of(part, source).filter(part.only), rows_of(part, copy)
        assert old, f"The source has no {part.model.__name__}"
        assert [described(part, row) for row in new] == [described(part, row) for row in old]
        for field in part.model._meta.concrete_fields:
            for value in (getattr(row, field.name) for row in new):
                assert getattr(value, "campaign", copy) == copy, field
                assert value is None or not isinstance(field, models.DateField | models.JSONField)
    assert [topic.title for topic in copy.topics.order_by("key")] == ["Algae", "Bees"]
    assert bytes(copy.letter.logo) == b"PNG"
    assert not (copy.students.exists())
    assert not (copy.groups.get(name="Abroad").students.exists())
    assert not mail.outbox


def test_the_jury_and_the_topics_can_stay_behind(source, chair):
    copy = copy_campaign(chair, source, name="Next", jury=False, topics=False)
    assert [(seat.user, seat.role) for seat in copy.members.all()] == [(chair, "chair")]
    assert not (copy.topics.exists())
    assert not (copy.supervisors.exists())
    assert not (copy.panels.exists())
    assert [str(group) for group in copy.funds.get().groups.all()] == ["Sea"]


def test_an_erased_juror_stays_behind_and_an_admin_becomes_chair(source, chair, admin):
    User.objects.filter(name="Juror").update(is_active=False)
    copy = copy_campaign(admin, source, name="Next")
    assert {seat.user for seat in copy.members.filter(role="chair")} == {chair, admin}
    assert copy.members.count() == 2


def test_only_a_chair_who_may_create_campaigns_copies(campaign, chair, juror):
    juror.creates_campaigns = True
    for user in (chair, juror):
        with pytest.raises(PermissionDenied):
            copy_campaign(user, campaign, name="Next")
    assert Campaign.objects.count() == 1
