"""An address in use holds the application, so changing it is the chair's act, and is told."""

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from grants.mail.models import Mail
from jury.preparation import services
from tests.factories import make_student, make_user
from tests.jury.imports.uploading import problems, save, start
from tests.students.applying import url
from tests.support import mails_to, signed_in, text_of

NEW = "new@uni.example"
FILE = f"student,email\ns1,{NEW}"


@pytest.fixture(params=["signed in", "applied"])
def ana(request, campaign):
    if request.param == "applied":
        return make_student(campaign, "Ana", reference="s1", applied_at=timezone.now())
    return make_student(campaign, "Ana", reference="s1", user=make_user(last_login=timezone.now()))


def test_a_juror_changes_the_name_but_not_the_address(campaign, juror, ana):
    old = ana.user
    for email in (NEW, ""):
        with pytest.raises(ValidationError, match="only the chair"):
            services.save_student(juror, campaign, ana, name="Ana", email=email)
    assert "only the chair" in problems(start(juror, campaign, FILE))[0][2]
    signed_in(juror).post(url("preparation:edit-student", campaign, ana), {"name": "Anna"})
    ana.refresh_from_db()
    assert (ana.name, ana.user, mails_to(old)) == ("Anna", old, [])


@pytest.mark.parametrize("by_file", [False, True])
def test_the_chair_changes_it_and_the_old_address_is_told(campaign, chair, ana, by_file):
    old = ana.user
    if by_file:
        save(chair, campaign, FILE)
    else:
        services.save_student(chair, campaign, ana, name="Ana", email=NEW)
    assert campaign.students.get().email == NEW
    [told] = mails_to(old)
    assert "no longer at this address" in told.subject


def test_a_juror_corrects_an_address_that_was_never_used(campaign, juror):
    ben = make_student(campaign, "Ben")
    old = ben.user
    assert services.save_student(juror, campaign, ben, name="Ben", email=NEW).email == NEW
    assert not mails_to(old)


def test_the_chair_is_told_when_an_invitation_goes(campaign, chair):
    client, fields = signed_in(chair), {"name": "Dr Frost", "email": "Frost@uni.example"}
    added = client.post(url("preparation:new-supervisor", campaign), fields, follow=True)
    assert "an invitation is on its way" in text_of(added)
    page = url("preparation:edit-supervisor", campaign, campaign.supervisors.get())
    assert "invitation" not in text_of(client.post(page, fields, follow=True))


@pytest.mark.parametrize("by_file", [False, True])
def test_mail_that_has_not_left_follows_the_address(campaign, chair, ana, by_file):
    old = ana.user
    refused = {"status": Mail.Status.FAILED, "error": "550 No such user"}
    Mail.objects.create(recipient=old, campaign=campaign, subject="Interview", **refused)
    Mail.objects.create(recipient=old, subject="Of another matter", **refused)
    if by_file:
        save(chair, campaign, FILE)
    else:
        services.save_student(chair, campaign, ana, name="Ana", reference="s1", email=NEW)
    ana.refresh_from_db()
    assert [message.subject for message in mails_to(ana.user)] == ["Interview"]
    assert len(mails_to(old)) == 1
