"""Naming, reminding and removing referees. Call these under the lock, for the student."""

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action
from grants.mail import outbox
from grants.mail.models import Mail
from students.models import Student
from students.referees.models import Referee, ReferenceTerms
from students.referees.selectors import BETWEEN_REMINDERS, MOST_REMINDERS, references_of


def name(student: Student, *, name: str, email: str, language: str) -> bool:
    """Says whether this referee is new."""
    user, references = User.objects.for_address(email), references_of(student)
    if user == student.user:
        raise ValidationError({"email": _("This is your own address. Give your referee’s.")})
    if known := student.referees.filter(user=user).first():
        if known.name == " ".join(name.split()) and not known.declined_at:
            return False  # a second click
        raise ValidationError({"email": _("You have already named the person at this address.")})
    if not references.to_name:
        raise ValidationError(_("You have named all your referees."), code="enough")
    if not references.names_left:
        raise too_many_replacements()
    referee = Referee(student=student, user=user, name=" ".join(name.split()), language=language)
    referee.full_clean()
    referee.save()
    note(referee, student.user, Action.REFEREE_NAMED)
    write_to(referee, "request", referee.path)
    return True


def remind(referee: Referee) -> None:
    require_awaited(referee)
    if referee.reminders >= MOST_REMINDERS:
        problem = _("We have sent this referee all our reminders. Contact them yourself.")
        raise ValidationError(problem, code="too-many")
    if timezone.now() < referee.asked_at + BETWEEN_REMINDERS:
        problem = _("We wrote to this referee less than a day ago. Try again tomorrow.")
        raise ValidationError(problem, code="too-soon")
    referee.reminders, referee.asked_at = referee.reminders + 1, timezone.now()
    referee.save(update_fields=["reminders", "asked_at"])
    note(referee, referee.student.user, Action.REFEREE_REMINDED)
    write_to(referee, "request", referee.path)


def remove(referee: Referee) -> None:
    """Their link stops working. One who was still expected to write is told not to."""
    requests = referee.user.mails.filter(path=referee.path)
    requests.filter(sent_at=None).update(status=Mail.Status.DROPPED)
    was_asked = requests.exclude(sent_at=None).exists()
    if was_asked and not (referee.arrived_at or referee.declined_at):
        write_to(referee, "not_needed")
    note(referee, referee.student.user, Action.REFEREE_REMOVED)
    referee.delete()


def require_awaited(referee: Referee) -> None:
    if referee.arrived_at:
        raise ValidationError(_("This referee’s letter has arrived."), code="arrived")
    if referee.declined_at:
        raise ValidationError(_("This referee has declined to write."), code="declined")


def too_many_replacements() -> ValidationError:
    problem = _("You have replaced as many referees as this site allows. Write to the jury.")
    return ValidationError(problem, code="too-many")


def note(referee: Referee, actor: User | None, action: Action) -> None:
    student = referee.student
    log(student.campaign, actor, action, student_id=student.pk, after={"referee": referee.pk})


def write_to(referee: Referee, template: str, path: str = "") -> None:
    student = referee.student
    campaign, terms = student.campaign, ReferenceTerms.of(student.campaign)
    about = reverse("applications:call", args=[campaign.pk]) if campaign.is_public else "/"
    outbox.send(
        referee.user,
        f"referees/mail/{template}.txt",
        {"referee": referee, "student": student, "terms": terms, "due": terms.due_for(student)},
        campaign=campaign,
        path=path or about,
        language=referee.language,
        names={student.pk: str(student)},
    )
