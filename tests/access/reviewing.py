"""The stage, panel and comment of a campaign's jury."""

from jury.assignments.services import save_panel
from jury.scoring.services import review
from jury.stages.services import save_stage

COMMENT = ["What a juror thinks of her"]


def add_reviewing(chair, zora):
    """Returns the arguments of the routes."""
    campaign = zora.campaign
    stage = save_stage(chair, campaign, name="Files")
    review(chair, zora, stage, {}, comment=COMMENT[0])
    panel = save_panel(chair, campaign, name="Panel A", members=campaign.members.all())
    return {"stage_id": stage.pk, "panel_id": panel.pk}
