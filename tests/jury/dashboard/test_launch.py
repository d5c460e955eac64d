from datetime import timedelta
from decimal import Decimal

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from grants.campaigns.models import Action, Campaign, Topic
from grants.campaigns.services import update_campaign
from jury.dashboard.launch import launch, preview
from protocols import engine
from protocols.models import Run
from students.models import Candidacy
from tests import runs
from tests.factories import add_pairs, make_supervisor
from tests.jury.dashboard.pages import read, url
from tests.support import at_once, signed_in, text_of


def test_the_chair_launches_from_the_page(campaign, chair, named):
    page = read(chair, campaign, "launch")
    assert "The first offers under Safe" in page
    assert "Ana Algae or Bees" in page
    assert not mail.outbox
    response = signed_in(chair).post(url(campaign, "launch"), {"protocol": "safe"}, follow=True)
    assert "Waiting for 2 answers" in text_of(response)
    assert runs.awaited(campaign) == ["Ana", "Ben"]


@pytest.mark.parametrize("protocol", engine.Protocol)
def test_the_offers_made_are_those_shown_even_where_a_draw_decides(campaign, chair, protocol):
    add_pairs(campaign, "\n".join(f"S{n} T{n} 1 5" for n in range(12)))
    campaign.students.update(position=None)
    shown = preview(chair, campaign, protocol).offers
    run = launch(chair, campaign, protocol)
    assert shown
    assert {offer.student_id: tuple(offer.topics) for offer in run.offers.open()} == shown
    assert campaign.entries.filter(action=Action.ORDER_DRAWN).count() == 1


def test_two_clicks_at_once_launch_one_run(campaign, chair, named):
    def click():
        return launch(chair, Campaign.objects.get(), "safe")

    assert at_once(click, click) == [Run.objects.get()] * 2
    assert campaign.entries.filter(action=Action.RUN_LAUNCHED).count() == 1


def test_a_stale_tab_with_another_protocol_is_told(campaign, chair, run):
    response = signed_in(chair).post(url(campaign, "launch"), {"protocol": "max"}, follow=True)
    assert "already been launched, under another protocol" in text_of(response)
    assert runs.fresh_run(campaign).protocol == "safe"


def test_a_change_since_the_page_was_read_stops_the_launch(campaign, chair, named):
    client = signed_in(chair)
    seen = client.get(url(campaign, "launch")).context["seen"]
    update_campaign(chair, campaign, grants=3)
    response = client.post(url(campaign, "launch"), {"protocol": "rolling", "seen": seen})
    assert "changed while this page was open" in text_of(response)
    assert not Run.objects.exists()
    client.post(url(campaign, "launch"), {"protocol": "rolling", "seen": response.context["seen"]})
    assert runs.awaited(campaign) == ["Ana", "Ben", "Cleo"]


def test_all_that_is_missing_is_listed_and_stops_the_launch(campaign, chair, named):
    now = timezone.now()
    campaign.topics.create(title="Dunes", status=Topic.Status.PROPOSED)
    campaign.students.filter(name="Dan").update(user=None)
    Candidacy.objects.filter(student=named["Ana"]).update(value=None)
    Campaign.objects.update(
        applications_open=now - timedelta(days=1),
        applications_close=now + timedelta(days=1),
        offers_end=now + timedelta(hours=2),
    )
    with pytest.raises(ValidationError) as refusal:
        launch(chair, campaign, "safe")
    codes = [error.code for error in refusal.value.error_list]
    assert codes == ["proposals", "applications-open", "no-address", "unvalued", "too-soon"]
    page = read(chair, campaign, "launch")
    assert all(message in page for message in refusal.value.messages)
    assert "Launch with" not in page
    assert not campaign.entries.exists()


def test_only_the_chair_launches_and_only_a_known_protocol(campaign, chair, juror, named):
    with pytest.raises(PermissionDenied):
        launch(juror, campaign, "safe")
    assert "Only the chair can launch" in read(juror, campaign, "launch")
    response = signed_in(chair).post(url(campaign, "launch"), {"protocol": "fastest"})
    assert "Choose one of the protocols" in text_of(response)
    assert not Run.objects.exists()


def test_max_sum_names_the_condition_that_fails(campaign, chair):
    add_pairs(campaign, "Ana Algae 1 9\nAna Bees 2 7")
    page = read(chair, campaign, "launch", protocol="max-sum")
    assert "Max-sum has no guarantee" not in page
    assert "No guarantee for this campaign" not in page
    assert "No guarantee An early promise can keep" in page
    campaign.topics.update(places=2, supervisor=make_supervisor(campaign, cap=3))
    page = read(chair, campaign, "launch", protocol="max-sum")
    assert "A topic has several places" in page
    assert "A supervisor has a cap" in page
    assert "does not hold here. A topic has several places" in read(chair, campaign, "launch")
    assert "fewer topics that could be funded" not in page
    update_campaign(chair, campaign, least_value=Decimal(8))
    page = read(chair, campaign, "launch", protocol="max-sum")
    assert "fewer topics that could be funded" in page
    assert "a value of at least 8, which leaves out 1 pair." in page


def test_the_page_says_when_the_site_sends_no_mail(campaign, chair, named, settings):
    assert "sends no mail" not in read(chair, campaign, "launch")
    settings.SENDS_MAIL = False
    assert "sends no mail" in read(chair, campaign, "launch")


@pytest.mark.parametrize(
    ("grants", "table", "before", "after"),
    [
        (0, runs.TABLE, "has no grant", "nothing to offer"),
        (2, "", "No eligible student", "Nobody else can be offered"),
        (9, runs.TABLE, "At most 3 grants can be awarded", "why some grants stay free"),
    ],
)
def test_odd_campaigns_end_in_a_clear_state(campaign, chair, grants, table, before, after):
    update_campaign(chair, campaign, grants=grants)
    add_pairs(campaign, table)
    assert before in read(chair, campaign, "launch")
    launch(chair, campaign, "safe")
    runs.accept_all(campaign)
    page = read(chair, campaign)
    assert "The run is settled" in page
    assert after in page


def test_it_says_why_fewer_offers_than_grants_go_out(campaign, chair):
    add_pairs(campaign, "Ana Algae 1 9\nAna Bees 2 8\nBen Algae 1 7\nCleo Bees 1 6")
    assert "fewer offers than grants" in read(chair, campaign, "launch")
    assert "The other grants wait" in read(chair, campaign, "launch", protocol="sequential")
    campaign.students.get(name="Ana").delete()
    assert "fewer offers than grants" not in read(chair, campaign, "launch")


def test_a_name_that_competes_twice_is_pointed_out(campaign, chair, named):
    assert "entered twice" not in read(chair, campaign, "launch")
    campaign.students.filter(name="Dan").update(name="Ana")
    assert "1 student may be entered twice" in read(chair, campaign, "launch")


@pytest.mark.parametrize("address", ["http://127.0.0.1:8000", "https://grants.uni.example"])
def test_the_chair_is_warned_if_students_could_not_open_their_links(
    campaign, chair, settings, address
):
    settings.SITE_URL = address
    assert ("open only on the computer" in read(chair, campaign, "launch")) == ("127" in address)
