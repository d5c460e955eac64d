import io
import zipfile
from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import timezone

from grants.accounts.models import User
from jury.applications.call import set_references
from jury.privacy.archive import archive_of
from jury.privacy.erasure import erase
from jury.scoring.services.conflicts import declare_conflict
from students import services, tasks
from students.progress import states_of
from students.referees import letters
from students.referees.models import Letter
from tests.factories import make_juror, make_student
from tests.students.applying import PDF, freeze, open_call, upload, url
from tests.support import link_in, mails_to, signed_in, text_of

LETTER = PDF + b"% In confidence\n"


@pytest.fixture
def ana(campaign, chair):
    (topic,) = open_call(campaign, "Ants")
    set_references(chair, campaign, count=1, guidance="Say how long you have known them.")
    student = make_student(campaign, "Ana Voss")
    services.send_application(student.user, student, ranks={topic.pk: 1})
    return student


def name(student, email="tutor@uni.example", **more):
    services.name_referee(
        student.user, student, name="Dr Okoye", email=email, language="en", **more
    )
    return student.referees.get(user__email=email)


def state_of(student):
    return states_of(student.campaign, [student])[student.pk]


def home(student):
    return signed_in(student.user).get(url("applications:application", student.campaign))


def test_a_referee_sends_a_letter_that_the_jury_reads_and_the_student_never(campaign, ana, juror):
    assert state_of(ana) == "incomplete"
    data = {"name": "Dr Okoye", "email": "Tutor@uni.example", "language": "en"}
    for _ in range(2):
        signed_in(ana.user).post(url("applications:name-referee", campaign), data)
    referee = ana.referees.get()
    (request,) = mails_to(referee.user)
    assert "Say how long" in request.body
    assert state_of(ana) == "awaiting"
    assert "has not arrived yet" in text_of(home(ana))

    visitor, link = Client(), link_in(request)
    assert "not a PDF" in text_of(visitor.post(link, {"file": upload(content=b"Dear jury")}))
    thanks = visitor.post(link, {"file": upload(content=LETTER)}, follow=True)
    assert "your letter has arrived" in text_of(thanks)
    assert not thanks.wsgi_request.user.is_authenticated
    assert state_of(ana) == "received"
    assert "Letter arrived" in text_of(home(ana))
    assert "has sent their letter" in mails_to(ana.user)[-1].body

    page, recused = url("dossiers:letter", campaign, referee), make_juror(campaign, "Recused")
    declare_conflict(recused, ana)
    assert page in signed_in(juror).get(url("preparation:student", campaign, ana)).text
    assert signed_in(juror).get(page).content == LETTER
    assert {signed_in(user).get(page).status_code for user in (ana.user, recused)} == {404}
    assert referee.token not in home(ana).text + str([m.body for m in mails_to(ana.user)])


def test_a_letter_is_in_its_authors_data_and_not_in_the_students(ana):
    referee = name(ana)
    letters.send_letter(referee, file=upload(content=LETTER))

    def contents(user):
        with zipfile.ZipFile(io.BytesIO(archive_of(user))) as archive:
            return b"".join(map(archive.read, archive.namelist())).decode()

    assert "In confidence" in contents(referee.user)
    assert "tutor@uni.example" in contents(ana.user)
    assert not any(secret in contents(ana.user) for secret in ("In confidence", referee.token))


def test_reminders_are_a_day_apart_and_two_at_most(ana):
    referee, outcomes = name(ana), []
    for hours in (1, 25, 26, 50, 99):
        with time_machine.travel(timezone.now() + timedelta(hours=hours)):
            try:
                outcomes.append(services.remind_referee(ana.user, referee))
            except ValidationError as error:
                outcomes.append(error.code)
    assert outcomes == ["too-soon", None, "too-soon", None, "too-many"]
    assert [m.subject.startswith("Reminder") for m in mails_to(referee.user)] == [False, True, True]


def test_a_replaced_referee_is_told_and_replacing_has_a_limit(ana):
    first = referee = name(ana)
    for number in range(3):
        referee = name(ana, f"next{number}@uni.example", instead_of=referee)
    assert "no longer needed" in mails_to(first.user)[-1].subject
    assert Client().post(first.path, {"file": upload()}).status_code == 404
    with pytest.raises(ValidationError, match="as many referees"):
        name(ana, "last@uni.example", instead_of=referee)
    assert ana.referees.get() == referee
    services.withdraw_application(ana.user, ana)
    with pytest.raises(ValidationError, match="as many referees"):
        name(ana, "last@uni.example")


def test_a_letter_that_has_arrived_cannot_be_got_rid_of_by_replacing(ana):
    referee = name(ana)
    letters.send_letter(referee, file=upload())
    for refusal, instead_of in [("has arrived", referee), ("named all", None)]:
        with pytest.raises(ValidationError, match=refusal):
            name(ana, "kinder@uni.example", instead_of=instead_of)
    assert Letter.objects.exists()


def test_nobody_is_their_own_referee(ana):
    with pytest.raises(ValidationError, match="your own address"):
        name(ana, ana.email)


def test_a_referee_declines_and_the_student_names_another(ana):
    referee = name(ana)
    Client().get(referee.path + "decline/")
    assert state_of(ana) == "awaiting"
    Client().post(referee.path + "decline/")
    assert (state_of(ana), "Name someone else" in mails_to(ana.user)[-1].body) == (
        "incomplete",
        True,
    )
    name(ana, "other@uni.example")
    assert state_of(ana) == "awaiting"


def test_referees_can_be_changed_until_letters_are_due_and_write_until_the_launch(
    campaign, chair, ana
):
    closes, referee = campaign.applications_close, name(ana)
    set_references(chair, campaign, due=closes + timedelta(days=5))
    with time_machine.travel(closes + timedelta(days=1)):
        referee = name(ana, "other@uni.example", instead_of=referee)
    with time_machine.travel(closes + timedelta(days=6)):
        with pytest.raises(ValidationError, match="closed"):
            name(ana, "third@uni.example", instead_of=referee)
        letters.send_letter(referee, file=upload())
        freeze(campaign)
        with pytest.raises(ValidationError, match="no longer takes"):
            letters.send_letter(referee, file=upload(content=LETTER))


def test_the_student_sees_that_the_mail_was_refused(ana):
    name(ana).user.mails.update(status="failed", sent_at=None, error="550")
    assert "check the address" in text_of(home(ana))


def test_a_referees_address_goes_once_no_student_names_it(admin, campaign, ana):
    name(ana)
    name(make_student(campaign, "Ben"), "stays@uni.example")
    erase(admin, ana.user)
    mail.outbox.clear()
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        tasks.sweep()
    left = User.objects.filter(email__in=["tutor@uni.example", "stays@uni.example"])
    assert [user.email for user in left] == ["stays@uni.example"]
