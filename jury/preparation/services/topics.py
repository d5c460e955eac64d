from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role, Topic
from grants.mail import outbox
from jury.preparation.services.common import refuse_if_for_chair, refuse_recused, taken
from students.access import read_again


def save_topic(actor: User, campaign: Campaign, topic: Topic | None = None, **fields: Any) -> Topic:
    """Add a topic or edit one. The fields are title, description, supervisor and places."""
    require(actor, campaign, *JURY)
    with preparing(campaign):
        if topic:
            read_again(topic)
            refuse_recused(actor, campaign, topic_ids=[topic.pk])
        return store_topic(actor, topic or Topic(campaign=campaign), Action.TOPIC_SAVED, **fields)


def store_topic(actor: User, topic: Topic, action: Action, **fields: Any) -> Topic:
    """Check, write and log a topic, under the lock."""
    if topic.pk and all(getattr(topic, name) == new for name, new in fields.items()):
        return topic
    before = _facts(topic) if topic.pk else None
    for name, new in fields.items():
        setattr(topic, name, new)
    topic.title = " ".join(topic.title.split())
    topic.clean_fields()
    if topic.supervisor and topic.supervisor.campaign_id != topic.campaign_id:
        raise ValidationError({"supervisor": _("This supervisor is not in this campaign.")})
    if topic.campaign.topics.filter(title=topic.title).exclude(pk=topic.pk).exists():
        raise taken("title", _("Another topic of this campaign has this title."))
    topic.save()
    log(topic.campaign, actor, action, topic_id=topic.pk, before=before, after=_facts(topic))
    return topic


def remove_topic(actor: User, topic: Topic) -> None:
    """Its candidacies go with it. Students who chose it on this site are told."""
    campaign = topic.campaign
    require(actor, campaign, *JURY)
    with preparing(campaign):
        read_again(topic)
        refuse_recused(actor, campaign, topic_ids=[topic.pk])
        if (
            sender := campaign.students.filter(candidacies__topic=topic)
            .exclude(applied_at=None)
            .first()
        ):
            refuse_if_for_chair(actor, sender)
        discard_topic(actor, topic)


def discard_topic(actor: User, topic: Topic) -> None:
    """Delete and log a topic, under the lock."""
    campaign = topic.campaign
    applicants = User.objects.filter(
        students__candidacies__topic=topic, students__applied_at__isnull=False
    )
    path = reverse("applications:application", args=[campaign.pk])
    template = "preparation/mail/topic_removed.txt"
    outbox.post(
        outbox.compose(user, template, {"topic": topic}, campaign=campaign, path=path)
        for user in applicants
    )
    before = {**_facts(topic), "candidacies": topic.candidacies.count()}
    log(campaign, actor, Action.TOPIC_REMOVED, topic_id=topic.pk, before=before, note=topic.title)
    campaign.topics.filter(pk=topic.pk).delete()


def approve_topic(actor: User, topic: Topic) -> None:
    """Put a proposal on offer, even one that was turned down before."""
    _decide(actor, topic, Topic.Status.APPROVED, Action.TOPIC_APPROVED)


def reject_topic(actor: User, topic: Topic, *, reason: str = "") -> None:
    _decide(actor, topic, Topic.Status.REJECTED, Action.TOPIC_REJECTED, reason)


def _decide(actor: User, topic: Topic, status: str, action: Action, reason: str = "") -> None:
    campaign = topic.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(topic)
        if topic.status == status:
            return
        if topic.status == Topic.Status.APPROVED:
            raise ValidationError(
                _("This topic is approved, and students may have chosen it. Remove it instead."),
                code="approved",
            )
        before, after = {"status": topic.status}, {"status": status}
        topic.status = status
        topic.save(update_fields=["status"])
        log(campaign, actor, action, topic_id=topic.pk, before=before, after=after, note=reason)
        if topic.supervisor and topic.supervisor.user:
            outbox.send(
                topic.supervisor.user,
                f"preparation/mail/topic_{status}.txt",
                {"topic": topic, "reason": reason},
                campaign=campaign,
                path=reverse("supervision:home", args=[campaign.pk]),
            )


def _facts(topic: Topic) -> dict[str, object]:
    return {"supervisor": topic.supervisor_id, "places": topic.places, "status": topic.status}
