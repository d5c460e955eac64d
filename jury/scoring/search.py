"""Finding students and topics by what someone typed."""

from django.db.models import QuerySet

from grants.campaigns.models import Campaign, Topic
from grants.site.database.folding import matching
from students.models import Student
from students.selectors import find_students


def students_like(campaign: Campaign, text: str) -> QuerySet[Student]:
    return find_students(campaign.students.select_related("user"), text)


def topics_like(campaign: Campaign, text: str) -> QuerySet[Topic]:
    return matching(campaign.topics.all(), text, "title", "supervisor__name")
