from datetime import timedelta

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone

from grants.accounts.limits import PER_ADDRESS
from grants.accounts.models import User
from students import services
from students.models import Student
from tests.factories import make_student, make_supervisor, make_user
from tests.students.applying import open_call, queries_for, url
from tests.support import at_once, link_in, signed_in, text_of


def sign_up(campaign, email):
    return Client().post(url("applications:call", campaign), {"email": email}, follow=True)


def test_the_public_page_lists_approved_topics_and_dates(client, campaign):
    open_call(campaign, "Glaciers", time_zone="Europe/Paris")
    campaign.topics.create(title="Alchemy", status="proposed")
    campaign.topics.create(title="Phlogiston", status="rejected")
    page = text_of(client.get(url("applications:call", campaign)))
    assert "Glaciers" in page
    assert f"{campaign.applications_close.astimezone(campaign.zone):%H:%M} (Paris" in page
    assert "Alchemy" not in page
    assert "Phlogiston" not in page


def test_a_campaign_that_is_not_public_has_no_page_and_takes_no_stranger(client, campaign):
    open_call(campaign, "Glaciers", is_public=False)
    assert client.get(url("applications:call", campaign)).status_code == 404
    assert sign_up(campaign, "ana@uni.example").status_code == 404
    with pytest.raises(PermissionDenied):
        services.enrol(make_user(), campaign, name="Ana")
    assert not mail.outbox


@pytest.mark.parametrize(("query", "found"), [("écoles šárka", True), ("(.*\0", False)])
def test_topics_are_found_by_any_words_whatever_the_capitals(client, campaign, query, found):
    open_call(campaign, "Glaciers")
    campaign.topics.create(title="Écoles rurales", supervisor=make_supervisor(campaign, "Šárka"))
    page = text_of(client.get(url("applications:call", campaign), {"q": query}))
    assert ("Écoles rurales" in page) == found
    assert "Glaciers" not in page


def test_the_public_page_makes_as_many_queries_at_any_size(client, campaign):
    open_call(campaign, "Glaciers")
    few = queries_for(client, url("applications:call", campaign))
    for n in range(8):
        campaign.topics.create(title=f"T{n}", supervisor=make_supervisor(campaign, f"S{n}"))
    assert queries_for(client, url("applications:call", campaign)) == few


def test_a_student_exists_only_once_the_address_is_proved(client, campaign):
    open_call(campaign)
    sign_up(campaign, "Ana@Uni.example")
    link = link_in(mail.outbox[0])
    client.get(link, follow=True)
    assert "Start my application" in text_of(client.post(link, follow=True))
    assert not Student.objects.exists()
    page = client.post(url("applications:start", campaign), {"name": "Ana Ruiz"}, follow=True)
    assert "You have not sent an application" in text_of(page)
    student = Student.objects.get()
    assert (student.name, student.email) == ("Ana Ruiz", "ana@uni.example")


def test_a_student_entered_by_the_jury_is_the_same_person(client, campaign):
    open_call(campaign)
    ana = make_student(campaign, "Ana Ruiz", user=make_user(email="ana@uni.example"))
    sign_up(campaign, "ANA@uni.example")
    page = client.post(link_in(mail.outbox[0]), follow=True)
    assert page.context["student"] == ana
    assert Student.objects.count() == User.objects.filter(email__startswith="ana").count() == 1


def test_signing_up_reveals_nothing_about_an_address(campaign, chair):
    open_call(campaign)
    addresses = ["new@uni.example", make_student(campaign, "Ana").email, chair.email]
    assert len({text_of(sign_up(campaign, email)).replace(email, "") for email in addresses}) == 1
    assert [message.to for message in mail.outbox] == [[email] for email in addresses]


def test_signing_up_is_rate_limited(campaign):
    open_call(campaign)
    pages = [sign_up(campaign, "ana@uni.example") for _ in range(PER_ADDRESS + 1)]
    assert "Too many attempts" in text_of(pages[-1])
    assert len(mail.outbox) == PER_ADDRESS


@pytest.mark.parametrize(("days", "said"), [(1, "not open yet"), (-2, "Applications are closed")])
def test_nobody_signs_up_outside_the_dates(campaign, days, said):
    start = timezone.now() + timedelta(days)
    open_call(campaign, applications_open=start, applications_close=start + timedelta(1))
    assert said in text_of(sign_up(campaign, "ana@uni.example"))
    late = signed_in(make_user()).post(url("applications:start", campaign), {"name": "Ana"})
    assert late.status_code == 400
    assert not mail.outbox
    assert not Student.objects.exists()


def test_staff_cannot_apply(campaign, juror):
    open_call(campaign)
    page = signed_in(juror).post(url("applications:start", campaign), {"name": "Juror"})
    assert "you cannot apply" in text_of(page)
    assert not Student.objects.exists()


def test_starting_twice_at_once_makes_one_student(campaign):
    open_call(campaign)
    user = make_user()
    first, second = at_once(*[lambda: services.enrol(user, campaign, name="Ana")] * 2)
    assert first == second == Student.objects.get()
