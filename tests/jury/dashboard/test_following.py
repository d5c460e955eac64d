from datetime import timedelta

import pytest
from django.core import mail
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from grants.campaigns.models import Campaign
from grants.campaigns.services import update_campaign
from grants.mail.models import Mail
from grants.operations.tasks import sweep
from protocols import changes, history
from tests import runs
from tests.factories import add_pairs, chair_of, make_campaign
from tests.jury.dashboard.pages import read, url
from tests.support import mails_to, signed_in, text_of


def test_it_shows_grants_the_awaited_and_the_matching_without_the_engine(
    campaign, chair, named, run, monkeypatch
):
    runs.reply(named["Ben"])
    run.offers.open().update(deadline="2099-07-01T10:00Z")
    Campaign.objects.update(time_zone="Europe/Paris")
    monkeypatch.delattr(history, "start_of")
    page = read(chair, campaign)
    assert "Waiting for 1 answer" in page
    assert "Accepted 1 On offer 1 Free 0" in page
    assert "Ana Not opened Wednesday 1 July 2099 at 12:00 (Paris, CEST)" in page
    assert "Total value: 8 . Topics can change until the close. Ben Bees" in page
    assert "Offer accepted · Ben" in page


def test_each_stage_has_its_next_step(campaign, chair, juror, named, run):
    changes.pause(chair, campaign, reason="Budget")
    assert "Resume the offers" in read(chair, campaign)
    assert "Resume the offers" not in read(juror, campaign)
    changes.close_early(chair, campaign, reason="Budget")
    assert "Guarantee No guarantee on the value" in read(chair, campaign)
    changes.resume(chair, campaign, reason="Found")
    runs.accept_all(campaign)
    assert "Review the results and close" in read(chair, campaign)
    runs.finish(campaign)
    assert "Final matching Total value: 17" in read(chair, campaign)
    assert "Reopen" not in read(chair, campaign)
    changes.revoke(chair, named["Ana"], reason="Failed the degree")
    assert "1 grant is free. See the results Reopen the run" in read(chair, campaign)


def test_the_guarantee_follows_the_changes(campaign, chair, run):
    assert "that the students’ answers allow" in read(chair, campaign)
    changes.switch_protocol(chair, campaign, protocol="rolling", reason="Hurry")
    assert "Rolling Guarantee No guarantee" in read(chair, campaign)


def test_a_poll_answers_only_when_something_has_changed(campaign, chair, named, run):
    client = signed_in(chair)
    seen = {"seen": client.get(url(campaign)).context["digest"]}
    assert client.get(url(campaign, "live"), seen).status_code == 204
    runs.reply(named["Ana"])
    assert "Waiting for 1 answer" in text_of(client.get(url(campaign, "live"), seen))


def test_the_chair_approves_the_batch_that_they_read(campaign, chair, juror, named):
    update_campaign(chair, campaign, chair_approves=True)
    runs.launch(campaign)
    client, approve = signed_in(chair), url(campaign, "approve")
    batch = {"offers": client.get(url(campaign)).context["draft_ids"]}
    assert "Approve and send" not in read(juror, campaign)
    assert signed_in(juror).post(approve, batch).status_code == 403

    changes.set_grants(chair, campaign, grants=3, reason="A gift")
    for stale in (batch, {"offers": "1,x"}, {}):
        response = client.post(approve, stale, follow=True)
        assert "Nothing was sent" in text_of(response)
    assert not mails_to(named["Ana"].user)
    client.post(approve, {"offers": response.context["draft_ids"]})
    assert runs.awaited(campaign) == ["Ana", "Ben", "Cleo"]


def test_failed_mail_is_shown_and_the_chair_retries_only_their_own(campaign, chair, named, run):
    other = make_campaign()
    add_pairs(other, "Eve Eels 1 1")
    runs.launch(other)
    failed = Mail.objects.filter(recipient__students__name__in=["Ana", "Dan", "Eve"])
    failed.update(status=Mail.Status.FAILED, sent_at=None, error="550")
    page = read(chair, campaign)
    assert "The mail of 1 offer could not be delivered" in page
    assert "Check the address. Ana 1 notice or receipt could not" in page
    mail.outbox.clear()
    response = signed_in(chair).post(url(campaign, "retry-mail"), follow=True)
    assert "could not be delivered" not in text_of(response)
    assert {m.to[0] for m in mail.outbox} == {named["Ana"].email, named["Dan"].email}


def test_offers_left_in_the_outbox_are_counted(campaign, chair, named, settings):
    settings.SENDS_MAIL = False
    runs.launch(campaign)
    assert "2 offers have not been passed on yet" in read(chair, campaign)


@pytest.mark.parametrize("silence", Campaign.Silence)
def test_an_overdue_offer_alerts_only_if_it_waits_for_the_chair(
    campaign, chair, named, silence, time_machine
):
    update_campaign(chair, campaign, silence=silence)
    runs.launch(campaign)
    time_machine.move_to(timezone.now() + timedelta(days=7))
    alerted = "2 offers are past their deadline and wait for the chair" in read(chair, campaign)
    assert alerted == (silence == Campaign.Silence.WAITS)


def test_out_of_time_leads_to_the_end_date(campaign, chair, named, run):
    Campaign.objects.update(offers_end=timezone.now() + timedelta(hours=2))
    runs.reply(named["Ana"], "withdraw")
    page = read(chair, campaign)
    assert "Too little time is left for more offers" in page
    assert "Move the end date" in page


def test_a_late_sweep_stalls_the_run(campaign, chair, run, time_machine):
    assert "stalled" not in read(chair, campaign)
    time_machine.move_to(timezone.now() + timedelta(minutes=5))
    assert "The run is stalled" in read(chair, campaign)
    sweep()
    assert "stalled" not in read(chair, campaign)


def test_a_late_decision_stalls_the_run(campaign, chair, named, run, settings, time_machine):
    settings.TASK_RUNNER = "tests.support.run_never"
    runs.reply(named["Ana"])
    assert "Its value is being worked out" in read(chair, campaign)
    time_machine.move_to(timezone.now() + timedelta(minutes=5))
    sweep()
    assert "The run is stalled" in read(chair, campaign)


def test_offers_are_filtered_and_searched(campaign, chair, named, run):
    runs.reply(named["Ana"])

    def listed(**query):
        rows = signed_in(chair).get(url(campaign, "offers"), query).context["rows"]
        return [str(row.offer.student) for row in rows]

    assert listed() == listed(status="nonsense", page="x") == ["Ben", "Ana"]
    assert listed(status="accepted") == listed(q="an\0a") == ["Ana"]
    assert listed(q=named["Ben"].email) == ["Ben"]
    assert "No offer matches" in read(chair, campaign, "offers", q="Ben", status="accepted")
    assert "Algae (provisional)" in read(chair, campaign, "offers")


def test_the_pages_make_as_many_queries_for_a_large_run(db):
    def queries(size):
        campaign = make_campaign(grants=size)
        add_pairs(campaign, "\n".join(f"S{n} T{n} 1 {n}" for n in range(size + 1)))
        client = signed_in(chair_of(campaign))

        def count(name):
            with CaptureQueriesContext(connection) as made:
                assert client.get(url(campaign, name)).status_code == 200
            return len(made)

        before = [count("home"), count("launch")]
        for offer in runs.launch(campaign).offers.all()[: size // 4]:
            runs.reply(offer.student)
        return [*before, count("home"), count("offers")]

    assert queries(4) == queries(60)
