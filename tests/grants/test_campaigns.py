from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, transaction
from django.urls import reverse
from django.utils import timezone

from grants.campaigns import services
from grants.campaigns.access import roles_of
from grants.campaigns.models import Action, Campaign, Entry, Role
from tests.factories import make_campaign, make_student, make_user
from tests.support import link_in, mails_to, signed_in, text_of

NEW = {
    "name": "Physics 2027",
    "grants": 3,
    "language": "en",
    "time_zone": "Europe/Paris",
    "offers_end": "2027-07-01T17:00",
}


def test_whoever_creates_a_campaign_chairs_it_and_dates_are_in_its_zone(db):
    organiser = make_user(creates_campaigns=True)
    signed_in(organiser).post(reverse("campaign-new"), NEW)
    campaign = Campaign.objects.get()
    assert roles_of(organiser, campaign) == {Role.CHAIR}
    assert campaign.offers_end == datetime(2027, 7, 1, 15, tzinfo=UTC)


def test_an_hour_that_the_clocks_skip_is_refused(admin):
    page = signed_in(admin).post(reverse("campaign-new"), NEW | {"offers_end": "2027-03-28T02:30"})
    assert "may be ambiguous or it may not exist" in text_of(page)
    assert not Campaign.objects.exists()


def test_a_role_holds_in_one_campaign(campaign, chair):
    other = make_campaign(name="Another school")
    client = signed_in(chair)
    assert "Another school" not in text_of(client.get("/"))
    assert client.get(reverse("campaign-members", args=[other.pk])).status_code == 404


def test_an_admin_who_applies_is_only_a_student_there(campaign, admin):
    assert roles_of(admin, campaign) == {Role.CHAIR}
    make_student(campaign, "Admin", user=admin)
    assert roles_of(admin, campaign) == set()


def test_an_invited_juror_gets_a_link_to_the_campaign(client, campaign, chair):
    url = reverse("campaign-members", args=[campaign.pk])
    signed_in(chair).post(url, {"email": "New@Uni.example", "role": "juror"})
    juror = campaign.members.get(role=Role.JUROR).user
    assert client.post(link_in(mails_to(juror)[0])).url == f"/campaigns/{campaign.pk}/"
    assert client.post(url, {"email": "friend@uni.example", "role": "chair"}).status_code == 403


def test_a_student_cannot_sit_on_their_own_jury(campaign, chair):
    student = make_student(campaign, "Ana")
    with pytest.raises(ValidationError, match="belongs to a student"):
        services.invite_member(chair, campaign, email=student.email, role=Role.JUROR)


def test_the_last_chair_cannot_leave(campaign, chair):
    with pytest.raises(ValidationError, match="needs a chair"):
        services.remove_member(chair, campaign.members.get())
    assert campaign.members.count() == 1


def test_a_change_of_settings_is_logged_with_before_and_after(campaign, chair):
    services.update_campaign(chair, campaign, grants=5, answer_days=campaign.answer_days)
    entry = campaign.entries.get(action=Action.CAMPAIGN_CHANGED)
    assert (entry.actor, entry.before, entry.after) == (chair, {"grants": 2}, {"grants": 5})


def test_what_students_were_told_is_frozen_after_launch(campaign, chair):
    Campaign.objects.update(launched_at=timezone.now())
    with pytest.raises(ValidationError, match="frozen"):
        services.update_campaign(chair, campaign, grants=5)
    assert Campaign.objects.get().grants == 2


def test_the_database_keeps_the_log_from_changing(campaign, chair):
    services.update_campaign(chair, campaign, grants=5)
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Entry.objects.update(after={})
    if connection.vendor == "postgresql":
        with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
            Entry.objects.all().delete()


def test_a_settings_page_from_before_the_launch_saves_nothing(campaign, chair):
    client, url = signed_in(chair), reverse("campaign-settings", args=[campaign.pk])
    form = client.get(url).context["form"]
    data = {field.name: field.value() or "" for field in form} | {"name": "New", "grants": 5}
    Campaign.objects.update(launched_at=timezone.now())
    assert "Nothing was saved" in text_of(client.post(url, data))
    assert Campaign.objects.get().name == campaign.name


@pytest.fixture
def call(campaign, chair):
    now, day = timezone.now(), timedelta(days=1)
    dates = {"applications_open": now - day, "applications_close": now + day}
    services.update_campaign(chair, campaign, is_public=True, **dates)


def test_a_stranger_finds_the_open_public_calls_and_no_other(client, campaign, call):
    make_campaign(name="Not published")
    page = text_of(client.get("/", follow=True))
    assert (campaign.name in page, "Not published" in page) == (True, False)


def test_applicants_are_told_when_their_deadline_moves(campaign, chair, call):
    student = make_student(campaign, "Ana", applied_at=timezone.now())
    services.update_campaign(chair, campaign, applications_close=timezone.now())
    assert "closed applications earlier" in mails_to(student.user)[0].body
