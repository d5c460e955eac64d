from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Supervisor, Topic
from jury.preparation.services.topics import discard_topic, store_topic
from students.access import read_again
from students.models import Candidacy, Opinion


def propose_topic(
    actor: User,
    campaign: Campaign,
    topic: Topic | None = None,
    *,
    title: str,
    description: str = "",
    places: int = 1,
) -> Topic:
    """Propose a topic, or rework one that is not approved; either way it awaits the chair."""
    with preparing(campaign):
        supervisor = _as_supervisor(actor, campaign)
        if topic:
            _require_own_proposal(supervisor, topic)
        return store_topic(
            actor,
            topic or Topic(campaign=campaign, supervisor=supervisor),
            Action.TOPIC_PROPOSED,
            title=title,
            description=description,
            places=places,
            status=Topic.Status.PROPOSED,
        )


def remove_proposal(actor: User, topic: Topic) -> None:
    with preparing(topic.campaign):
        _require_own_proposal(_as_supervisor(actor, topic.campaign), topic)
        discard_topic(actor, topic)


def give_opinion(actor: User, candidacy: Candidacy, *, verdict: str, comment: str = "") -> Opinion:
    """Give an opinion on an applicant to one's own topic, or replace it."""
    campaign = candidacy.topic.campaign
    with preparing(campaign):
        supervisor = _as_supervisor(actor, campaign)
        read_again(candidacy)
        if candidacy.topic.supervisor_id != supervisor.pk:
            raise PermissionDenied
        pair = {"student": candidacy.student, "topic": candidacy.topic}
        opinion = Opinion.objects.filter(**pair).first() or Opinion(**pair)
        old = (opinion.author_id, opinion.verdict, opinion.comment)
        if old != (supervisor.pk, verdict, comment):
            before = {"verdict": opinion.verdict} if opinion.pk else None
            opinion.author, opinion.verdict, opinion.comment = supervisor, verdict, comment
            opinion.full_clean()
            opinion.save()
            log(
                campaign,
                actor,
                Action.OPINION_GIVEN,
                student_id=candidacy.student_id,
                topic_id=candidacy.topic_id,
                before=before,
                after={"verdict": verdict},
            )
    return opinion


def _as_supervisor(actor: User, campaign: Campaign) -> Supervisor:
    if supervisor := campaign.supervisors.filter(user=actor).first():
        return supervisor
    raise PermissionDenied


def _require_own_proposal(supervisor: Supervisor, topic: Topic) -> None:
    read_again(topic)
    if topic.supervisor_id != supervisor.pk:
        raise PermissionDenied
    if topic.status == Topic.Status.APPROVED:
        raise ValidationError(
            _("This topic is approved, so only the jury can change it."), code="approved"
        )
