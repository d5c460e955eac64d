from pathlib import Path

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.urls import reverse

from grants.accounts.models import User
from grants.campaigns import services as campaigns
from grants.campaigns.models import Note
from jury.privacy.erasure import erase
from jury.privacy.mentions import Names
from jury.results import documents, tasks
from jury.results.explanations import why_of
from protocols import answering, approving, changes
from tests.factories import add_pairs, make_campaign, make_student, make_supervisor, make_user
from tests.jury.privacy import world as worlds
from tests.jury.privacy.world import TRACES, places_of
from tests.runs import TABLE, awaited, finish, fresh_run, launch, reply, verdict
from tests.support import at_once, signed_in, text_of

# These hold nothing that a person writes.
NAMELESS = {
    "auth.Group",
    "auth.Permission",
    "contenttypes.ContentType",
    "dashboard.Forecast",
    "protocols.StandingAnswer",
}


def refusal(admin, subject):
    with pytest.raises(ValidationError) as refused:
        erase(admin, subject)
    return refused.value.messages[0]


def test_the_world_has_a_row_in_every_table_that_can_hold_text(admin):
    """If this fails for a new model, put a row of it, with a name if it can, in `world.py`."""
    worlds.closed(admin)
    textual = [model for model in apps.get_models() if worlds.textual_fields(model)]
    assert {m._meta.label for m in textual if not m._base_manager.exists()} <= NAMELESS


@pytest.mark.parametrize("who", TRACES)
def test_nothing_remains_of_an_erased_person_but_the_history(admin, who):
    world = worlds.closed(admin)
    campaign, value = world["campaign"], verdict(world["campaign"]).value
    history = list(campaign.entries.values())
    assert all(places_of(trace) for trace in TRACES[who])

    erase(admin, world[who])

    assert places_of(*TRACES[who]) == set()
    for other in TRACES.keys() - {who}:
        assert places_of(*TRACES[other]) & {"User.name", "Student.name", "Referee.name"}
    assert list(campaign.entries.values())[1:] == history
    assert (verdict(campaign).optimal, verdict(campaign).value) == (True, value)
    assert documents.minutes(admin, campaign).startswith(b"%PDF")


def test_before_the_launch_the_application_goes_altogether(admin):
    world = worlds.prepared(admin)
    erase(admin, world["Cleo"].user)
    assert places_of(*TRACES["Cleo"]) == set()
    assert world["campaign"].students.count() == 3
    assert launch(world["campaign"]).offers.count() == 2


if connection.vendor == "sqlite":

    def test_no_byte_stays_in_the_embedded_databases_files(admin):
        world = worlds.closed(admin)
        database = Path(connection.settings_dict["NAME"])

        def stored():
            return b"".join(path.read_bytes() for path in database.parent.glob(f"{database.name}*"))

        assert b"%PDF-of-Ana" in stored()
        erase(admin, world["Ana"])
        assert [trace for trace in TRACES["Ana"] if trace.encode() in stored()] == []


def test_what_others_wrote_keeps_all_but_the_name(admin):
    world = worlds.closed(admin)
    erase(admin, world["Ana"])
    assert Note.objects.filter(text="Hường copied from […], says Νίκος.").exists()


def test_a_namesake_in_another_campaign_stays(admin, campaign):
    other = make_campaign(description="Ask Rose Martin, or Martin at the desk.")
    namesake = make_student(other, "Rose Martin")
    erase(admin, make_student(campaign, "Rose Martin", user=None))
    other.refresh_from_db()
    assert other.description == "Ask Rose Martin, or Martin at the desk."
    assert other.students.get().name == namesake.name


def test_a_mail_still_to_leave_loses_only_whole_names_and_addresses(admin, campaign, chair):
    may = make_student(campaign, "May Chen", reference="PhD-2027-014")
    subject = "PhD grant offer: accept or decline by Saturday 8 May 2027"
    body = f"In place of CHEN May (PhD-2027-014, {may.email})."
    waiting, failed, sent = (
        chair.mails.create(campaign=campaign, subject=subject, body=body, status=status)
        for status in ("waiting", "failed", "sent")
    )
    erase(admin, may)
    for mail in (waiting, failed, sent):
        mail.refresh_from_db()
        assert mail.body == "In place of […] ([…], […])."
    assert waiting.subject == failed.subject == subject
    assert sent.subject == subject.replace("May", "[…]")


def test_a_name_that_was_imported_as_an_id_is_hidden_as_a_name(admin, campaign, chair):
    mail = chair.mails.create(campaign=campaign, body="Roth called.", status="sent")
    erase(admin, make_student(campaign, "", reference="Ida Roth"))
    mail.refresh_from_db()
    assert mail.body == "[…] called."


def test_a_campaign_no_longer_gives_an_erased_address_for_questions(admin, campaign, chair):
    office = make_user(email="office@uni.example")
    campaigns.update_campaign(chair, campaign, contact="Office@uni.example")
    other = make_campaign(contact="desk@uni.example")
    erase(admin, office)
    campaign.refresh_from_db()
    other.refresh_from_db()
    assert (campaign.contact_address, other.contact) == (chair.email, "desk@uni.example")


def test_two_titles_that_differ_only_in_the_name_stay_apart(admin, campaign):
    for title in ("Logic, by Ida Roth", "Logic, by ROTH Ida"):
        campaign.topics.create(title=title)
    erase(admin, make_supervisor(campaign, "Ida Roth", user=None))
    assert places_of("Roth") == set()
    assert campaign.topics.filter(title__startswith="Logic, by […]").count() == 2


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("Rose de Vries called", "[…] called"),
        ("VRIES, Rose de.", "[…]."),
        ("Rose’s score rose", "[…]’s score rose"),
        ("Roseanne de la Tour", "Roseanne de la Tour"),
        ("<Rose@uni.example>, prim.rose@uni.example", "<[…]>, prim.rose@uni.example"),
        ("no. 2204517, in 2027", "no. […], in 2027"),
        ("PhD 014 of 2027 is phd-2027-014", "PhD 014 of 2027 is […]"),
    ],
)
def test_only_whole_names_and_addresses_are_hidden(text, left):
    names = Names(["Rose de Vries"], ["rose@uni.example"], ["2204517", "2027", "PhD-2027-014"])
    assert names.hide(text, parts=True) == left


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, TABLE)
    launch(campaign)
    return named


def test_a_student_who_holds_a_promise_in_a_live_run_is_not_erased(admin, named):
    ana = named["Ana"]
    assert "holds a promise in “Doctoral grants”" in refusal(admin, ana)
    reply(ana)
    assert "holds a promise" in refusal(admin, ana)
    assert places_of(ana.email) == {"User.email"}
    answering.withdraw(ana.user, ana)
    erase(admin, ana)
    assert places_of(ana.email) == set()


def test_no_offer_goes_to_a_student_erased_while_waiting(admin, campaign, chair, named):
    erase(admin, named["Cleo"])
    reply(named["Ben"], "withdraw")
    assert awaited(campaign) == ["Ana", "Dan"]
    assert not named["Cleo"].user.mails.exists()
    with pytest.raises(ValidationError, match="no e-mail address"):
        changes.readmit(chair, campaign.students.get(pk=named["Cleo"].pk), reason="Why not")
    finish(campaign)
    tasks.sweep()
    assert verdict(campaign).optimal
    assert why_of(chair, campaign).students[named["Cleo"].pk] == "erased"


def test_no_offer_goes_to_an_erased_student_when_the_run_reopens(admin, campaign, chair, named):
    finish(campaign)
    erase(admin, named["Cleo"])
    answering.withdraw(named["Ben"].user, named["Ben"])
    changes.reopen(chair, campaign, offers_end=campaign.offers_end, reason="A grant is free")
    assert awaited(campaign) == ["Dan"]


def test_a_draft_for_an_erased_student_is_never_sent(admin, campaign, chair, settings):
    named = add_pairs(campaign, TABLE)
    campaigns.update_campaign(chair, campaign, chair_approves=True)
    drafts = list(launch(campaign).offers.drafts().values_list("pk", flat=True))
    settings.TASK_RUNNER = "tests.support.run_never"
    erase(admin, named["Ana"])
    with pytest.raises(ValidationError, match="batch has changed"):
        approving.approve(chair, campaign, drafts)
    assert not fresh_run(campaign).offers.open().exists()


def test_the_only_chair_of_an_unfinished_campaign_needs_a_successor(admin, campaign, chair):
    assert "only chair of “Doctoral grants”" in refusal(admin, chair)
    seat = campaigns.invite_member(admin, campaign, email="heir@uni.example", role="chair")
    erase(admin, chair)
    assert "only chair" in refusal(admin, seat.user)
    with pytest.raises(ValidationError, match="needs a chair"):
        campaigns.remove_member(admin, seat)


def test_the_site_always_keeps_an_admin(admin):
    assert "Ask another admin" in refusal(admin, admin)
    other = make_user(is_admin=True)
    results = at_once(lambda: erase(admin, other), lambda: erase(other, admin))
    assert {type(result) for result in results} == {type(None), PermissionDenied}
    assert User.objects.filter(is_admin=True, is_active=True).count() == 1


def test_an_admin_finds_a_person_reads_the_consequences_and_confirms(admin, named):
    client, cleo = signed_in(admin), signed_in(named["Cleo"].user)
    url = reverse("privacy:erase", args=["account", named["Cleo"].user_id])
    assert url in client.get(reverse("privacy:home"), {"q": "cleo"}).text
    assert "They are withdrawn from the run" in text_of(client.get(url))
    assert "Tick this box" in text_of(client.post(url))
    assert places_of("Cleo") == {"Student.name", "Student.key"}

    done = client.post(url, {"understood": "on"}, follow=True)

    assert "The person is erased" in text_of(done)
    assert places_of("Cleo") == set()
    assert "sign-in" in cleo.get(reverse("privacy:download")).url


def test_the_page_names_the_obstacle_and_offers_no_button(admin, named):
    url = reverse("privacy:erase", args=["account", named["Ana"].user_id])
    page = text_of(signed_in(admin).post(url, {"understood": "on"}))
    assert "holds a promise" in page
    assert "Erase this person" not in page


def test_people_without_an_account_are_found_too(admin, campaign):
    student = make_student(campaign, "Ida Roth", user=None)
    supervisor = make_supervisor(campaign, "Max Roth", user=None)
    page = signed_in(admin).get(reverse("privacy:home"), {"q": "roth"}).text
    assert reverse("privacy:erase", args=["student", student.pk]) in page
    assert reverse("privacy:erase", args=["supervisor", supervisor.pk]) in page


def test_only_an_admin_erases(chair, juror):
    url = reverse("privacy:erase", args=["account", juror.pk])
    assert signed_in(chair).post(url, {"understood": "on"}).status_code == 403
    with pytest.raises(PermissionDenied):
        erase(chair, juror)


def test_a_former_address_that_lives_on_elsewhere_leaves_the_log(campaign, chair, admin):
    dan = add_pairs(campaign, TABLE)["Dan"]
    former, client = dan.user, signed_in(admin)
    launch(campaign)
    changes.correct_address(chair, dan, email="right@uni.example", reason="A typo")
    for address, marked in [(former.email, True), ("right@uni.example", False)]:
        found = text_of(client.get(reverse("privacy:home"), {"q": address}))
        assert ("former address" in found) == marked

    make_student(make_campaign(), "Dan", user=former)
    log = reverse("log:entries", args=[campaign.pk])
    assert former.email in text_of(client.get(log))
    erase(admin, User.objects.get(email="right@uni.example"))
    assert former.email not in text_of(client.get(log))
