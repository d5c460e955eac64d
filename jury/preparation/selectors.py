from django.db.models import Count, Exists, Func, IntegerField, OuterRef, Q, QuerySet, Subquery

from grants.campaigns.models import Campaign, Supervisor, Topic
from grants.site.database.folding import matching
from jury.preparation.progress import filters_of
from students.models import Candidacy, Student
from students.progress import State, states_of
from students.selectors import find_topics


def topics_of(campaign: Campaign, query: str = "", show: str = "") -> QuerySet[Topic]:
    """With the number of `applicants`. `show` may name a status."""
    topics = find_topics(campaign.topics.all(), query)
    if show in Topic.Status.values:
        topics = topics.filter(status=show)
    return topics.annotate(applicants=_candidacies("topic"))


def supervisors_of(campaign: Campaign, query: str = "") -> QuerySet[Supervisor]:
    supervisors = matching(
        campaign.supervisors.select_related("user"), query, "name", "user__email"
    )
    return supervisors.annotate(topic_count=Count("topics")).order_by("key", "pk")


def students_of(
    campaign: Campaign, query: str = "", show: str = "", states: dict[int, State] | None = None
) -> QuerySet[Student]:
    """As entered, with their `topic_count`. `show` is "no-address", "no-topics", a state of
    the application, or one of `filters_of`. Give the `states` if they have just been read.
    """
    students: QuerySet[Student] = campaign.students.select_related("user")
    if show == "no-address":
        students = students.filter(Q(user=None) | Q(user__is_active=False))
    elif show == "no-topics":
        students = students.exclude(Exists(Candidacy.objects.filter(student=OuterRef("pk"))))
    elif show in State.values:
        states = states or states_of(campaign)
        students = students.filter(pk__in=[pk for pk, state in states.items() if state == show])
    elif show and (known := filters_of(campaign).get(show)):
        students = students.filter(pk__in=known[1].values("pk"))
    found = matching(students, query, "name", "reference", "number", "user__email")
    return found.annotate(topic_count=_candidacies("student")).order_by("pk")


def _candidacies(of: str) -> Subquery:
    """Their number. Unlike a join, this is left out when the rows are only counted for paging."""
    own = Candidacy.objects.filter(**{of: OuterRef("pk")})
    return Subquery(own.values(count=Func("pk", function="COUNT")), output_field=IntegerField())
