"""What the call asks for, and what Zora and her referee have given."""

from django.utils import timezone

from students.referees.models import Letter, ReferenceTerms
from tests.factories import make_campaign, make_student, make_user

ANSWER = ["What she told the jury"]
HIDDEN_ANSWER = ["Which box she ticked"]
LETTER = ["bytes of the letter"]
REFEREE = ["Her former tutor"]


def add_application(zora):
    """Returns the arguments of the routes."""
    campaign = zora.campaign
    requirement = campaign.requirements.create(name="CV")
    zora.documents.update(requirement=requirement)
    question = campaign.questions.create(text="Why?", kind="long")
    zora.answers.create(question=question, value=ANSWER[0])
    telling = campaign.questions.create(text="Status", kind="yes-no")
    group = campaign.groups.create(kind="students", name="By their answer")
    telling.placements.create(answer="yes", group=group)
    # No real answer to a choice is a secret: each student reads all the choices.
    zora.answers.create(question=telling, value=HIDDEN_ANSWER[0])
    ReferenceTerms.objects.create(campaign=campaign, count=1)
    referee = zora.referees.create(user=make_user(), name=REFEREE[0], arrived_at=timezone.now())
    Letter.objects.create(referee=referee, content=b"%PDF " + LETTER[0].encode())
    elsewhere = make_student(make_campaign(name="Another call"), "Walter")
    return {
        "answer_group_id": group.pk,
        "question_id": telling.pk,
        "referee_id": referee.pk,
        "referee_token": elsewhere.referees.create(user=make_user(), name="A referee").token,
        "requirement_id": requirement.pk,
        "slot": str(requirement.pk),
    }
