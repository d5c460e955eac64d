from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import STUDENT, Endpoint, operation
from jury.api.fields import Address, Id, ModelShape, Rank, Search, Shape
from jury.preparation import selectors, services
from jury.preparation.progress import filters_of
from students.models import Candidacy, Student
from students.progress import State
from students.services import send_application, withdraw_application


class ChoiceSerializer(Shape):
    topic = Id(source="topic_id")
    rank = Rank()


class RankingSerializer(Shape):
    ranking = ChoiceSerializer(many=True, help_text="Gaps between ranks are closed.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        ranks = {line["topic_id"]: line["rank"] for line in attrs["ranking"]}
        if len(ranks) < len(attrs["ranking"]):
            raise serializers.ValidationError({"ranking": _("Give each topic only once.")})
        return {"ranks": ranks}


class StudentSerializer(ModelShape):
    """A student has a name, a reference or an address, at the least."""

    email = Address(required=False, allow_blank=True, help_text="Where offers go.")
    ranking = ChoiceSerializer(source="candidacies", many=True, read_only=True)

    class Meta:
        model = Student
        fields = ["id", "name", "reference", "email", "ranking", "applied_at"]
        read_only_fields = ["applied_at"]
        extra_kwargs = {"reference": {"help_text": "The university’s own id for them."}}


class Selection(Search):
    show = serializers.CharField(
        default="",
        allow_blank=True,
        help_text=f"Only those whose application has this state: `{'`, `'.join(State.values)}`. "
        "Or `no-address`, `no-topics`, or `stage-ID` for those who went on to a stage. In a run, "
        "also `offered`, `accepted` or `waiting`.",
    )

    def validate_show(self, show: str) -> str:
        known = ["", *State.values, "no-address", "no-topics"]
        if show in known or show in filters_of(self.context["campaign"]):
            return show
        raise serializers.ValidationError(_("This campaign has no such list."), "invalid-choice")


def with_rankings(students: QuerySet[Student]) -> QuerySet[Student]:
    ranked = Prefetch("candidacies", Candidacy.objects.order_by("rank", "topic"))
    return students.select_related("user").prefetch_related(ranked)


class RankedEndpoint(Endpoint):
    def find(self, student_id: int) -> Student:
        return self.read(pk=student_id)

    def read(self, **which: object) -> Student:
        return get_object_or_404(with_rankings(self.campaign.students.all()), **which)


class Students(RankedEndpoint):
    @operation("List students", JURY, query=Selection, gives=StudentSerializer, paged=True)
    def get(self, q: str, show: str) -> list[Student]:
        return self.page(with_rankings(selectors.students_of(self.campaign, q, show)))

    @operation("Add a student", JURY, takes=StudentSerializer, gives=StudentSerializer, status=201)
    def post(self, **fields: str) -> Student:
        """Nobody is mailed."""
        return services.save_student(self.user, self.campaign, None, **fields)


class OneStudent(RankedEndpoint):
    @operation("Read a student", JURY, gives=StudentSerializer)
    def get(self, student: Student) -> Student:
        return student

    @operation("Edit a student", JURY, takes=StudentSerializer, gives=StudentSerializer)
    def patch(self, student: Student, **fields: str) -> Student:
        kept = {"name": student.name, "reference": student.reference, "email": student.email}
        services.save_student(self.user, self.campaign, student, **kept | fields)
        return self.read(pk=student.pk)

    @operation("Remove a student", JURY)
    def delete(self, student: Student) -> None:
        """Their candidacies and documents go too."""
        services.remove_student(self.user, student)


class Ranking(RankedEndpoint):
    @operation("Replace a ranking", JURY, takes=RankingSerializer, gives=StudentSerializer)
    def put(self, student: Student, ranks: dict[int, int]) -> Student:
        """A topic that stays keeps its candidacy and value. One that is left out loses them."""
        services.set_ranking(self.user, student, ranks=ranks)
        return self.read(pk=student.pk)


class Application(RankedEndpoint):
    @operation("Read your application", STUDENT, gives=StudentSerializer)
    def get(self) -> Student:
        return self.read(user=self.user)

    @operation("Send your application", STUDENT, takes=RankingSerializer, gives=StudentSerializer)
    def put(self, ranks: dict[int, int]) -> Student:
        """While applications are open. It replaces your ranking, and you are mailed a receipt."""
        send_application(self.user, self.read(user=self.user), ranks=ranks)
        return self.read(user=self.user)

    @operation("Withdraw your application", STUDENT)
    def delete(self) -> None:
        """Before the launch. All that you have sent is deleted. Safe to send twice."""
        withdraw_application(self.user, self.read(user=self.user))
