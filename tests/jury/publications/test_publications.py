from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Campaign
from jury.dashboard.launch import launch
from jury.privacy.archive import data_of
from jury.privacy.erasure import erase
from jury.privacy.retention import anonymise
from jury.publications.services import publish, take_down
from protocols import answering
from tests import runs
from tests.factories import add_pairs, chair_of, make_campaign
from tests.funding import make_fund, make_group
from tests.pdfs import shaped_text
from tests.support import at_once, mails_to, signed_in, text_of

TABLE = """
    Ana  Algae  1 19.25
    Ben  Bees   1 18.25
    Cleo Comets 1 15.25
    Dan  Dunes  1 12.25
"""


@pytest.fixture
def named(campaign, chair):
    named = add_pairs(campaign, TABLE)
    launch(chair, campaign, "merit")
    return named


def url(name, campaign, *edition):
    return reverse(f"publications:{name}", args=[campaign.pk, *edition])


def public(campaign, edition):
    """What a stranger reads on the page, and in the PDF."""
    page = text_of(Client().get(url("page", campaign, edition)))
    document = shaped_text(Client().get(url("pdf", campaign, edition)).content)
    return page, " ".join(document.split())


def labels(publication):
    return [section.labels() for section in publication.sections.all()]


def test_nothing_is_public_until_the_chair_has_previewed_and_published(named, campaign, chair):
    client, page = signed_in(chair), url("publish", campaign)
    assert client.post(page, {}).status_code == 400
    form = {"by": "name", "note": "Appeals: <b>#within</b> 2 months."}
    preview = client.post(page, form)
    assert "Ana Ben Reserve list" in text_of(preview)
    assert "not published" in shaped_text(client.post(page, form | {"pdf": ""}).content)
    for address in (url("latest", campaign), url("page", campaign, 1), url("pdf", campaign, 1)):
        assert Client().get(address).status_code == 404

    for _click in range(2):
        client.post(page, form | {"publish": preview.context["edition"].digest()})
    assert campaign.entries.filter(action="list.published").count() == 1
    text, document = public(campaign, 1)
    assert "accepted one. Ana Ben Reserve list" in text
    assert "wants it. Cleo Dan" in text
    assert "1 Ana 2 Ben Reserve list" in document
    for read in (text, document):
        assert "List no. 1, published on" in read
        assert form["note"] in read
        assert not [secret for secret in (".25", "Algae", "@") if secret in read]
    assert "noindex" in Client().get(url("latest", campaign))["X-Robots-Tag"]


def test_by_number_no_name_shows_and_each_student_knows_theirs(named, campaign, chair):
    publish(chair, campaign, by="number")
    cleo = named["Cleo"]
    for read in public(campaign, 1):
        assert cleo.number in read
        assert not [name for name in ("Ana", "Ben", "Cleo", "Dan ") if name in read]
    for page in ("answers:status", "applications:application"):
        assert cleo.number in signed_in(cleo.user).get(reverse(page, args=[campaign.pk])).text
    status = signed_in(cleo.user).get(reverse("answers:status", args=[campaign.pk]))
    assert url("latest", campaign) in status.text
    assert f"Your application number: {cleo.number}" in mails_to(cleo.user)[0].body
    students = reverse("preparation:students", args=[campaign.pk])
    assert list(signed_in(chair).get(students, {"q": cleo.number}).context["page"]) == [cleo]


def test_an_earlier_list_stays_as_it_was(named, campaign, chair):
    publish(chair, campaign, by="name")
    before = public(campaign, 1)[1]
    answering.withdraw(named["Ana"].user, named["Ana"])
    campaign.students.filter(name="Dan").update(name="Daniel")
    Campaign.objects.update(name="Renamed", institution="Elsewhere", time_zone="Asia/Tokyo")
    assert labels(publish(chair, campaign, by="name")) == [["Ben", "Cleo"], ["Daniel"]]
    page, document = public(campaign, 1)
    assert document == before
    assert "A newer list has been published" in page
    assert "Ana Ben Reserve" in page
    assert "List no. 2, published" in text_of(Client().get(url("latest", campaign)))


@pytest.mark.parametrize("by", ["name", "number"])
def test_but_for_someone_erased_whose_line_stays_empty(named, campaign, chair, admin, by):
    cleo, dan = (getattr(named[name], by) for name in ("Cleo", "Dan"))
    publication = publish(chair, campaign, by=by)
    assert cleo in public(campaign, 1)[1]
    (listed,) = data_of(named["Cleo"].user)["applications"][0]["published"]
    assert (listed["list"], listed["position"], listed["shown_as"]) == ("reserve", 1, cleo)
    erase(admin, named["Cleo"])
    assert labels(publication)[1] == ["(erased)", dan]
    assert not [read for read in public(campaign, 1) if cleo in read]


def test_an_anonymised_campaign_has_no_public_list(named, campaign, chair, admin):
    publication = publish(chair, campaign, by="name")
    runs.finish(campaign)
    with time_machine.travel(timezone.now() + timedelta(days=800)):
        anonymise(admin, campaign)
    assert Client().get(url("latest", campaign)).status_code == 404
    assert labels(publication) == [["(erased)"] * 2] * 2


def test_what_changed_since_the_preview_is_not_published(named, campaign, chair):
    client, page = signed_in(chair), url("publish", campaign)
    seen = client.post(page, {"by": "name"}).context["edition"].digest()
    assert client.post(page, {"by": "number", "publish": seen}).status_code == 400
    answering.withdraw(named["Ana"].user, named["Ana"])
    text = text_of(client.post(page, {"by": "name", "publish": seen}))
    assert "the lists have changed" in text
    assert "Ben Cleo Reserve list" in text
    assert not campaign.publications.exists()


def test_two_clicks_at_once_publish_once_and_another_day_is_another_list(named, campaign, chair):
    def click():
        return publish(chair, Campaign.objects.get(pk=campaign.pk), by="name").edition

    assert at_once(click, click) == [1, 1]
    with time_machine.travel(timezone.now() + timedelta(days=1)):
        assert click() == 2


@pytest.mark.parametrize("visible", [True, False])
def test_a_fund_has_its_own_reserve_unless_that_tells_of_a_hidden_group(campaign, chair, visible):
    named = add_pairs(campaign, TABLE)
    group = make_group(campaign, "Disability", named["Ben"], named["Dan"], visible=visible)
    make_fund(campaign, "School", 1)
    make_fund(campaign, "Access fund", 1, group)
    launch(chair, campaign, "merit")
    publication = publish(chair, campaign, by="name")
    if visible:
        assert labels(publication) == [["Ana", "Ben"], ["Cleo", "Dan"], ["Dan"]]
    else:
        assert labels(publication) == [["Ana", "Ben"], ["Cleo", "Dan"]]
    for read in public(campaign, 1):
        assert ("Access fund" in read) is visible
        assert "Disability" not in read


def test_the_reserve_can_be_cut_and_says_so(named, campaign, chair):
    assert labels(publish(chair, campaign, by="name", longest=1)) == [["Ana", "Ben"], ["Cleo"]]
    assert all("goes on beyond" in read for read in public(campaign, 1))


def test_under_another_protocol_the_order_is_said_to_be_indicative(campaign, chair):
    add_pairs(campaign, TABLE)
    runs.launch(campaign)
    publish(chair, campaign, by="name")
    assert all("The order is indicative" in read for read in public(campaign, 1))


def test_namesakes_are_told_apart_and_the_chair_is_warned_of_the_rest(named, campaign, chair):
    for old, new in [("Ben", "ANA"), ("Cleo", ""), ("Dan", "Dan \U00013000")]:
        campaign.students.filter(name=old).update(name=new)
    campaign.students.create(name="Eve", eligible=False)
    preview = signed_in(chair).post(url("publish", campaign), {"by": "name"})
    main, reserve = (section.labels() for section in preview.context["edition"].sections)
    assert main == [f"Ana ({named['Ana'].number})", f"ANA ({named['Ben'].number})"]
    assert reserve[0] == named["Cleo"].number
    for warning in ("1 student has no name", "fonts lack", "1 student is out"):
        assert warning in text_of(preview)


def test_a_list_that_is_taken_down_is_the_chairs_alone(named, campaign, chair):
    publish(chair, campaign, by="number")
    publish(chair, campaign, by="name")
    signed_in(chair).post(url("take-down", campaign, 2))
    assert Client().get(url("page", campaign, 2)).status_code == 404
    assert Client().get(url("pdf", campaign, 2)).status_code == 404
    assert "Ana" not in text_of(Client().get(url("latest", campaign)))
    assert "Ana Ben" in text_of(signed_in(chair).get(url("read", campaign, 2)))
    assert "taken down" in text_of(signed_in(chair).get(reverse("log:entries", args=[campaign.pk])))


def test_only_the_chair_of_a_launched_campaign_publishes(named, campaign, chair, juror):
    with pytest.raises(PermissionDenied):
        publish(juror, campaign, by="name")
    with pytest.raises(PermissionDenied):
        take_down(juror, publish(chair, campaign, by="name"))
    other = make_campaign()
    with pytest.raises(ValidationError, match="not been launched"):
        publish(chair_of(other), other, by="name")


def test_the_public_page_takes_two_queries_of_its_own(named, campaign, chair):
    publish(chair, campaign, by="name")
    with CaptureQueriesContext(connection) as queries:
        Client().get(url("latest", campaign))
    assert sum("publications_" in query["sql"] for query in queries) == 2


def test_a_name_stays_text(named, campaign, chair):
    campaign.students.filter(name="Ana").update(name="<b>#Ana</b>")
    publish(chair, campaign, by="name")
    assert all("<b>#Ana</b>" in read for read in public(campaign, 1))
    assert "<b>" not in Client().get(url("latest", campaign)).text
