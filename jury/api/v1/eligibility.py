from typing import Any

from rest_framework import serializers

from jury.api.endpoints import CHAIR, StudentEndpoint, operation
from jury.api.fields import Reason, Shape
from jury.api.v1.candidacies import CandidacyEndpoint
from jury.scoring.services import set_eligibility
from students.models import Candidacy, Student


class RulingSerializer(Shape):
    eligible = serializers.BooleanField()
    reason = Reason(write_only=True, help_text="The student reads it in their notice.")


class OfAStudent(StudentEndpoint):
    @operation("Read the ruling on a student", CHAIR, gives=RulingSerializer)
    def get(self, student: Student) -> Student:
        return student

    @operation("Rule on a student", CHAIR, takes=RulingSerializer, gives=RulingSerializer)
    def put(self, student: Student, **ruling: Any) -> Student:
        """Before the launch. Their scores are kept, and they are told only by a notice."""
        set_eligibility(self.user, student, **ruling)
        return student


class OfAPair(CandidacyEndpoint):
    @operation("Read the ruling on a candidacy", CHAIR, gives=RulingSerializer)
    def get(self, pair: Candidacy) -> Candidacy:
        """On this pair alone: the student may be ineligible all the same."""
        return pair

    @operation("Rule on a candidacy", CHAIR, takes=RulingSerializer, gives=RulingSerializer)
    def put(self, pair: Candidacy, **ruling: Any) -> Candidacy:
        set_eligibility(self.user, pair, **ruling)
        return pair
