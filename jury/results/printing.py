"""Making printouts a sheet at a time, so that another worker can go on where one stopped."""

from collections.abc import Iterator
from datetime import timedelta
from hashlib import sha256
from time import monotonic

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Count, F, Max, QuerySet
from django.utils import timezone, translation

from grants.accounts.models import User
from jury.results.documents.letter import letter_of
from jury.results.documents.minutes import minutes_of
from jury.results.models import Printout, Sheet
from protocols.models import Run
from students.models import Student

KEPT = timedelta(days=1)
LEASE = timedelta(minutes=3)  # longer than the minutes of the largest campaign take
MOST_TRIES = 3
TURN_SECONDS = 10  # then imports and checks, which share the queue, get theirs


def basis_of(run: Run) -> str:
    """Whatever changes a campaign is in its log, except what people change in their account."""
    campaign = run.campaign
    facts: list[object] = [campaign.entries.aggregate(Count("pk"), Max("pk"))]
    accounts = User.objects.order_by("pk").values_list("email", "name", "language")
    for people in (
        campaign.members.values("user"),
        campaign.entries.values("actor"),
        run.offers.values("student__user"),
    ):
        facts += accounts.filter(pk__in=people)
    return sha256(repr(facts).encode()).hexdigest()


def awarded(run: Run) -> QuerySet[Student]:
    """Those who are due a letter."""
    holders = run.offers.accepted().exclude(awarded=None).values("student")
    return run.campaign.students.filter(pk__in=holders, user__is_active=True).select_related("user")


def unfinished() -> QuerySet[Printout]:
    return Printout.objects.filter(done__lt=F("total"))


def owed() -> QuerySet[Printout]:
    """Not yet taken up, or left by a worker that has died."""
    return unfinished().filter(leased_until__lte=timezone.now(), tries__lt=MOST_TRIES)


def has_failed(printout: Printout) -> bool:
    return printout.tries >= MOST_TRIES and printout.leased_until <= timezone.now()


def take_turn(printout_id: int) -> bool:
    """Whether there is more to do."""
    row, started = Printout.objects.filter(pk=printout_id), monotonic()
    lease = timezone.now() + LEASE
    if not owed().filter(pk=printout_id).update(tries=F("tries") + 1, leased_until=lease):
        return False
    printout = row.select_related("run__campaign").first()
    if printout is None or printout.basis != basis_of(printout.run):
        discard(row)
        return False
    for sheet in _missing_sheets(printout):
        if not _add(printout, sheet):
            return False
        if monotonic() - started > TURN_SECONDS:
            return bool(row.update(leased_until=timezone.now()))
    return False


@transaction.atomic
def discard(printouts: QuerySet[Printout]) -> None:
    """Locked first, so that no worker adds a sheet between the two deletions."""
    ids = list(printouts.order_by("pk").select_for_update().values_list("pk", flat=True))
    Printout.objects.filter(pk__in=ids).delete()


def _missing_sheets(printout: Printout) -> Iterator[Sheet]:
    campaign = printout.run.campaign
    if printout.kind == Printout.Kind.MINUTES:
        with translation.override(printout.language), timezone.override(campaign.zone):
            content = minutes_of(campaign)
        yield Sheet(content=content)
        return
    for student in awarded(printout.run).exclude(pk__in=printout.sheets.values("student")):
        yield Sheet(student=student, content=letter_or_nothing(student))


def letter_or_nothing(student: Student) -> bytes:
    try:
        return letter_of(student)
    except ValidationError:
        return b""


@transaction.atomic
def _add(printout: Printout, sheet: Sheet) -> bool:
    """False if it was discarded meanwhile, as by an erasure, or another worker has taken over."""
    row = Printout.objects.filter(pk=printout.pk, done=printout.done)
    if not row.update(done=printout.done + 1, tries=0, leased_until=timezone.now() + LEASE):
        return False
    printout.done += 1
    sheet.printout = printout
    sheet.save()
    return True
