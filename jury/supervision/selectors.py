from django.db.models import Count, Exists, OuterRef, QuerySet, Subquery

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Topic
from students.models import Candidacy, Opinion


def own_topics(user: User, campaign: Campaign) -> QuerySet[Topic]:
    return campaign.topics.filter(supervisor__user=user)


def own_topics_with_progress(user: User, campaign: Campaign) -> QuerySet[Topic]:
    """With `applicants`, `awaited` opinions, and the chair's latest `reason` for a refusal."""
    refusals = campaign.entries.filter(action=Action.TOPIC_REJECTED, topic_id=OuterRef("pk"))
    given = Opinion.objects.filter(topic=OuterRef("pk"), student=OuterRef("candidacies__student"))
    topics = own_topics(user, campaign).annotate(
        applicants=Count("candidacies"),
        awaited=Count("candidacies", filter=~Exists(given)),
        reason=Subquery(refusals.values("note__text")[:1]),
    )
    return topics.select_related("supervisor").order_by("pk")


def applicants_to(topic: Topic) -> QuerySet[Candidacy]:
    """By name: the order of entry could tell how they ranked the topic. Never show `rank`."""
    candidacies = topic.candidacies.select_related("student__user")
    return candidacies.order_by("student__name", "student__reference", "student")
