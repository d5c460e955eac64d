"""Erasing one person. History stays, under ids that lead to nobody."""

from collections.abc import Collection
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.accounts.services import require_admin
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Member, Note, Role
from jury.privacy import mentions, passages, wiping
from jury.privacy.people import Person, Subject, idle_accounts
from jury.results import printing
from jury.results.models import Printout
from protocols import answering
from protocols.access import locked_run
from protocols.launching import competing_pairs
from protocols.models import Offer, Run
from students.models import Student

UNFINISHED = ~Q(campaign__run__status=Run.Status.CLOSED)


class Part(NamedTuple):
    campaign: Campaign
    role: str
    consequence: str


def parts_of(person: Person) -> list[Part]:
    """What erasing this person would do in each of their campaigns."""
    parts = [Part(s.campaign, _("Student"), _fate(s)) for s in person.students.all()]
    topics_stay = _("Their topics stay, under a supervisor without a name.")
    parts += [Part(s.campaign, _("Supervisor"), topics_stay) for s in person.supervisors.all()]
    seat_stays = _("Their seat and their scores stay, without a name.")
    return parts + [Part(s.campaign, s.get_role_display(), seat_stays) for s in person.seats]


def _fate(student: Student) -> str:
    if not student.campaign.launched_at:
        return _("Their application is deleted, with its scores.")
    if student.offers.promises().exists():
        return _("Their grant stays in the matching, without a name or an award letter.")
    if _could_be_offered(student):
        return _("They are withdrawn from the run, so that no offer can go to them.")
    return _("They are already out of the run.")


def obstacles(actor: User, person: Person) -> list[ValidationError]:
    """What must be settled before this person can be erased."""
    found = []
    if person.accounts.filter(pk=actor.pk).exists():
        message = _("You cannot erase yourself: the site needs an admin. Ask another admin.")
        found.append(ValidationError(message, code="self"))
    promises = Offer.objects.promises().filter(student__in=person.students)
    for offer in promises.exclude(run__status=Run.Status.CLOSED).select_related("run__campaign"):
        message = _(
            "This student holds a promise in “%(campaign)s”, which is not closed. The chair must "
            "first record their withdrawal, revoke the promise or close the run."
        )
        found.append(ValidationError(message % {"campaign": offer.run.campaign}, code="promise"))
    for seat in person.seats.filter(UNFINISHED, role=Role.CHAIR).select_related("campaign"):
        chairs = Member.objects.filter(campaign=seat.campaign, role=Role.CHAIR)
        if not chairs.filter(user__is_active=True).exclude(pk=seat.pk).exists():
            message = _(
                "This person is the only chair of “%(campaign)s”, which is not closed. "
                "Invite another chair first."
            )
            found.append(ValidationError(message % {"campaign": seat.campaign}, code="only-chair"))
    return found


def passages_about(person: Person) -> list[passages.Passage]:
    """What erasing them would change in the texts that stay."""
    campaign_ids = person.campaign_ids()
    accounts = User.objects.filter(pk__in=_account_ids(person, campaign_ids))
    names = wiping.names_of(accounts, person.students, person.supervisors)
    edits = passages.outliving(_edits(campaign_ids, names), accounts, person.student_ids())
    return passages.passages_of(edits)


def erase(actor: User, subject: Subject, *, keep: Collection[str] = (), seen: str = "") -> None:
    """`keep` names the passages to spare. With `seen`, they must be those that the admin read."""
    require_admin(actor)
    person = Person.of(subject)
    campaign_ids = person.campaign_ids()
    with transaction.atomic():
        campaigns = _lock(actor, person, campaign_ids)
        if person.accounts.filter(is_active=False).exists():
            return  # a second click
        if found := obstacles(actor, person):
            raise ValidationError(found)
        if seen and seen != passages.digest_of(passages_about(person)):
            message = _("The texts that name this person have changed. Read this page again.")
            raise ValidationError(message, code="stale")
        edited = _wipe(person, campaign_ids, keep)
        for campaign in Campaign.objects.filter(pk__in=edited - campaign_ids):
            log(campaign, actor, Action.PERSON_ERASED)
        # An erased chair must not pass for the one that every campaign keeps.
        person.seats.filter(UNFINISHED).update(role=Role.JUROR)
        students = {student.campaign_id: student for student in person.students.all()}
        for campaign in campaigns:
            _leave(actor, campaign, students.get(campaign.pk))
        transaction.on_commit(wiping.flush_journal)


def _lock(actor: User, person: Person, campaign_ids: set[int]) -> list[Campaign]:
    """Always in the same order, so that two erasures cannot wait for each other."""
    campaigns = Campaign.objects.filter(pk__in=campaign_ids).order_by("pk")
    held = list(campaigns.select_for_update(no_key=True))
    both = User.objects.filter(Q(pk=actor.pk) | Q(pk__in=person.accounts)).order_by("pk")
    # Read again: two admins who erase each other would leave none.
    require_admin(next(user for user in both.select_for_update(no_key=True) if user == actor))
    joined = {*person.students.values_list("campaign", flat=True)} - campaign_ids
    if joined:
        message = _("This person has just joined another campaign. Read this page again.")
        raise ValidationError(message, code="stale")
    return held


def _account_ids(person: Person, campaign_ids: set[int]) -> list[int]:
    former = person.former_accounts().filter(pk__in=idle_accounts(apart_from=campaign_ids))
    return [account.pk for account in (*person.accounts.all(), *former)]


def _edits(campaign_ids: set[int], names: mentions.Names) -> list[mentions.Edit]:
    return mentions.edits_in(campaign_ids, names) + mentions.edits_elsewhere(campaign_ids, names)


def _wipe(person: Person, campaign_ids: set[int], keep: Collection[str]) -> set[int | None]:
    """Returns the campaigns in which a text has changed."""
    account_ids = _account_ids(person, campaign_ids)
    accounts = User.objects.filter(pk__in=account_ids)
    names = wiping.names_of(accounts, person.students, person.supervisors)
    Note.objects.filter(entry__student_id__in=person.student_ids()).delete()
    wiping.wipe_students(person.students)
    wiping.wipe_supervisors(person.supervisors)
    wiping.wipe_accounts(account_ids, names)
    edited: set[int | None] = {*wiping.clear_contacts(names)}
    wiping.drop_uploads(campaign_ids, names)
    mentions.drop_calendars(campaign_ids)
    printing.discard(Printout.objects.all())  # a PDF cannot be searched, but can be made again
    for edit in _edits(campaign_ids, names):
        if passages.key_of(edit) not in keep:
            edit.apply()
            edited.add(edit.campaign_id)
    return edited


def _leave(actor: User, campaign: Campaign, student: Student | None) -> None:
    """No offer may ever go to someone who cannot answer it, even if the run is reopened."""
    student_id, after = student.pk if student else None, {}
    if student and not campaign.launched_at:
        student.delete()
    elif student and _could_be_offered(student):
        with locked_run(campaign) as run:
            answering.move(actor, run, student, None, Offer.Status.WITHDRAWN)
        after = {"status": Offer.Status.WITHDRAWN}
    log(campaign, actor, Action.PERSON_ERASED, student_id=student_id, after=after)


def _could_be_offered(student: Student) -> bool:
    pairs = competing_pairs(student.campaign).filter(student=student)
    wanted = pairs.exclude(student__standing__cut=0).exists()
    return wanted and not student.offers.promises().exists()
