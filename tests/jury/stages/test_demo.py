from decimal import Decimal

from django.urls import reverse

from grants.campaigns.models import Campaign
from jury.dashboard.launch import launch
from jury.demo.campaigns import create
from jury.interviews.services import invite
from jury.notices.services import release
from jury.scoring.queue import queue_of, to_do
from jury.scoring.services import Box, set_scores
from jury.stages.services import close_stage
from students.interviews.booking import choose_slot


def score_and_close(people, stage):
    for item in queue_of(people["juror"], stage.campaign):
        marks = {Box(criterion.pk, item.id): Decimal(12) for criterion in stage.criteria.all()}
        set_scores(people["juror"], stage.campaign, marks)
    close_stage(people["chair"], stage)


def test_the_demos_stages_can_be_played_to_the_offers(db, client, settings):
    settings.DEMO = True
    people, campaign = create(), Campaign.objects.get(name="Life sciences")
    assert str(to_do(queue_of(people["juror"], campaign))).startswith("3 applications to score by")
    files, interview = campaign.stages.all()
    score_and_close(people, files)

    overview = client.post(reverse("demo:become"), {"who": "chair", "campaign": campaign.pk}).url
    assert overview == reverse("dashboard:home", args=[campaign.pk])
    assert "Go to the stage “Interview”" in client.get(overview).text
    assert "4 students have not been invited" in client.get(overview).text
    assert "See the slots and invite them" in client.get(overview).text
    assert invite(people["chair"], interview) == 4
    assert "an interview to book come first" in client.get(reverse("demo:students")).text
    assert "not been invited" not in client.get(overview).text
    first = client.get(reverse("demo:students")).context["page"][0]
    choose_slot(first.user, first, interview, interview.slots.first().pk)
    assert client.get(reverse("demo:students")).text.count("Has an interview to book") == 3

    score_and_close(people, interview)
    assert release(people["chair"], campaign, appeal="Write to us.") == 3
    assert launch(people["chair"], campaign, "safe").offers.exists()
