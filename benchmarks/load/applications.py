"""A call that asks for documents, answers and references, and applicants who gave most of them."""

from datetime import timedelta
from random import Random

from django.utils import timezone

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from students.models import Candidacy, Document
from students.questions.models import Answer
from students.referees.models import Referee, ReferenceTerms


def add_applications(campaign: Campaign, seed: int = 1) -> None:
    now, random = timezone.now(), Random(seed)
    dates = {"applications_open": now - timedelta(30), "applications_close": now - timedelta(9)}
    Campaign.objects.filter(pk=campaign.pk).update(**dates)
    campaign.students.update(applied_at=now)
    students = list(campaign.students.values_list("pk", flat=True))
    pairs = Candidacy.objects.filter(student__campaign=campaign).values_list("student", "topic")
    for name in ("CV", "Transcript", "Motivation"):
        asked = campaign.requirements.create(name=name, per_topic=name == "Motivation")
        slots = pairs if asked.per_topic else [(student, None) for student in students]
        Document.objects.bulk_create(
            (
                Document(
                    student_id=s, topic_id=t, requirement=asked, name=name, size=0, content=b""
                )
                for s, t in slots
                if random.random() < 0.99
            ),
            batch_size=2000,
        )
    for number in range(5):
        question = campaign.questions.create(text=f"Question {number}")
        answers = (Answer(student_id=pk, question=question, value="Yes") for pk in students)
        Answer.objects.bulk_create(answers, batch_size=2000)
    ReferenceTerms.objects.create(campaign=campaign, count=2)
    for number in range(2):
        user = User.objects.for_address(f"referee{number}@uni.example")
        Referee.objects.bulk_create(
            (
                Referee(student_id=pk, user=user, arrived_at=now if random.random() < 0.9 else None)
                for pk in students
            ),
            batch_size=2000,
        )
