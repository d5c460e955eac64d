from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, Q
from django.utils import timezone

from grants.campaigns.models import Action, Campaign
from students.models import Student
from students.referees.models import Referee, ReferenceTerms

# Each act of the student's mails somebody else, so each has a limit.
MOST_REMINDERS = 2
BETWEEN_REMINDERS = timedelta(days=1)
MOST_REPLACEMENTS = 3


@dataclass(frozen=True)
class References:
    """Where one student's references stand."""

    student: Student
    terms: ReferenceTerms
    referees: list[Referee]

    @property
    def to_name(self) -> int:
        return max(0, self.terms.count - sum(not each.declined_at for each in self.referees))

    @property
    def awaited(self) -> int:
        return max(0, self.terms.count - sum(bool(each.arrived_at) for each in self.referees))

    @property
    def due(self) -> datetime | None:
        return self.terms.due_for(self.student)

    @property
    def is_open(self) -> bool:
        """To the student. A referee who is late can still send their letter until the launch."""
        opens = self.student.campaign.applications_open
        if self.student.campaign.launched_at or not (opens and self.due):
            return False
        return opens <= timezone.now() <= self.due

    @property
    def names_left(self) -> int:
        """Counted in the log, which a withdrawal does not empty."""
        entries = self.student.campaign.entries.filter(student_id=self.student.pk)
        named = entries.filter(action=Action.REFEREE_NAMED).count()
        # Not the student's doing, so it costs them no try.
        declined = entries.filter(action=Action.REFEREE_DECLINED).count()
        spare = MOST_REPLACEMENTS + min(declined, MOST_REPLACEMENTS)
        return max(0, self.terms.count + spare - named)

    def undelivered(self) -> set[int]:
        """The referees whose mail was refused."""
        paths = {referee.path: referee.pk for referee in self.referees}
        mails = self.student.campaign.mails.filter(recipient__in=[r.user_id for r in self.referees])
        failing = mails.failing().values_list("path", flat=True)
        return {paths[path] for path in failing if path in paths}


def references_of(student: Student) -> References:
    referees = list(student.referees.select_related("user"))
    return References(student, ReferenceTerms.of(student.campaign), referees)


def lacking(campaign: Campaign) -> Q:
    """The students who have a referee to name."""
    return _fewer_than_asked(campaign, Q(declined_at=None))


def awaiting(campaign: Campaign) -> Q:
    """The students who are short of a letter."""
    return _fewer_than_asked(campaign, Q(arrived_at__isnull=False))


def _fewer_than_asked(campaign: Campaign, which: Q) -> Q:
    if not (count := ReferenceTerms.of(campaign).count):
        return Q(pk__in=[])
    referees = Referee.objects.filter(which, student__campaign=campaign).order_by()
    enough = referees.values("student").annotate(found=Count("pk")).filter(found__gte=count)
    return ~Q(pk__in=enough.values("student"))
