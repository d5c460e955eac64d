from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.campaigns.models import Topic
from jury.api.endpoints import CHAIR, EVERYONE, SUPERVISOR, Endpoint, operation
from jury.api.fields import ModelShape, Reason, Related, Search, Shape
from jury.preparation import services
from jury.supervision import services as supervision
from jury.supervision.selectors import (
    applicants_to,
    funded_on,
    own_topics,
    own_topics_with_progress,
)
from students.models import Student
from students.selectors import find_topics, topics_open_to

STAFF = (*JURY, *SUPERVISOR)


class TopicSerializer(ModelShape):
    supervisor = Related(
        lambda campaign: campaign.supervisors,
        required=False,
        allow_null=True,
        help_text="Only the jury sets it.",
    )
    supervisor_name = serializers.CharField(
        source="supervisor.name", read_only=True, allow_null=True
    )

    class Meta:
        model = Topic
        fields = ["id", "title", "description", "supervisor", "supervisor_name", "places", "status"]
        read_only_fields = ["status"]


class DecisionSerializer(Shape):
    approved = serializers.BooleanField()
    reason = Reason(
        default="", allow_blank=True, help_text="Of a refusal. The supervisor reads it."
    )


class ApplicantSerializer(Shape):
    id = serializers.IntegerField(help_text="The student’s.")
    name = serializers.CharField(source="__str__", help_text="Or else their reference or address.")
    email = serializers.CharField()


class TopicOutcomeSerializer(Shape):
    reason = serializers.CharField(help_text="The chair’s, if they refused the topic and gave one.")
    funded = ApplicantSerializer(
        many=True, allow_null=True, help_text="Null until the close has announced who is."
    )


class TopicEndpoint(Endpoint):
    def visible(self) -> QuerySet[Topic]:
        if self.acts_as(JURY):
            return self.campaign.topics.all()
        if self.acts_as(SUPERVISOR):
            return own_topics(self.user, self.campaign)
        return topics_open_to(self.own_student())

    def find(self, topic_id: int) -> Topic:
        return get_object_or_404(self.visible(), pk=topic_id)

    def save(self, topic: Topic | None, **fields: Any) -> Topic:
        if self.acts_as(JURY):
            return services.save_topic(self.user, self.campaign, topic, **fields)
        if "supervisor" in fields:
            raise PermissionDenied
        return supervision.propose_topic(self.user, self.campaign, topic, **fields)


class Topics(TopicEndpoint):
    @operation("List topics", EVERYONE, query=Search, gives=TopicSerializer, paged=True)
    def get(self, q: str) -> list[Topic]:
        """The jury sees all; a supervisor, their own; a student, those open to them."""
        return self.page(find_topics(self.visible(), q))

    @operation("Add a topic", STAFF, takes=TopicSerializer, gives=TopicSerializer, status=201)
    def post(self, **fields: Any) -> Topic:
        """The jury’s topic is approved at once. A supervisor’s awaits the chair’s decision."""
        return self.save(None, **fields)


class OneTopic(TopicEndpoint):
    @operation("Read a topic", EVERYONE, gives=TopicSerializer)
    def get(self, topic: Topic) -> Topic:
        return topic

    @operation("Edit a topic", STAFF, takes=TopicSerializer, gives=TopicSerializer)
    def patch(self, topic: Topic, **fields: Any) -> Topic:
        """A supervisor can edit their own while it is not approved, which proposes it again."""
        kept = {name: getattr(topic, name) for name in ("title", "description", "places")}
        return self.save(topic, **kept | fields)

    @operation("Remove a topic", STAFF)
    def delete(self, topic: Topic) -> None:
        """Its candidacies go with it. A supervisor can remove their own until it is approved."""
        remove = services.remove_topic if self.acts_as(JURY) else supervision.remove_proposal
        remove(self.user, topic)


class Decision(TopicEndpoint):
    @operation("Decide on a proposal", CHAIR, takes=DecisionSerializer, gives=TopicSerializer)
    def post(self, topic: Topic, approved: bool, reason: str) -> Topic:
        if approved:
            services.approve_topic(self.user, topic)
        else:
            services.reject_topic(self.user, topic, reason=reason)
        return topic


class TopicOutcome(Endpoint):
    def find(self, topic_id: int) -> Topic:
        return get_object_or_404(own_topics_with_progress(self.user, self.campaign), pk=topic_id)

    @operation("Read what came of your topic", SUPERVISOR, gives=TopicOutcomeSerializer)
    def get(self, topic: Topic) -> dict[str, object]:
        reason = topic.status == Topic.Status.REJECTED and vars(topic)["reason"]
        return {"reason": reason or "", "funded": funded_on(self.campaign, [topic]).get(topic.pk)}


class Applicants(TopicEndpoint):
    @operation("List applicants", STAFF, gives=ApplicantSerializer, paged=True)
    def get(self, topic: Topic) -> list[Student]:
        """Without their ranks."""
        return [candidacy.student for candidacy in self.page(applicants_to(topic))]
