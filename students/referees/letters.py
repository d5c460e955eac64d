"""What a referee does. Their link is all the proof there is, so no user acts."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.campaigns.access import locked
from grants.campaigns.models import Action
from grants.mail import outbox
from students.access import read_again
from students.documents import read_pdf
from students.referees import asking
from students.referees.models import Letter, Referee
from students.referees.selectors import references_of


def send_letter(referee: Referee, *, file: "File[Any]") -> None:
    """It replaces any that they sent before. One that is late is still taken."""
    content = read_pdf(file)
    with _until_launch(referee):
        if Letter.objects.filter(referee=referee, content=content).exists():
            return
        if referee.declined_at:
            raise ValidationError(_("This referee has declined to write."), code="declined")
        is_first = not referee.arrived_at
        Letter(referee=referee, content=content).save()
        referee.arrived_at = timezone.now()
        referee.save(update_fields=["arrived_at"])
        asking.note(referee, None, Action.REFERENCE_SENT)
        asking.write_to(referee, "thanks")
        if is_first:
            _tell_student(referee, "arrived", with_key=False)


def decline(referee: Referee) -> None:
    with _until_launch(referee):
        if referee.declined_at:
            return
        asking.require_awaited(referee)
        referee.declined_at = timezone.now()
        referee.save(update_fields=["declined_at"])
        asking.note(referee, None, Action.REFEREE_DECLINED)
        _tell_student(referee, "declined", with_key=references_of(referee.student).is_open)


@contextmanager
def _until_launch(referee: Referee) -> Iterator[None]:
    campaign = referee.student.campaign
    with locked(campaign):
        read_again(referee)
        if campaign.launched_at:
            raise ValidationError(_("The jury no longer takes letters."), code="launched")
        yield


def _tell_student(referee: Referee, template: str, *, with_key: bool) -> None:
    student = referee.student
    if student.user:
        outbox.send(
            student.user,
            f"referees/mail/{template}.txt",
            {"referee": referee, "references": references_of(student)},
            campaign=student.campaign,
            path=reverse("applications:application", args=[student.campaign_id]),
            with_key=with_key,
        )
