import copy
import hashlib
import json

import pytest
from django.core.management import call_command
from django.urls import reverse

from jury.privacy import erasure
from jury.publications.document import pdf_of
from jury.publications.editions import stored
from jury.publications.services import publish
from jury.results import documents, services
from protocols import changes, history
from protocols.cli.verify import main
from protocols.models import Frozen, Run
from tests import runs
from tests.api import Api
from tests.factories import add_pairs, make_campaign
from tests.grants.operations.backups import archive, empty_database
from tests.pdfs import shaped_text
from tests.support import mails_to, signed_in, text_of


@pytest.fixture
def named(campaign, juror):
    return add_pairs(campaign, runs.TABLE)


@pytest.fixture
def closed(campaign, chair, named):
    runs.launch(campaign)
    runs.accept_all(campaign)
    services.close(chair, campaign)
    return runs.fresh_run(campaign)


@pytest.fixture
def verify(tmp_path, capsys):
    def run(record, fingerprint=None, **style):
        (tmp_path / "run.json").write_text(json.dumps(record, **style))
        options = ["--fingerprint", fingerprint] if fingerprint else []
        return main([str(tmp_path / "run.json"), *options]), "".join(capsys.readouterr())

    return run


def test_the_jury_keeps_copies_by_mail_and_in_the_minutes(campaign, chair, juror, closed):
    both = [closed.fingerprint, closed.closing_fingerprint]
    page = text_of(signed_in(juror).get(reverse("results:home", args=[campaign.pk])))
    mails = ["".join(mail.body for mail in mails_to(member)) for member in (chair, juror)]
    for text in [*mails, page, shaped_text(documents.minutes(chair, campaign))]:
        assert all(len(fingerprint) == 64 and fingerprint in text for fingerprint in both)


def test_a_published_list_carries_them(campaign, chair, closed, client):
    publish(chair, campaign, by="number")
    page = client.get(reverse("publications:latest", args=[campaign.pk]), follow=True)
    for text in (text_of(page), shaped_text(pdf_of(stored(campaign.publications.get())))):
        assert closed.fingerprint in text
        assert closed.closing_fingerprint in text


def test_anyone_can_work_them_out_as_the_manual_says(closed):
    def digest(**fields):
        text = json.dumps(fields, sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()

    record = history.record_of(closed)
    at_launch = digest(**{name: record[name] for name in ("competition", "protocol", "salt")})
    assert closed.fingerprint == at_launch
    assert closed.closing_fingerprint == digest(events=record["events"], launch=at_launch)


def test_each_run_has_a_salt_of_its_own(closed):
    other = make_campaign()
    add_pairs(other, runs.TABLE)
    runs.launch(other)
    first, second = Frozen.objects.values_list("salt", flat=True)
    assert (len(first), first == second) == (64, False)


def test_a_consistent_alteration_replays_but_matches_neither(closed, verify):
    record = history.record_of(closed)
    record["competition"]["pairs"][-1][-1] = "1"  # Dan's value, which decided nothing
    assert verify(record)[0] == 0
    for fingerprint in (closed.fingerprint, closed.closing_fingerprint):
        status, said = verify(record, fingerprint)
        assert (status, "does not match" in said) == (1, True)


def test_the_close_covers_the_steps_and_the_launch_does_not(closed, verify):
    record = history.record_of(closed)
    swapped = copy.deepcopy(record)
    swapped["events"][1:3] = record["events"][2:0:-1]  # the two acceptances
    assert [event["kind"] for event in record["events"][1:3]] == ["accepted", "accepted"]
    assert verify(swapped, closed.fingerprint)[0] == 0
    assert verify(swapped, closed.closing_fingerprint)[0] == 1
    assert verify(record | {"events": record["events"][:-1]}, closed.closing_fingerprint)[0] == 1


def test_reformatting_erasing_and_restoring_change_nothing(closed, named, admin, verify, tmp_path):
    erasure.erase(admin, named["Cleo"].user)
    (tmp_path / "backup.gz").write_bytes(archive())
    empty_database()
    call_command("restore", str(tmp_path / "backup.gz"))
    record = history.record_of(Run.objects.get())
    assert verify(record, closed.fingerprint, indent=3, sort_keys=True)[0] == 0
    copied = f" {closed.closing_fingerprint[:32].upper()}\n{closed.closing_fingerprint[32:]}"
    status, said = verify(record, copied, indent="\t")
    assert (status, "not covered: there are 1." in said) == (0, True)


def test_each_close_has_its_own_and_the_earlier_one_still_holds(campaign, chair, closed, verify):
    changes.reopen(chair, campaign, offers_end=campaign.offers_end, reason="A doubt")
    again = runs.finish(campaign)
    assert again.closing_fingerprint != closed.closing_fingerprint
    for run in (closed, again):
        assert verify(history.record_of(again), run.closing_fingerprint)[0] == 0


def test_the_sites_own_check_notices_a_rewritten_input(campaign, chair, named):
    frozen = runs.launch(campaign).frozen
    frozen.competition["pairs"][-1][-1] = "1"
    frozen.save()
    runs.accept_all(campaign)
    services.close(chair, campaign)
    page = signed_in(chair).get(reverse("results:home", args=[campaign.pk]))
    assert "no longer matches the run’s fingerprints" in text_of(page)


def test_a_run_launched_earlier_says_that_it_has_none(campaign, chair, named, verify):
    given = runs.launch(campaign).fingerprint
    assert Api(chair, campaign.pk).get("run/")["fingerprint"] == given
    Frozen.objects.update(salt="")
    Run.objects.update(fingerprint="")
    runs.accept_all(campaign)
    services.close(chair, campaign)
    run = Api(chair, campaign.pk).get("run/")
    assert (run["fingerprint"], run["closing_fingerprint"]) == (None, None)
    assert "has no fingerprint" in shaped_text(documents.minutes(chair, campaign))
    status, said = verify(history.record_of(runs.fresh_run(campaign)), given)
    assert (status, "has no fingerprint" in said) == (1, True)
