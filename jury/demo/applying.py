"""What the demo's open call asks for, and applications at each stage of being complete."""

from django.core.files.base import ContentFile

from grants import pdf
from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.demo import cast
from students import services
from students.documents.slots import slots_of
from students.funding.models import Group
from students.models import Student
from students.questions.models import Question
from students.questions.storing import store_answers
from students.referees import asking, letters
from students.referees.models import ReferenceTerms

DRAFT = ("mateo", "Mateo Quiroga")
REFEREES = ["Oona Lehtinen", "Pavel Dragomir", "Rania Khoury", "Soren Achterberg"]
QUESTIONS = [
    (Question.Kind.SHORT, "Title of your master's degree", "Master of ecology"),
    (Question.Kind.DATE, "When do you expect to obtain it?", "2027-06-30"),
    (Question.Kind.NUMBER, "Your average mark, out of 20", "15.5"),
    (Question.Kind.LONG, "What would you like to find out?", "An invented research plan."),
]


def ask_and_apply(campaign: Campaign) -> None:
    """The first applicant's letter is awaited, the second lacks a document, one has just begun."""
    campaign.requirements.create(name="Curriculum vitae", guidance="Two pages at most.")
    campaign.requirements.create(name="Letter of motivation", per_topic=True, required=False)
    ReferenceTerms.objects.create(
        campaign=campaign, count=1, guidance="How well do you know the applicant’s work?"
    )
    answers = {
        campaign.questions.create(kind=kind, text=text).pk: answer
        for kind, text, answer in QUESTIONS
    }
    abroad = campaign.questions.create(kind=Question.Kind.YES_NO, text="Did you study abroad?")
    group = campaign.groups.create(kind=Group.Kind.STUDENTS, name="Studied abroad")
    abroad.placements.create(answer="yes", group=group)
    for place, student in enumerate(campaign.students.order_by("pk")):
        store_answers(student, answers | {abroad.pk: "yes" if place % 2 else "no"})
        if place != 1:
            _attach_all(student)
        name = REFEREES[place % len(REFEREES)]
        asking.name(
            student, name=name, email=cast.address(name.lower().replace(" ", ".")), language="en"
        )
        if place:
            letters.send_letter(student.referees.get(), file=_invented("Letter of reference"))
    key, name = DRAFT
    services.enrol(User.objects.for_address(cast.address(key), name), campaign, name=name)


def _attach_all(student: Student) -> None:
    for slot in slots_of(student):
        content = _invented(str(slot)).read()
        student.documents.create(
            requirement=slot.requirement,
            topic=slot.topic,
            name=f"{slot.requirement.name.split()[-1] if slot.topic else 'cv'}.pdf",
            size=len(content),
            content=content,
        )


def _invented(title: str) -> "ContentFile[bytes]":
    words = [pdf.text(title, "title"), pdf.text("An invented document, for the demo.")]
    return ContentFile(pdf.build(title, words), "invented.pdf")
