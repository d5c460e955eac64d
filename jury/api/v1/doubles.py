from rest_framework import serializers

from grants.campaigns.access import locked
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Id, Related, Shape
from jury.api.v1.students import RankedEndpoint, StudentSerializer
from jury.doubles import services
from jury.doubles.selectors import likely_doubles
from students.models import Student


class DoubleSerializer(Shape):
    students = serializers.ListField(child=Id(), help_text="Records with one name or one id.")


class DifferentSerializer(Shape):
    recorded = serializers.BooleanField(help_text="False if they were not, or no longer, listed.")


class MergingSerializer(Shape):
    other = Related(lambda campaign: campaign.students, help_text="The record that is removed.")


class Doubles(Endpoint):
    @operation("List students who may be entered twice", CHAIR, gives=DoubleSerializer, paged=True)
    def get(self) -> list[dict[str, list[int]]]:
        """Each record can get a grant. Before the launch, merge them or say that they differ."""
        return [{"students": ids} for ids in self.page(likely_doubles(self.campaign))]


class Different(Endpoint):
    @operation("Say that students differ", CHAIR, takes=DoubleSerializer, gives=DifferentSerializer)
    def post(self, students: list[int]) -> dict[str, bool]:
        """Send one row of the list, whole. It is then no longer listed."""
        with locked(self.campaign):
            listed = sorted(students) in likely_doubles(self.campaign)
            services.confirm_different(self.user, self.campaign, [students])
        return {"recorded": listed}


class Merging(RankedEndpoint):
    @operation("Merge two records", CHAIR, takes=MergingSerializer, gives=StudentSerializer)
    def post(self, kept: Student, other: Student) -> Student:
        """This one gains all that the other has and it lacks. It cannot be undone."""
        services.merge(self.user, kept, other)
        return self.read(pk=kept.pk)
