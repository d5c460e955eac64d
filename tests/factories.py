"""Invented people and campaigns, written straight to the database."""

from decimal import Decimal
from itertools import count

from grants.accounts.models import User
from grants.campaigns.models import Campaign, Role
from students.models import Candidacy

_serial = count(1)


def make_user(name="", **fields):
    fields.setdefault("email", f"person{next(_serial)}@uni.example")
    return User.objects.create(name=name, **fields)


def make_campaign(chair=None, **fields):
    campaign = Campaign.objects.create(**{"name": "Doctoral grants", "grants": 2, **fields})
    campaign.members.create(user=chair or make_user("Chair"), role=Role.CHAIR)
    return campaign


def chair_of(campaign):
    return campaign.members.filter(role=Role.CHAIR).first().user


def make_juror(campaign, name="Juror"):
    return campaign.members.create(user=make_user(name), role=Role.JUROR).user


def make_supervisor(campaign, name="Supervisor", **fields):
    if "user" not in fields:
        fields["user"] = make_user(name)
    return campaign.supervisors.create(name=name, **fields)


def make_student(campaign, name, **fields):
    if "user" not in fields:
        fields["user"] = make_user()
    return campaign.students.create(name=name, **fields)


def add_pairs(campaign, table):
    """Fill a campaign from lines of `student topic rank value`; `-` is no value.

    Ties go to the student who comes first. Returns the students and topics, by name.
    """
    named = {}
    for line in table.strip().splitlines():
        student, topic, rank, value = line.split()
        if student not in named:
            named[student] = make_student(campaign, student, position=campaign.students.count())
        if topic not in named:
            named[topic] = campaign.topics.get_or_create(title=topic)[0]
        Candidacy.objects.create(
            student=named[student],
            topic=named[topic],
            rank=int(rank),
            value=None if value == "-" else Decimal(value),
        )
    return named
