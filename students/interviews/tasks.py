from django.utils import timezone

from grants.campaigns.access import locked
from grants.campaigns.models import Campaign
from students.interviews.benches import Benches
from students.interviews.booking import vacate
from students.interviews.models import Interview
from students.interviews.selectors import lapsed


def sweep() -> None:
    """Free the slots of those who have withdrawn or been told that they are out."""
    coming = Interview.objects.filter(slot__starts_at__gt=timezone.now())
    for campaign in Campaign.objects.filter(pk__in=coming.values("slot__campaign")):
        unwanted = coming.filter(lapsed(campaign), slot__campaign=campaign)
        if unwanted.exists():
            with locked(campaign):
                interviews = list(unwanted.select_related("slot", "stage", "student__user"))
                benches = Benches(campaign, [interview.student_id for interview in interviews])
                for interview in interviews:
                    vacate(None, interview, benches, rebook=False)
