from django.utils import timezone

from grants.site.background import enqueue
from grants.site.celery import app
from protocols import history, offering
from protocols.models import Run


@app.task
def advance(run_id: int) -> None:
    """Make the offers that are due, until no change is left undecided."""
    runs = Run.objects.select_related("campaign").filter(pk=run_id)
    while (run := runs.first()) and run.owed_since:
        if not offering.decide(run):
            return  # two tasks would repeat each other for as long as answers keep coming
    if run:
        history.update_outlook(run)


def wake(run: Run) -> None:
    """Note, under the lock, that a decision is owed. The sweep honours it if the task is lost."""
    if run.status == Run.Status.SETTLED:
        run.move(Run.Status.OFFERING)
    if not run.owed_since:  # else a task is on its way or at work, and will see this change too
        run.owed_since = timezone.now()
        run.save(update_fields=["owed_since"])
        enqueue(advance, run.pk)
