"""What the application page says and offers, from the close of applications on."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from jury.preparation.services import set_ranking
from students import services
from tests import runs
from tests.factories import add_pairs
from tests.students.applying import attach, open_call, post_ranking, ranking_of, url
from tests.support import mails_to, signed_in, text_of


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, runs.TABLE)
    open_call(campaign)
    ana = named["Ana"]
    services.send_application(ana.user, ana, ranks={named["Algae"].pk: 1, named["Bees"].pk: 2})
    return named


@pytest.fixture
def ana(named):
    return named["Ana"]


def close_applications(campaign, **settings):
    open_call(campaign, applications_close=timezone.now() - timedelta(minutes=1), **settings)


def read(student):
    page = url("applications:application", student.campaign)
    return text_of(signed_in(student.user).get(page))


def test_a_student_withdraws_after_applications_have_closed(campaign, ana):
    close_applications(campaign)
    assert "Withdraw your application" in read(ana)
    client, page = signed_in(ana.user), url("applications:withdraw", campaign)
    assert "you cannot undo this" in text_of(client.get(page))
    assert "You withdrew your application" in text_of(client.post(page, follow=True))
    assert ranking_of(ana) == {}
    assert "apply again" not in mails_to(ana.user)[-1].body


def test_the_page_does_not_tell_of_a_launch_and_still_leads_to_withdrawing(campaign, ana):
    close_applications(campaign, chair_approves=True)
    before = read(ana)
    assert not runs.launch(campaign).announced
    assert read(ana) == before
    with pytest.raises(ValidationError, match="Nothing was changed"):
        services.withdraw_application(ana.user, ana)

    client, final = signed_in(ana.user), url("answers:withdraw", campaign)
    assert client.post(url("applications:withdraw", campaign)).url == final
    assert ranking_of(ana) == {"Algae": 1, "Bees": 2}
    client.post(final, {"seen": "none"})
    assert "Your application is received" not in read(ana)
    assert "See where you stand" in read(ana)


def test_after_the_first_offers_it_is_the_application_as_sent(campaign, ana):
    close_applications(campaign)
    runs.launch(campaign)
    during = read(ana)
    assert "as it was sent" in during
    assert "Your topics" not in during
    runs.finish(campaign)
    assert read(ana) == during


def test_a_change_by_the_jury_is_not_passed_off_as_the_students(chair, named, ana):
    assert "You last changed it" in read(ana)
    set_ranking(chair, ana, ranks={named["Bees"].pk: 1})
    assert "The jury has changed your topics" in read(ana)
    assert "You last changed it" not in read(ana)
    services.send_application(ana.user, ana, ranks={named["Algae"].pk: 1})
    assert "You last changed it" in read(ana)


def test_an_application_without_a_document_says_so(ana):
    assert "Your application has no document" in read(ana)
    attach(ana)
    assert "has no document" not in read(ana)


def test_a_tab_that_is_out_of_date_says_so_and_changes_nothing(campaign, named, ana):
    client, page = signed_in(ana.user), url("applications:rank", campaign)
    post_ranking(client, page, {named["Bees"]: 1})
    stale = client.post(page, {f"rank-{named['Algae'].pk}": 1, f"rank-{named['Bees'].pk}": 2})
    assert "The topics have changed since this page was opened" in text_of(stale)
    assert ranking_of(ana) == {"Bees": 1}
