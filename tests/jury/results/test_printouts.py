from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from jury.letters import services as letters
from jury.letters.models import Letter
from jury.privacy.erasure import erase
from jury.privacy.retention import anonymise
from jury.results import documents, printing, printouts, services, tasks
from jury.results.models import Printout, Sheet
from jury.results.printouts import Kind, State
from protocols import answering
from tests.api import Api, problems
from tests.factories import add_pairs
from tests.pdfs import shaped_text
from tests.runs import TABLE, accept_all, launch
from tests.support import later, signed_in, text_of

NEVER = "tests.support.run_never"


@pytest.fixture
def named(campaign, chair):
    named = add_pairs(campaign, TABLE)
    launch(campaign)
    accept_all(campaign)
    services.close(chair, campaign)
    return named


@pytest.fixture
def large(monkeypatch, named):
    monkeypatch.setattr(printouts, "STUDENTS_AT_ONCE", 1)
    monkeypatch.setattr(printouts, "LETTERS_AT_ONCE", 1)
    return named


def get(user, campaign, name, **options):
    return signed_in(user).get(reverse(f"results:{name}", args=[campaign.pk]), **options)


def unzipped(content):
    archive = ZipFile(BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def state(chair, campaign):
    return printouts.progress_of(chair, campaign, Kind.LETTERS).state


def test_a_small_campaign_has_its_letters_at_once(campaign, chair, named):
    assert unzipped(get(chair, campaign, "letters").content) == {
        f"award-{name.lower()}-{named[name].pk}.pdf": documents.award_letter(chair, named[name])
        for name in ("Ana", "Ben")
    }
    assert not Printout.objects.exists()


def test_the_address_of_large_minutes_leads_to_them_in_each_language(campaign, juror, large):
    assert "The file is ready" in text_of(get(juror, campaign, "minutes", follow=True))
    assert get(juror, campaign, "minutes").content == documents.minutes(juror, campaign)
    french = {"headers": {"Accept-Language": "fr"}}
    assert get(juror, campaign, "minutes", **french).status_code == 302
    assert "Procès-verbal" in shaped_text(get(juror, campaign, "minutes", **french).content)


def test_letters_are_the_chairs_alone(campaign, chair, juror, large):
    printouts.ask(chair, campaign, Kind.LETTERS)
    for service in (printouts.ask, printouts.progress_of, printouts.file_of):
        with pytest.raises(PermissionDenied):
            service(juror, campaign, Kind.LETTERS)


def test_the_sweep_goes_on_where_a_worker_stopped(campaign, chair, large, settings, monkeypatch):
    usual, settings.TASK_RUNNER = settings.TASK_RUNNER, NEVER
    assert "Letters prepared: 0 of 2" in text_of(get(chair, campaign, "letters", follow=True))
    monkeypatch.setattr(printing, "TURN_SECONDS", 0)
    tasks.print_out(Printout.objects.get().pk)
    assert "Letters prepared: 1 of 2" in text_of(get(chair, campaign, "letters", follow=True))
    first = Sheet.objects.get()

    settings.TASK_RUNNER = usual
    tasks.sweep()

    assert first in Sheet.objects.all()
    assert len(unzipped(get(chair, campaign, "letters").content)) == 2
    with later(printing.KEPT):
        tasks.sweep()
    assert not Sheet.objects.exists()


def test_what_kills_three_workers_is_given_up(campaign, chair, large, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(printing, "letter_of", lambda student: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            printouts.ask(chair, campaign, Kind.LETTERS)
        tasks.sweep()  # the lease holds
        for leases in (1, 3):
            with later(leases * printing.LEASE), pytest.raises(ZeroDivisionError):
                tasks.sweep()
    with later(5 * printing.LEASE):
        tasks.sweep()
        assert "could not be prepared" in text_of(get(chair, campaign, "letters-progress"))
        assert "The file is ready" in text_of(get(chair, campaign, "letters", follow=True))


def test_a_change_makes_it_stale(campaign, chair, large):
    ana, ben = large["Ana"], large["Ben"]
    for change in (
        lambda: letters.correct_name(chair, ana, name="Anna"),
        lambda: type(chair).objects.filter(pk=chair.pk).update(name="Another name"),
        lambda: type(chair).objects.filter(pk=ben.user_id).update(language="fr"),
        lambda: letters.save_letter(chair, Letter(campaign=campaign, signatory="The dean")),
    ):
        printouts.ask(chair, campaign, Kind.LETTERS)
        assert state(chair, campaign) is State.READY
        change()
        assert state(chair, campaign) is State.STALE
        assert printouts.file_of(chair, campaign, Kind.LETTERS) is None
    printouts.ask(chair, campaign, Kind.LETTERS)
    answering.withdraw(ben.user, ben)
    assert list(unzipped(get(chair, campaign, "letters").content)) == [f"award-anna-{ana.pk}.pdf"]


def test_a_letter_that_is_held_back_is_named(campaign, chair, large):
    campaign.students.filter(name="Ana").update(name="Ana \U00013000")
    printouts.ask(chair, campaign, Kind.LETTERS)
    files = unzipped(get(chair, campaign, "letters").content)
    assert "Ana \U00013000" in files.pop("MISSING.txt").decode()
    assert list(files) == [f"award-ben-{large['Ben'].pk}.pdf"]


def test_erasing_and_anonymising_leave_no_sheet(campaign, chair, admin, large):
    printouts.ask(chair, campaign, Kind.MINUTES)
    assert Sheet.objects.exists()
    erase(admin, large["Dan"].user)
    assert not Sheet.objects.exists()
    tasks.sweep()
    with later(timedelta(days=4000)):
        printouts.ask(chair, campaign, Kind.LETTERS)
        assert Sheet.objects.exists()
        anonymise(admin, campaign)
    assert not Sheet.objects.exists()


def test_a_letter_set_during_an_erasure_is_not_stored(campaign, chair, admin, large, monkeypatch):
    def overtaken(student):
        erase(admin, student.user)
        return b"%PDF with the name"

    monkeypatch.setattr(printing, "letter_of", overtaken)
    printouts.ask(chair, campaign, Kind.LETTERS)
    assert not Sheet.objects.exists()


def test_a_program_asks_follows_and_downloads(campaign, chair, large):
    api = Api(chair, campaign.pk)
    for kind, start in [("minutes", b"%PDF"), ("letters", b"PK")]:
        path = f"results/printouts/{kind}/"
        assert api.get(path)["state"] == "not-asked"
        assert problems(api.send("get", f"{path}file/").json()) == [("not-ready", None)]
        assert api.post(path, status=202)["state"] == "working"
        assert api.get(path)["state"] == "ready"
        assert api.send("get", f"{path}file/").content.startswith(start)
