from django.db.models import Exists, OuterRef
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import SUPERVISOR, Endpoint, operation
from jury.api.fields import Id, ModelShape
from jury.api.v1.candidacies import Filter
from jury.supervision.selectors import applicants_to, own_topics
from jury.supervision.services import give_opinion
from students.models import Candidacy, Opinion


class OpinionSerializer(ModelShape):
    student = Id(source="student_id")
    topic = Id(source="topic_id")
    supervisor = serializers.IntegerField(
        source="author_id", read_only=True, allow_null=True, help_text="Who wrote it."
    )

    class Meta:
        model = Opinion
        fields = ["student", "topic", "supervisor", "verdict", "comment"]
        validators: list[object] = []  # a second opinion replaces the first


class Opinions(Endpoint):
    @operation(
        "List opinions", (*JURY, *SUPERVISOR), query=Filter, gives=OpinionSerializer, paged=True
    )
    def get(self, **which: int) -> list[Opinion]:
        """What supervisors think of their applicants. A supervisor gets those on their topics."""
        campaign = self.campaign
        topics = campaign.topics.all() if self.acts_as(JURY) else own_topics(self.user, campaign)
        applies = Candidacy.objects.filter(student=OuterRef("student"), topic=OuterRef("topic"))
        opinions = Opinion.objects.filter(Exists(applies), topic__in=topics, **which)
        return self.page(opinions.order_by("student_id", "topic_id"))

    @operation("Give an opinion", SUPERVISOR, takes=OpinionSerializer, gives=OpinionSerializer)
    def put(self, student_id: int, topic_id: int, **opinion: str) -> Opinion:
        """On an applicant to your own topic, before the launch. It replaces any that you gave."""
        topic = get_object_or_404(own_topics(self.user, self.campaign), pk=topic_id)
        pair = get_object_or_404(applicants_to(topic), student=student_id)
        return give_opinion(self.user, pair, **opinion)
