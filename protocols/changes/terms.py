"""Changes to what was frozen at launch: grants, topics, students and values."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Topic
from protocols import engine, history, notices, standing_answers
from protocols.changes.change import changing
from protocols.changes.funds import in_run
from protocols.launching import competing_pairs
from students.accounts import account_for
from students.funding.models import Group
from students.models import Candidacy, Student
from students.selection.selectors import released_notices


class Wish(NamedTuple):
    """A line of a late application."""

    topic: Topic
    rank: int
    value: Decimal


def set_grants(actor: User, campaign: Campaign, *, grants: int, reason: str) -> None:
    with changing(actor, campaign, reason) as change:
        if campaign.funds.count() > 1:
            message = _("This campaign has several funds. Change the grants of one of them.")
            raise ValidationError(message, code="several-funds")
        if grants == campaign.grants:
            raise ValidationError({"grants": _("This is already the number of grants.")})
        before = {"grants": campaign.grants}
        change.set("grants", grants)
        campaign.funds.update(grants=grants)
        change.apply(engine.GrantsSet(grants))
        change.announce(Action.GRANTS_SET, before=before, after={"grants": grants})


def withdraw_topic(actor: User, topic: Topic, *, reason: str) -> None:
    """Promises that hold other topics too are narrowed, if they can all still be kept."""
    campaign = topic.campaign
    with changing(actor, campaign, reason) as change:
        if not campaign.topics.approved().filter(pk=topic.pk).update(status=Topic.Status.WITHDRAWN):
            raise ValidationError({"topic": _("This topic is not in the run.")})
        change.apply(engine.TopicWithdrawn(topic.pk))
        promises = change.run.offers.promises().filter(student__candidacies__topic=topic)
        offers = list(promises.select_related("student__user"))
        for offer in offers:
            offer.topics = [other for other in offer.topics if other != topic.pk]
            offer.save(update_fields=["topics"])
        before, after = {"status": Topic.Status.APPROVED}, {"status": Topic.Status.WITHDRAWN}
        change.announce(Action.TOPIC_WITHDRAWN, topic_id=topic.pk, before=before, after=after)
        applicants = campaign.students.filter(candidacies__topic=topic).exclude(standing__cut=0)
        applicants = applicants.exclude(pk__in=released_notices(campaign).values("student"))
        waiting = applicants.exclude(pk__in=promises.values("student")).select_related("user")
        accepting = Q(pk__in=standing_answers.answers_in(campaign).in_force().values("pk"))
        notices.tell_students(campaign, waiting.exclude(accepting), "topic_withdrawn", topic=topic)
        notices.tell_students(
            campaign, waiting.filter(accepting), "topic_withdrawn", topic=topic, in_advance=True
        )
        notices.tell_of_offers(campaign, offers, "topic_withdrawn", topic=topic)
        supervisor = campaign.supervisors.filter(topics=topic)
        notices.tell_supervisors(campaign, supervisor, "topic_withdrawn", topic=topic)


def add_student(
    actor: User,
    campaign: Campaign,
    *,
    name: str,
    email: str,
    wishes: Sequence[Wish],
    reason: str,
    groups: Collection[Group] = (),
) -> Student:
    """A late applicant comes last in the tie-break order."""
    with changing(actor, campaign, reason) as change:
        topics = {wish.topic.pk for wish in wishes}
        if not wishes or campaign.topics.approved().filter(pk__in=topics).count() < len(wishes):
            raise ValidationError(_("Give at least one of the run’s topics, and each only once."))
        student = Student(campaign=campaign, name=name, position=campaign.students.count() + 1)
        student.user = account_for(student, email)
        student.clean_fields()
        student.save()
        student.groups.set(
            campaign.groups.filter(kind=Group.Kind.STUDENTS, pk__in=[g.pk for g in groups])
        )
        pairs = []
        for topic, rank, value in sorted(wishes, key=lambda wish: wish.rank):
            candidacy = Candidacy(student=student, topic=topic, rank=rank, value=value)
            candidacy.clean_fields()
            candidacy.save()
            pairs.append(engine.Pair(student.pk, topic.pk, rank, engine.to_units(value)))
            about = {"student_id": student.pk, "topic_id": topic.pk}
            change.log(Action.VALUE_SET, after={"value": value}, confidential=True, **about)
        change.apply(engine.StudentAdded(student.pk, tuple(pairs), in_run(change, student) or ()))
        after = {"topics": [pair.topic for pair in pairs]}
        change.announce(Action.STUDENT_ADDED_LATE, student_id=student.pk, after=after)
        notices.tell_student(campaign, student, "added")
    return student


def correct_value(actor: User, candidacy: Candidacy, *, value: Decimal, reason: str) -> None:
    """Students never see values, so none is told."""
    campaign, student, topic = candidacy.student.campaign, candidacy.student_id, candidacy.topic_id
    with changing(actor, campaign, reason) as change:
        Candidacy(rank=candidacy.rank, value=value).clean_fields(exclude={"student", "topic"})
        if not competing_pairs(campaign).filter(pk=candidacy.pk).update(value=value):
            raise ValidationError(_("This pair is not in the run."), code="not-in-run")
        old = engine.to_decimal(history.state_of(change.run).pairs_of(student)[topic].value)
        if value == old:
            raise ValidationError({"value": _("This is already the pair’s value.")})
        change.apply(engine.ValueCorrected(student, topic, engine.to_units(value)))
        change.announce(
            Action.VALUE_CORRECTED,
            student_id=student,
            topic_id=topic,
            before={"value": old},
            after={"value": value},
            confidential=True,
        )
