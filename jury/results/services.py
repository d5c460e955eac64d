from grants.accounts.models import User
from grants.campaigns.models import Campaign
from grants.site.background import enqueue
from jury.results import tasks
from jury.results.selectors import launched_run
from protocols import closing


def close(actor: User, campaign: Campaign, *, seen_steps: int | None = None) -> None:
    """Close the run, and have it explained and checked without waiting for the sweep."""
    closing.close(actor, campaign, seen_steps=seen_steps)
    run = launched_run(campaign)
    enqueue(tasks.explain, run.pk)
    enqueue(tasks.check, run.pk)
