import re
import unicodedata
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
import time_machine
from django.urls import reverse

from jury.results import documents, services, tasks
from protocols import answering, changes
from tests.factories import add_pairs, make_supervisor
from tests.pdfs import WORLD_NAMES, plain_text, shaped_text
from tests.runs import TABLE, accept_all, finish, launch, open_offer, reply
from tests.support import signed_in, text_of

NAMES = ["Eliška Šťastná", "Nguyễn Thị Hường", "Νίκος Παπαδόπουλος"]
MARKUP = '<b>R&D</b> <img src="x"/> &amp;'


def get(user, name, *ids, **options):
    return signed_in(user).get(reverse(f"results:{name}", args=ids), **options)


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, TABLE)
    for student, name in zip(["Ana", "Ben"], NAMES, strict=False):
        named[student].name = unicodedata.normalize("NFD", name)
        named[student].save()
    make_supervisor(campaign, NAMES[2]).topics.add(named["Algae"])
    campaign.topics.filter(title="Algae").update(title=MARKUP)
    campaign.conditions = "Obtain the degree."
    campaign.save()
    launch(campaign)
    return named


def test_letters_and_minutes_write_each_name_as_its_owner_does(campaign, chair):
    table = "\n".join(f"s{i} t{i} 1 5" for i in range(len(WORLD_NAMES)))
    add_pairs(campaign, table)
    campaign.grants = len(WORLD_NAMES)
    campaign.save()
    for student, name in zip(campaign.students.all(), WORLD_NAMES, strict=True):
        student.name = name
        student.save()
    launch(campaign)
    accept_all(campaign)
    services.close(chair, campaign)
    minutes = shaped_text(documents.minutes(chair, campaign))
    for student in campaign.students.all():
        assert student.name in minutes
        assert student.name in shaped_text(documents.award_letter(chair, student))


def test_the_minutes_hold_members_matching_history_and_verdict(campaign, chair, juror, named):
    changes.pause(chair, campaign, reason="A strike")
    changes.resume(chair, campaign, reason="It is over")
    accept_all(campaign)
    services.close(chair, campaign)
    response = get(juror, "minutes", campaign.pk)
    assert response["Content-Type"] == "application/pdf"
    for expected in [
        *NAMES,
        MARKUP,
        "Protocol Safe.",
        "Total value 17",
        "this is the best matching",
        "Accepted",
        "Chair paused the offers. On record: “A strike”",
        "1 Cleo",
        "2 Dan",
        "No member was recused.",
        "Date and signature Chair Chair Juror Juror",
    ]:
        assert expected in plain_text(response.content)


def test_the_minutes_keep_the_acceptance_of_a_revoked_promise(campaign, chair, named):
    ana = named["Ana"]
    answering.answer(chair, open_offer(ana), answering.Answer.ACCEPT, reason="By phone")
    changes.revoke(chair, ana, reason="No degree")
    accept_all(campaign)
    services.close(chair, campaign)
    text = plain_text(documents.minutes(chair, campaign))
    assert re.search(r"Bees Accepted [^•]* Revoked by the jury", text)
    assert "By phone" in text


def test_the_minutes_mark_topics_that_left_or_joined_an_offer(campaign, chair, named):
    ana, ben = named["Ana"], named["Ben"]
    reply(ben, "withdraw")
    reply(ana, "decline")
    changes.readmit(chair, ana, reason="A slip")
    accept_all(campaign)
    changes.withdraw_topic(chair, named["Algae"], reason="No funds")
    services.close(chair, campaign)
    text = plain_text(documents.minutes(chair, campaign))
    assert "(withdrawn later) • Bees (added later) Accepted" in text


def test_the_minutes_wait_for_the_close_and_the_check(campaign, chair, named):
    assert "close the run first" in text_of(get(chair, "minutes", campaign.pk, follow=True))
    finish(campaign)
    assert "Try again once it is shown" in text_of(get(chair, "minutes", campaign.pk, follow=True))


def test_minutes_that_a_recused_juror_signs_hold_no_value(campaign, chair, juror, named):
    pair = named["Ana"].candidacies.get(rank=1)
    changes.correct_value(chair, pair, value=Decimal("91.25"), reason="Misread")
    finish(campaign)
    tasks.sweep()
    secrets = ["91.25", "99.25", "Misread"]
    assert all(secret in plain_text(documents.minutes(chair, campaign)) for secret in secrets)
    assert "The minutes leave out" not in text_of(get(chair, "home", campaign.pk))
    campaign.conflicts.create(juror=juror, student=named["Ana"])
    assert "The minutes leave out all values" in text_of(get(chair, "home", campaign.pk))
    for reader in (chair, juror):
        text = plain_text(documents.minutes(reader, campaign))
        assert NAMES[0] in text
        assert not any(secret in text for secret in secrets)


def test_a_reason_longer_than_a_page_is_printed_whole(campaign, chair, named):
    changes.set_grants(chair, campaign, grants=3, reason="line\n" * 200 + "x" * 500 + " the end")
    accept_all(campaign)
    services.close(chair, campaign)
    text = plain_text(documents.minutes(chair, campaign))
    assert text.count("line") >= 200
    assert "the end" in text


def test_a_student_downloads_their_letter_while_they_hold_the_grant(campaign, chair, named):
    ana = named["Ana"]

    def letter(student):
        return get(student.user, "letter", campaign.pk, follow=True)

    accept_all(campaign)
    assert "One is made when the jury awards" in text_of(letter(ana))
    finish(campaign)
    text = plain_text(letter(ana).content)
    for expected in (f"Dear {NAMES[0]},", MARKUP, NAMES[2], "Obtain the degree."):
        assert expected in text
    assert plain_text(get(chair, "student-letter", campaign.pk, ana.pk).content) == text
    assert "There is no award letter." in text_of(letter(named["Cleo"]))
    answering.withdraw(ana.user, ana)
    assert "no award letter after a withdrawal" in text_of(letter(ana))


def test_the_letter_says_who_signs_and_where_to_turn(campaign, chair, named, settings):
    campaign.contact, named["Ana"].reference = "office@uni.example", "PhD-14"
    campaign.save(update_fields=["contact"])
    finish(campaign)
    text = plain_text(documents.award_letter(chair, named["Ana"]))
    assert "Student id: PhD-14" in text
    assert "write to office@uni.example" in text
    assert settings.SITE_URL + reverse("answers:status", args=[campaign.pk]) in text
    assert text.endswith("For the jury, Chair Chair of the jury")


def test_nobody_else_gets_a_letter(campaign, juror, named):
    finish(campaign)
    ids = campaign.pk, named["Ana"].pk
    assert get(juror, "student-letter", *ids).status_code == 403
    assert get(named["Ben"].user, "student-letter", *ids).status_code == 404


def test_a_letter_keeps_its_date_in_the_students_language_and_zone(campaign, chair, named):
    ana = named["Ana"]
    ana.user.language, campaign.time_zone = "fr", "Europe/Paris"
    campaign.save(update_fields=["time_zone"])
    accept_all(campaign)
    night = datetime(2099, 7, 31, 23, tzinfo=UTC)
    with time_machine.travel(night):
        finish(campaign)
    with time_machine.travel(night + timedelta(days=9)):
        changes.reopen(chair, campaign, offers_end=night + timedelta(days=90), reason="A doubt")
        finish(campaign)
    assert "1er août 2099" in plain_text(documents.award_letter(chair, ana))
