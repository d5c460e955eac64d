"""Finding students and topics by what someone typed."""

from django.db.models import Q, QuerySet

from grants.campaigns.models import Campaign, Topic
from students.models import Student


def students_like(campaign: Campaign, text: str) -> QuerySet[Student]:
    return campaign.students.select_related("user").filter(
        Q(name__icontains=text) | Q(reference__icontains=text) | Q(user__email__icontains=text)
    )


def topics_like(campaign: Campaign, text: str) -> QuerySet[Topic]:
    return campaign.topics.filter(Q(title__icontains=text) | Q(supervisor__name__icontains=text))
