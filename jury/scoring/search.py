"""Finding students and topics by what someone typed."""

from django.db.models import QuerySet

from grants.campaigns.models import Campaign, Topic
from students.models import Student
from students.selectors import matching


def students_like(campaign: Campaign, text: str) -> QuerySet[Student]:
    return matching(
        campaign.students.select_related("user"), text, "name", "reference", "user__email"
    )


def topics_like(campaign: Campaign, text: str) -> QuerySet[Topic]:
    return matching(campaign.topics.all(), text, "title", "supervisor__name")
