from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError

from grants.campaigns.access import locked
from grants.campaigns.models import Action
from students import services
from students.models import Candidacy
from tests.factories import make_campaign, make_student, make_supervisor
from tests.runs import launch
from tests.students.applying import (
    attach,
    freeze,
    open_call,
    post_ranking,
    queries_for,
    ranking_of,
    upload,
    url,
)
from tests.support import mails_to, signed_in, text_of


@pytest.fixture
def topics(campaign):
    return open_call(campaign, "Ants", "Bees", "Crabs", "Dunes", most_topics=3)


@pytest.fixture
def ana(campaign):
    return make_student(campaign, "Ana")


def send(student, ranks):
    return post_ranking(signed_in(student.user), url("applications:rank", student.campaign), ranks)


def own_page(student):
    return text_of(signed_in(student.user).get(url("applications:application", student.campaign)))


def test_an_application_with_ties_gets_a_receipt_on_the_page_and_by_mail(ana, topics):
    attach(ana, "marks.pdf")
    page = text_of(send(ana, dict(zip(topics, [7, 2, 2], strict=False))))
    assert ranking_of(ana) == {"Ants": 2, "Bees": 1, "Crabs": 1}
    assert "Your application is received" in page
    assert "1 Bees 1 Crabs 2 Ants" in page
    (receipt,) = mails_to(ana.user)
    assert "1. Bees\n  1. Crabs\n  2. Ants" in receipt.body
    assert "marks.pdf" in receipt.body


def test_sending_twice_gives_one_receipt(campaign, ana, topics):
    send(ana, {topics[0]: 1})
    send(ana, {topics[0]: 1})
    assert len(mails_to(ana.user)) == 1
    assert campaign.entries.filter(action=Action.APPLICATION_SENT).count() == 1


def test_a_student_can_confirm_the_list_that_the_jury_entered(ana, topics):
    ana.candidacies.create(topic=topics[0], rank=1)
    assert "The jury has entered your application" in own_page(ana)
    assert "Your application is received" in text_of(send(ana, {topics[0]: 1}))


def test_editing_keeps_what_the_jury_holds_on_the_pairs_that_stay(ana, topics):
    ants, bees, crabs, _ = topics
    send(ana, {ants: 1, bees: 2})
    ana.candidacies.update(value=0, eligible=False)
    send(ana, {crabs: 1, ants: 2})
    rows = ana.candidacies.order_by("rank").values_list("topic", "value", "eligible")
    assert list(rows) == [(crabs.pk, None, True), (ants.pk, 0, False)]


@pytest.mark.parametrize(("count", "said"), [(1, "at least 2 topics"), (4, "at most 3 topics")])
def test_the_campaign_sets_the_least_and_most_topics(campaign, ana, topics, count, said):
    open_call(campaign, least_topics=2)
    ticks = {"ticked": 1, "done": 1, "t": [topic.pk for topic in topics[:count]]}
    assert said in text_of(signed_in(ana.user).get(url("applications:choose", campaign), ticks))
    assert said in text_of(send(ana, dict.fromkeys(topics[:count], 1)))
    assert not ranking_of(ana)


@pytest.mark.parametrize("rank", ["", "0", "first", "1.5"])
def test_a_bad_rank_is_named_and_the_rest_is_kept_on_the_form(ana, topics, rank):
    page = send(ana, {topics[0]: 41, topics[1]: rank})
    assert "Bees — " in text_of(page)
    assert b'value="41"' in page.content
    assert not ranking_of(ana)


def test_only_approved_topics_of_this_campaign_can_be_seen_or_chosen(campaign, ana, topics):
    proposed = campaign.topics.create(title="Secret plan", status="proposed")
    foreign = make_campaign().topics.create(title="Secret elsewhere")
    ticks = {"ticked": 1, "t": [proposed.pk, foreign.pk, "9" * 30, "x"]}
    page = signed_in(ana.user).get(url("applications:choose", campaign), ticks)
    assert "Ants" in text_of(page)
    assert "Secret" not in text_of(page)
    for topic in (proposed, foreign):
        with pytest.raises(ValidationError, match="not on offer"):
            services.send_application(ana.user, ana, ranks={topic.pk: 1})


def test_a_topic_removed_meanwhile_is_not_dropped_in_silence(campaign, ana, topics):
    campaign.topics.filter(title="Bees").delete()
    assert "topics have changed" in text_of(send(ana, {topics[0]: 1, topics[1]: 2}))
    assert not ranking_of(ana)


def test_ticks_outlast_searching_and_paging(campaign, ana, topics):
    open_call(campaign, *(f"Topic {n}" for n in range(30)))
    client, page = signed_in(ana.user), url("applications:choose", campaign)
    for move in ({"page": 2}, {"q": "29"}):
        html = client.get(page, {"ticked": 1, "t": topics[0].pk, **move}).content.decode()
        assert f'value="{topics[0].pk}" checked' in html
        assert "Topic 29" in html
        assert "Bees" not in html
    assert not ranking_of(ana)


def test_a_second_before_the_deadline_counts_and_a_second_after_does_not(campaign, ana, topics):
    close = datetime(2027, 3, 28, 1, tzinfo=UTC)  # the clocks of Paris go from 02:00 to 03:00
    dates = {"applications_open": close - timedelta(9), "applications_close": close}
    open_call(campaign, time_zone="Europe/Paris", **dates)
    with time_machine.travel(close - timedelta(seconds=1), tick=False):
        page = text_of(send(ana, {topics[0]: 1}))
    with time_machine.travel(close + timedelta(seconds=1), tick=False):
        assert "Nothing was changed" in text_of(send(ana, {topics[1]: 1}))
        with pytest.raises(ValidationError, match="closed"):
            services.send_application(ana.user, ana, ranks={topics[1].pk: 1})
    assert ranking_of(ana) == {"Ants": 1}
    deadline = "until Sunday 28 March 2027 at 03:00 (Paris, CEST)"
    assert deadline in page
    assert deadline in mails_to(ana.user)[0].body


def test_waiting_for_the_lock_does_not_make_a_student_late(campaign, ana, topics, monkeypatch):
    with time_machine.travel(campaign.applications_close - timedelta(seconds=1), tick=False) as now:

        @contextmanager
        def slow_lock(campaign):
            now.shift(5)
            with locked(campaign):
                yield

        monkeypatch.setattr(services, "locked", slow_lock)
        services.send_application(ana.user, ana, ranks={topics[0].pk: 1})
    assert ranking_of(ana) == {"Ants": 1}


def test_the_launch_makes_the_application_read_only(campaign, ana, topics):
    send(ana, {topics[0]: 1})
    document = attach(ana)
    freeze(campaign)
    client = signed_in(ana.user)
    client.post(url("applications:withdraw", campaign))
    client.post(url("applications:remove-document", campaign, document))
    client.post(url("applications:name", campaign), {"name": "Eve"})
    page = text_of(client.post(url("applications:application", campaign), {"file": upload("b")}))
    assert "Applications are closed" in page
    assert "Name Ana" in page
    assert not any(word in page for word in ("Change the", "Attach", "Remove"))
    assert (ranking_of(ana), ana.documents.get()) == ({"Ants": 1}, document)


def test_a_student_withdraws_and_can_apply_again_but_stays_ineligible(campaign, ana, topics):
    send(ana, {topics[0]: 1})
    attach(ana)
    campaign.students.update(eligible=False)
    for _ in range(2):
        page = signed_in(ana.user).post(url("applications:withdraw", campaign), follow=True)
    assert "You withdrew your application" in text_of(page)
    assert (ranking_of(ana), ana.documents.count()) == ({}, 0)
    assert ["withdrew" in mail.subject for mail in mails_to(ana.user)] == [False, True]
    assert "Your application is received" in text_of(send(ana, {topics[1]: 1}))
    assert not campaign.students.get().eligible


@pytest.mark.parametrize(("chosen", "kept"), [("", "fr"), ("en", "en")])
def test_later_mails_keep_the_language_of_the_application(campaign, ana, topics, chosen, kept):
    ana.user.language = chosen
    ana.user.save()
    client = signed_in(ana.user)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "fr-FR"
    post_ranking(client, url("applications:rank", campaign), {topics[0]: 1})
    Candidacy.objects.update(value=1)
    launch(campaign)
    assert mails_to(ana.user)[-1].subject.startswith({"en": "PhD grant", "fr": "Offre"}[kept])


def test_an_old_tab_does_not_undo_a_ranking_but_a_second_click_is_fine(campaign, ana, topics):
    ants, bees = topics[:2]
    send(ana, {ants: 1, bees: 2})
    client, page = signed_in(ana.user), url("applications:rank", campaign)
    marks = client.get(page).context["form"].marks()

    def send_from_that_tab(first, second):
        ranks = {f"rank-{ants.pk}": first, f"rank-{bees.pk}": second}
        return client.post(page, marks | ranks).status_code

    assert [send_from_that_tab(9, 5) for _ in range(2)] == [302, 302]
    assert send_from_that_tab(1, 2) == 400
    assert ranking_of(ana) == {"Ants": 2, "Bees": 1}


def test_a_student_corrects_their_name(campaign, ana, topics):
    signed_in(ana.user).post(url("applications:name", campaign), {"name": " Ana   Šťastná"})
    assert campaign.students.get().name == "Ana Šťastná"


def test_nobody_else_sends_a_students_application(campaign, chair, ana, topics):
    for actor in (chair, make_student(campaign, "Bob").user):
        with pytest.raises(PermissionDenied):
            services.send_application(actor, ana, ranks={topics[0].pk: 1})


def test_nothing_that_the_jury_decides_reaches_the_student(campaign, ana, topics):
    send(ana, {topics[0]: 1, topics[1]: 2})
    client = signed_in(ana.user)
    pages = [url(f"applications:{name}", campaign) for name in ("application", "choose", "rank")]
    before = [text_of(client.get(page)) for page in pages]
    make_student(campaign, "Rival").candidacies.create(topic=topics[0], rank=1)
    Candidacy.objects.update(value=77, eligible=False)
    campaign.students.update(eligible=False, position=1)
    ana.opinions.create(topic=topics[0], verdict="reserved", comment="Weak")
    assert [text_of(client.get(page)) for page in pages] == before


def test_a_students_pages_make_as_many_queries_at_any_size(campaign, ana, topics):
    send(ana, {topics[0]: 1})
    client = signed_in(ana.user)
    pages = [url(f"applications:{name}", campaign) for name in ("application", "choose", "rank")]
    few = queries_for(client, *pages)
    for n in range(4):
        topic = campaign.topics.create(title=f"T{n}", supervisor=make_supervisor(campaign, f"S{n}"))
        ana.candidacies.create(topic=topic, rank=2)
        attach(ana, f"{n}.pdf")
    assert queries_for(client, *pages) == few
