from collections.abc import Iterable

from django.db.models import Count, Exists, OuterRef, QuerySet, Subquery

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Topic
from protocols.access import run_of
from students.models import Candidacy, Opinion, Student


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
    """By student: the pairs' own order could tell how they ranked the topic. Never show `rank`."""
    candidacies = topic.candidacies.select_related("student__user")
    return candidacies.order_by("student")


def funded_on(campaign: Campaign, topics: Iterable[Topic]) -> dict[int, list[Student]]:
    """Who was announced, by topic id. Only a closed run says that nobody is funded on a topic."""
    run = run_of(campaign)
    if not (run and run.closed_at):
        return {}
    took_part = (Topic.Status.APPROVED, Topic.Status.WITHDRAWN)
    funded: dict[int, list[Student]] = {t.pk: [] for t in topics if t.status in took_part}
    for offer in run.offers.accepted().filter(awarded__in=funded).select_related("student__user"):
        if offer.awarded_id:
            funded[offer.awarded_id].append(offer.student)
    return {topic: students for topic, students in funded.items() if students or run.is_closed}
