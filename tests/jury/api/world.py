"""A campaign with a row of everything that a path can name."""

from datetime import UTC, datetime, timedelta

from jury.api.schema import document
from students.referees.models import Letter
from tests import factories, runs
from tests.api import Api
from tests.funding import make_fund, make_group, make_limit
from tests.interviews import make_panel

LATER, HOUR = datetime(2099, 5, 5, 9, tzinfo=UTC), timedelta(hours=1)

# Each value is unlike any id or date, so that it can be searched for.
TABLE = """
    Ana  Algae  1 9.9191
    Ana  Bees   2 7.7171
    Ben  Algae  1 6.6161
    Ben  Bees   2 8.8181
    Cleo Comets 1 5.5151
    Dan  Comets 1 2.2121
"""


def build(campaign, *, launched=True):
    """Returns the rows by name, and the ids for a path. These are Ana's, where they can be."""
    named = factories.add_pairs(campaign, TABLE)
    named["Sam"] = named["Algae"].supervisor = factories.make_supervisor(campaign, "Sam")
    named["Algae"].save()
    named["juror"] = factories.make_juror(campaign)
    chair = Api(factories.chair_of(campaign), campaign.pk)
    group = make_group(campaign, "Marine", named["Algae"])
    stage = campaign.stages.create(name="Files")
    recused = factories.make_juror(campaign)
    ids = {
        "conflict_id": campaign.conflicts.create(juror=recused, student=named["Dan"]).pk,
        "panel_id": make_panel(campaign, "Panel A", named["juror"]).pk,
        "stage_id": stage.pk,
        "criterion_id": campaign.criteria.create(name="Fit", about="pair", stage=stage).pk,
        "group_id": group.pk,
        "fund_id": make_fund(campaign, "School", campaign.grants).pk,
        "limit_id": make_limit(campaign, "Marine lab", 2, group).pk,
        "campaign_id": campaign.pk,
        "member_id": named["juror"].memberships.get().pk,
        "supervisor_id": named["Sam"].pk,
        "topic_id": named["Algae"].pk,
        "student_id": named["Ana"].pk,
        "candidacy_id": named["Ana"].candidacies.get(rank=1).pk,
        "upload_id": chair.upload("student,topic,rank,value\nEve,Bees,1,3.3131\n")["id"],
        "offer_id": 0,
        "call_id": campaign.pk,
        "edition": 1,
        **_application(named["Ana"]),
    }
    slot = campaign.slots.create(stage=stage, starts_at=LATER, ends_at=LATER + HOUR, room="B12")
    ids["slot_id"] = stage.interviews.create(student=named["Ana"], slot=slot).slot_id
    if launched:
        runs.launch(campaign)
        ids["offer_id"] = named["Ana"].offers.get().pk
    return named, ids


def _application(ana):
    campaign = ana.campaign
    referee = ana.referees.create(user=factories.make_user(), name="Tess", language="en")
    Letter.objects.create(referee=referee, content=b"%PDF praise")
    return {
        "requirement_id": campaign.requirements.create(name="CV", required=False).pk,
        "question_id": campaign.questions.create(text="Why?", required=False).pk,
        "document_id": ana.documents.create(name="cv.pdf", size=7, content=b"%PDF cv").pk,
        "referee_id": referee.pk,
    }


def operations():
    """The id, method and path of each one within a campaign."""
    return [
        (operation["operationId"], method, path)
        for path, methods in document()["paths"].items()
        for method, operation in methods.items()
        if "{campaign_id}" in path
    ]
