"""The demo's files and interviews. One score of its juror decides the last place on the list."""

from collections.abc import Mapping
from datetime import time, timedelta
from decimal import Decimal

from django.utils import timezone

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.assignments.readers import key_of
from jury.assignments.services import assign, save_panel
from jury.interviews.services import offer_slots
from jury.interviews.sittings import Sittings
from jury.scoring.models import Box
from jury.scoring.services import review, save_criterion, set_eligibility, set_rules
from jury.stages.services import save_stage

# For each student: their name, their topics, and by juror the scores and comment on their file.
# None is a juror who has it still to score.
FILES: dict[str, tuple[str, list[str], dict[str, tuple[int, int, str] | None]]] = {
    "sana": (
        "Sana Mirza",
        ["soil", "ice"],
        {"chair": (19, 17, "A remarkable thesis."), "second-juror": (16, 16, "")},
    ),
    "teo": (
        "Teo Marangoni",
        ["ice"],
        {"chair": (17, 18, ""), "second-juror": (15, 11, "The project is vague.")},
    ),
    "ulla": (
        "Ulla Brandvold",
        ["bees", "river"],
        {"chair": (16, 15, ""), "second-juror": (13, 14, "")},
    ),
    "viktor": (
        "Viktor Halász",
        ["river"],
        {"second-juror": (13, 13, "Solid, if cautious."), "juror": None},
    ),
    "wen": ("Wen Jiahui", ["wheat", "soil"], {"second-juror": (12, 13, ""), "juror": None}),
    "ximena": (
        "Ximena Roldán",
        ["reef"],
        {"chair": (10, 11, "Little research so far."), "juror": None},
    ),
    "yann": ("Yann Kerbrat", ["soil"], {}),
}
GUIDANCE = {
    "Academic record": "Marks and rank in the master's degree. 16 and above: the best tenth.",
    "Research project": "Is the question clear, and can it be answered in three years?",
}


def set_up(campaign: Campaign, staff: Mapping[str, User]) -> None:
    chair, due = staff["chair"], timezone.localdate() + timedelta(days=10)
    files = save_stage(chair, campaign, name="Files", lets_through=4, scores_due=due)
    interview = save_stage(chair, campaign, name="Interview", weight=2, pass_mark=Decimal(10))
    set_rules(chair, campaign, blind_scoring=True)
    criteria = [
        save_criterion(chair, campaign, name=name, about="student", guidance=text, stage=files)
        for name, text in GUIDANCE.items()
    ]
    save_criterion(
        chair,
        campaign,
        name="Talk and questions",
        about="student",
        guidance="Ten minutes on their project, then ten of questions.",
        stage=interview,
    )
    panel = save_panel(chair, campaign, name="Interview panel", members=[*campaign.members.all()])
    monday = due + timedelta(days=7 - due.weekday())
    morning = Sittings(monday, monday, time(9), time(13), minutes=30, pause=10)
    offer_slots(chair, interview, morning, panel=panel, room="Room 12, an invented hall", link="")
    seats = {seat.user: seat.pk for seat in campaign.members.all()}
    for name, _topics, views in FILES.values():
        student = campaign.students.get(name=name)
        if not views:
            set_eligibility(
                chair, student, eligible=False, reason="The call asks for a master's degree."
            )
            continue
        assign(chair, student, files, readers=[key_of(seats[staff[key]], None) for key in views])
        for key, view in views.items():
            if view:
                marks = {
                    Box(c.pk, student.pk): Decimal(n)
                    for c, n in zip(criteria, view[:2], strict=True)
                }
                review(staff[key], student, files, marks, comment=view[2])
