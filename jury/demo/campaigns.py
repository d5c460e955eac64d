"""Invented campaigns, each at its own stage."""

from datetime import timedelta
from decimal import Decimal
from random import Random
from typing import Any

from django.db import transaction
from django.utils import timezone

from grants import pdf
from grants.accounts.models import User
from grants.campaigns.models import Campaign, Role, Topic
from grants.campaigns.services import create_campaign, invite_member
from jury.dashboard.launch import launch
from jury.demo import cast, stages
from jury.demo.applying import ask_and_apply
from jury.publications.services import publish
from jury.results.services import close
from jury.scoring.models import Box, Criterion, Mark
from jury.scoring.services.conflicts import declare_conflict
from jury.scoring.services.criteria import save_criterion, set_rules
from jury.scoring.services.scores import set_scores
from protocols import answering
from protocols.in_advance.services import give
from protocols.tasks import advance
from students.funding.services import Stated, replace_rules
from students.funding.storing import groups_named
from students.models import Candidacy, Opinion, Student

Staff = dict[str, User]

CRITERIA = [
    ("Academic record", Criterion.About.STUDENT, 3),
    ("Quality of the topic", Criterion.About.TOPIC, 1),
    ("Fit with the topic", Criterion.About.PAIR, 2),
]


@transaction.atomic
def create() -> dict[str, User]:
    """Returns a chair, a juror and a student to sign in as."""
    staff = {key: _account(key, name) for key, name in cast.STAFF.items()}
    staff["chair"].creates_campaigns = staff["admin"].is_admin = True
    User.objects.bulk_update(staff.values(), ["creates_campaigns", "is_admin"])
    _in_stages(staff)
    _finished(staff)
    _with_funds(staff)
    _being_scored(staff)
    student = _ready_to_launch(staff).students.earliest("pk").user
    assert student is not None
    return {"chair": staff["chair"], "juror": staff["juror"], "student": student}


def _ready_to_launch(staff: Staff) -> Campaign:
    campaign, topics = _campaign(staff, name="Earth sciences", grants=4)
    for key, wishes in cast.WISHES.items():
        student = _student(campaign, key, cast.STUDENTS[key])
        for topic, rank, value in wishes:
            student.candidacies.create(topic=topics[topic], rank=rank, value=Decimal(value))
        if key in cast.IN_ADVANCE and student.user:
            give(student.user, student, cut=cast.IN_ADVANCE[key], accept=True)
    return campaign


def _finished(staff: Staff) -> None:
    """In merit order, with the lists published before and after its first student withdrew."""
    chair = staff["chair"]
    campaign, topics = _campaign(
        staff, name=cast.FINISHED, grants=2, is_public=True, shows_positions=True
    )
    for key, (name, topic, value) in cast.FINISHED_STUDENTS.items():
        student = _student(campaign, key, name)
        student.candidacies.create(topic=topics[topic], rank=1, value=value)
    run = launch(chair, campaign, "merit")
    advance(run.pk)
    publish(chair, campaign, by="name", note="An invented list.")
    first = campaign.students.earliest("pk")
    answering.withdraw(chair, first, reason="Has a grant elsewhere.")
    advance(run.pk)
    for offer in run.offers.open():
        answering.answer(chair, offer, answering.Answer.ACCEPT, reason="Accepted by phone.")
    advance(run.pk)
    publish(chair, campaign, by="name", note="An invented list.")
    close(chair, campaign)


def _with_funds(staff: Staff) -> None:
    """The example of docs/funding.md."""
    campaign, topics = _opened(staff, name="Sea and coast", grants=3), {}
    for title, (supervisor, group) in cast.SEA_TOPICS.items():
        topics[title] = _topic(campaign, staff, title, supervisor)
        if group:
            topics[title].groups.add(*groups_named(campaign, "topics", [group]).values())
    for key, (name, values) in cast.SEA_STUDENTS.items():
        student = _student(campaign, key, name)
        for rank, (title, value) in enumerate(values.items(), 1):
            student.candidacies.create(topic=topics[title], rank=rank, value=value)
    rules = [
        Stated("fund", "General fund", 2),
        Stated("fund", "Region", 1, topics=["Coast"]),
        Stated("limit", "Marine lab", 1, topics=["Marine lab"]),
    ]
    replace_rules(staff["chair"], campaign, rules)


def _in_stages(staff: Staff) -> None:
    campaign, topics = _campaign(staff, name="Life sciences", grants=2)
    for key, (name, wishes, _views) in stages.FILES.items():
        student, pdf = _student(campaign, key, name), _curriculum()
        student.documents.create(name="cv.pdf", size=len(pdf), content=pdf)
        for rank, topic in enumerate(wishes, 1):
            student.candidacies.create(topic=topics[topic], rank=rank)
    stages.set_up(campaign, staff)


def _being_scored(staff: Staff) -> None:
    today = timezone.now().replace(hour=11, minute=0, second=0, microsecond=0)
    campaign, topics = _campaign(
        staff,
        name="Ecology",
        grants=2,
        is_public=True,
        applications_open=today - timedelta(days=10),
        applications_close=today + timedelta(days=14),
        most_topics=3,
    )
    campaign.topics.create(
        title="Peat bogs after fire",
        description="An invented proposal, which waits for the chair's approval.",
        supervisor=topics["soil"].supervisor,
        status=Topic.Status.PROPOSED,
    )
    for key, (name, wishes) in cast.APPLICANTS.items():
        student = _student(campaign, key, name, applied_at=today - timedelta(days=2))
        for rank, topic in enumerate(wishes, 1):
            student.candidacies.create(topic=topics[topic], rank=rank)
    Opinion.objects.create(
        student=topics["soil"].candidacies.earliest("pk").student,
        topic=topics["soil"],
        author=topics["soil"].supervisor,
        verdict=Opinion.Verdict.FAVOURABLE,
        comment="Has done field work on this very subject.",
    )
    _score(campaign, staff)
    declare_conflict(staff["juror"], campaign.students.latest("pk"))
    ask_and_apply(campaign)


def _score(campaign: Campaign, staff: Staff) -> None:
    """One juror has finished, the chair has begun, and the juror of the demo has it all to do."""
    chair, random = staff["chair"], Random(0)
    set_rules(chair, campaign, scoring=Campaign.Scoring.CRITERIA)
    criteria = [
        save_criterion(chair, campaign, name=name, about=about, weight=weight)
        for name, about, weight in CRITERIA
    ]
    pairs = list(Candidacy.objects.filter(student__campaign=campaign).order_by("pk"))
    for juror, share in [(staff["second-juror"], pairs), (chair, pairs[:5])]:
        marks: dict[Box, Mark] = {
            Box(criterion.pk, *criterion.subject(pair.student_id, pair.topic_id)): Decimal(
                random.randint(10, 19)
            )
            for pair in share
            for criterion in criteria
        }
        set_scores(juror, campaign, marks)


def _campaign(staff: Staff, **settings: Any) -> tuple[Campaign, dict[str, Topic]]:
    campaign = _opened(staff, **settings)
    topics = {key: _topic(campaign, staff, *topic) for key, topic in cast.TOPICS.items()}
    for name, cap in cast.CAPS.items():
        campaign.supervisors.filter(name=name).update(cap=cap)
    return campaign, topics


def _opened(staff: Staff, **settings: Any) -> Campaign:
    campaign = create_campaign(
        staff["chair"],
        description="An invented campaign, to try the product on.",
        time_zone="Europe/Paris",
        conditions="You must obtain your master's degree before the grant begins.",
        **settings,
    )
    for key in ("juror", "second-juror"):
        invite_member(staff["chair"], campaign, email=staff[key].email, role=Role.JUROR)
    return campaign


def _topic(campaign: Campaign, staff: Staff, title: str, name: str, places: int = 1) -> Topic:
    account = next((user for user in staff.values() if user.name == name), None)
    supervisor, _created = campaign.supervisors.get_or_create(name=name, defaults={"user": account})
    return campaign.topics.create(
        title=title, description="An invented topic.", supervisor=supervisor, places=places
    )


def _account(key: str, name: str) -> User:
    return User.objects.for_address(cast.address(key), name)


def _student(campaign: Campaign, key: str, name: str, **details: Any) -> Student:
    return campaign.students.create(user=_account(key, name), name=name, **details)


def _curriculum() -> bytes:
    return pdf.build("Curriculum vitae", [pdf.text("An invented curriculum vitae, for the demo.")])
