"""One cast and three campaigns, at three stages, full of things that must not leak.

Every route's arguments point at Zora: her offer, her document, her topic, her value.
"""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from django.core.files.base import ContentFile
from django.utils import timezone

from grants.accounts import links
from grants.campaigns.models import Campaign, Role, Topic
from grants.mail.models import Mail
from jury.dashboard.launch import launch
from jury.imports.services import start_import
from jury.publications.services import publish
from jury.results import tasks as result_tasks
from jury.scoring.services.conflicts import declare_conflict
from jury.scoring.services.criteria import save_criterion, set_rules
from jury.scoring.services.scores import Box, set_scores
from jury.scoring.services.values import override_value
from protocols import changes
from protocols.in_advance.services import give
from students.models import Opinion
from tests import runs
from tests.access.applications import ANSWER, HIDDEN_ANSWER, LETTER, REFEREE, add_application
from tests.access.interviews import add_interview
from tests.access.reviewing import COMMENT, add_reviewing
from tests.factories import make_campaign, make_student, make_supervisor, make_user
from tests.funding import make_fund, make_group, make_limit

PERSON = ["Zora", "zora@", "Zora-cv", "bytes of her CV", *ANSWER, *HIDDEN_ANSWER, *LETTER, *REFEREE]
ROUNDED = "16.62"  # as pages show a value; the API gives every decimal
VALUES = ["13.3791", "17.7171", "16.6161", ROUNDED, "Why her value", *COMMENT]
OPINION = ["What he thinks of her"]
CAMPAIGN = ["Private campaign", "Proposed topic", "Rita"]


@dataclass
class Stage:
    name: str
    campaign: Campaign
    arguments: dict


def make_cast():
    return {
        "chair": make_user("Chair"),
        "juror": make_user("Juror"),  # recused from Zora
        "student": make_user(email="zora@uni.example"),
        "rival": make_user(),  # another student
        "supervisor": make_user("Supervisor"),  # of Zora's topic
        "other supervisor": make_user("Colleague"),
        "outsider": make_campaign(make_user(creates_campaigns=True)).members.get().user,
        "admin": make_user("Admin", is_admin=True),
    }


def make_stages(cast):
    preparing, offering, closed = stages = [
        _stage(name, cast) for name in ("preparing", "offering", "closed")
    ]
    now = timezone.now()
    dates = {"applications_open": now - timedelta(1), "applications_close": now + timedelta(9)}
    Campaign.objects.filter(pk=preparing.campaign.pk).update(name="Call", is_public=True, **dates)
    for stage in (offering, closed):
        stage.campaign.topics.filter(status="proposed").update(status=Topic.Status.REJECTED)
        launch(cast["chair"], stage.campaign, "safe")
        zora = stage.campaign.students.get(user=cast["student"])
        pair, value = zora.candidacies.get(rank=1), Decimal("16.6161")
        changes.correct_value(cast["chair"], pair, value=value, reason="Why her value is raised")
        runs.reply(stage.campaign.students.get(user=cast["rival"]))
        stage.arguments["offer_id"] = runs.open_offer(zora).pk
    runs.finish(closed.campaign)
    publish(cast["chair"], closed.campaign, by="number")
    closed.campaign.publications.update(title="A name that the chair has made public")
    result_tasks.sweep()
    return stages


def _stage(name, cast):
    chair = cast["chair"]
    campaign = make_campaign(chair, name=f"Private campaign, {name}")
    seat = campaign.members.create(user=cast["juror"], role=Role.JUROR)
    supervisor = make_supervisor(campaign, user=cast["supervisor"])
    colleague = make_supervisor(campaign, "Colleague", user=cast["other supervisor"])
    algae = campaign.topics.create(title="Algae", supervisor=supervisor)
    bees = campaign.topics.create(title="Bees", supervisor=supervisor)
    comets = campaign.topics.create(title="Comets", supervisor=colleague)
    proposal = campaign.topics.create(
        title="Proposed topic", supervisor=supervisor, status=Topic.Status.PROPOSED
    )

    zora = make_student(campaign, "Zora", user=cast["student"], applied_at=timezone.now())
    pair = zora.candidacies.create(topic=algae, rank=1)
    zora.candidacies.create(topic=bees, rank=2, value=1)
    document = zora.documents.create(name="Zora-cv.pdf", size=20, content=b"%PDF bytes of her CV")
    Opinion.objects.create(
        student=pair.student,
        topic=pair.topic,
        author=supervisor,
        verdict="reserved",
        comment=OPINION[0],
    )
    rival = make_student(campaign, "Rita", user=cast["rival"])
    rival.candidacies.create(topic=comets, rank=1, value=9)
    make_student(campaign, "Walter").candidacies.create(topic=comets, rank=1, value=2)

    set_rules(chair, campaign, scoring=Campaign.Scoring.CRITERIA)
    criterion = save_criterion(chair, campaign, name="Fit", about="pair")
    set_scores(chair, campaign, {Box(criterion.pk, zora.pk, algae.pk): Decimal("17.7171")})
    override_value(chair, pair, value=Decimal("13.3791"), reason="Why her value is not the mean")
    conflict = declare_conflict(cast["juror"], zora)
    sheet = ContentFile(b"email,topic,rank,value\nzora@uni.example,Algae,1,3\n", "sheet.csv")
    group = make_group(campaign, "Marine", algae, bees)
    arguments = {
        "account_id": cast["student"].pk,
        "campaign_id": campaign.pk,
        "candidacy_id": pair.pk,
        "conflict_id": conflict.pk,
        "criterion_id": criterion.pk,
        "edition": 1,
        "document_id": document.pk,
        "identity_id": chair.identities.get_or_create(issuer="A provider", subject="s-1")[0].pk,
        "fund_id": make_fund(campaign, "School", campaign.grants).pk,
        "group_id": group.pk,
        "limit_id": make_limit(campaign, "Marine lab", campaign.grants, group).pk,
        "mail_id": Mail.objects.create(recipient=cast["student"], subject="To Zora", path="/").pk,
        "member_id": seat.pk,
        "offer_id": 0,
        "other_id": rival.pk,
        "proposal_id": proposal.pk,
        "student_id": zora.pk,
        "supervisor_id": supervisor.pk,
        "token_id": cast["student"].tokens.get_or_create(name="Zora's", digest="0")[0].pk,
        "topic_id": algae.pk,
        "upload_id": start_import(chair, campaign, sheet).pk,
        "user_id": cast["outsider"].pk,
        "token": links.sign_in_link(cast["outsider"]).split("/")[-2],
    }
    arguments |= add_application(zora) | add_reviewing(chair, zora)
    give(cast["student"], zora)
    arguments |= add_interview(chair, zora)
    return Stage(name, campaign, arguments)
