from decimal import Decimal

from grants.campaigns.models import Campaign
from jury.dashboard.launch import launch
from jury.demo.campaigns import create
from jury.notices.services import release
from jury.scoring.queue import queue_of, to_do
from jury.scoring.services import Box, set_scores
from jury.stages.services import close_stage


def test_the_demos_stages_can_be_played_to_the_offers(db):
    people, campaign = create(), Campaign.objects.get(name="Life sciences")
    assert str(to_do(queue_of(people["juror"], campaign))).startswith("3 applications to score by")
    for stage in campaign.stages.all():
        for item in queue_of(people["juror"], campaign):
            marks = {Box(criterion.pk, item.id): Decimal(12) for criterion in stage.criteria.all()}
            set_scores(people["juror"], campaign, marks)
        close_stage(people["chair"], stage)
    assert release(people["chair"], campaign, appeal="Write to us.") == 3
    assert launch(people["chair"], campaign, "safe").offers.exists()
