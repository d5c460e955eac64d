from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from grants.accounts.models import User
from grants.mail import outbox
from jury.privacy.retention import anonymise, kept_until
from jury.results import documents
from protocols import changes
from protocols.models import Run
from tests.factories import add_pairs, make_campaign, make_student, make_user
from tests.jury.privacy import world as worlds
from tests.jury.privacy.world import TRACES, places_of
from tests.runs import TABLE, finish, launch, verdict
from tests.support import signed_in, text_of

CLOSED = datetime(2020, 2, 29, 12, tzinfo=UTC)
DUE = datetime(2022, 2, 28, 12, tzinfo=UTC)


@pytest.fixture
def world(admin):
    world = worlds.closed(admin)
    Run.objects.update(closed_at=CLOSED)
    return world


def test_nobody_can_be_named_afterwards_and_the_run_still_verifies(admin, world):
    campaign = world["campaign"]
    history, before = list(campaign.entries.values()), verdict(campaign)
    anonymise(admin, campaign)
    anonymise(admin, campaign)

    assert places_of(*(trace for traces in TRACES.values() for trace in traces)) == set()
    active = User.objects.filter(is_active=True).values_list("name", flat=True)
    assert sorted(active) == ["Admin", "Next"]
    assert list(campaign.entries.values())[1:] == history
    assert verdict(campaign) == before
    assert before.optimal
    page = signed_in(admin).get(reverse("results:home", args=[campaign.pk]))
    assert f"Student {world['Ana'].pk} Algae" in text_of(page)
    assert documents.minutes(admin, campaign).startswith(b"%PDF")
    with pytest.raises(ValidationError, match="anonymised"):
        changes.reopen(admin, campaign, offers_end=campaign.offers_end, reason="Once more")


def test_accounts_with_a_part_elsewhere_stay_but_no_longer_lead_here(admin, world):
    other, ben, newcomer = make_campaign(applications_close=DUE), world["Ben"].user, make_user()
    make_student(other, "Hường again", user=ben)
    other.members.create(user=world["juror"], role="juror")
    outbox.send(newcomer, "applications/mail/sign_up.txt", campaign=other)

    anonymise(admin, world["campaign"])

    kept = [ben.pk, world["juror"].pk, newcomer.pk]
    assert User.objects.filter(pk__in=kept, is_active=True).count() == 3
    assert [student.campaign for student in ben.students.all()] == [other]
    assert places_of("Nguyễn", "%PDF-of-Ben") == set()


def test_the_log_does_not_name_a_student_whose_account_lives_on(admin, world):
    campaign, cleo = world["campaign"], world["Cleo"].user
    make_student(make_campaign(), "Cleo again", user=cleo)
    anonymise(admin, campaign)
    cleo.refresh_from_db()
    assert cleo.is_active
    assert campaign.entries.filter(actor=cleo).exists()
    log = text_of(signed_in(admin).get(reverse("log:entries", args=[campaign.pk])))
    assert f"no. {cleo.pk} (removed)" in log
    assert cleo.email not in log


def test_it_is_refused_until_the_retention_time_has_passed(admin, campaign, chair):
    add_pairs(campaign, TABLE)
    launch(campaign)
    with pytest.raises(ValidationError, match="whose run is closed"):
        anonymise(admin, campaign)
    finish(campaign)
    Run.objects.update(closed_at=CLOSED)
    assert kept_until(Run.objects.get()) == DUE
    with (
        time_machine.travel(DUE - timedelta(seconds=1), tick=False),
        pytest.raises(ValidationError, match="until Monday 28 February 2022 at 12:00"),
    ):
        anonymise(admin, campaign)
    with pytest.raises(PermissionDenied):
        anonymise(chair, campaign)
    assert places_of("Cleo") == {"Student.name", "Student.key"}


def test_an_admin_sees_which_campaigns_are_due_and_anonymises_one(admin, world):
    recent = make_campaign(name="Recent")
    launch(recent)
    finish(recent)
    client = signed_in(admin)
    due, early = (reverse("privacy:anonymise", args=[c.pk]) for c in (world["campaign"], recent))
    page = client.get(reverse("privacy:home"))
    assert (due in page.text, early in page.text) == (True, False)
    assert "keeps its personal data until" in text_of(client.post(early, {"understood": "on"}))

    done = text_of(client.post(due, {"understood": "on"}, follow=True))

    assert "The campaign is anonymised" in done
    assert ("Doctoral grants" in done, "Recent" in done) == (False, True)
