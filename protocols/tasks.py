from datetime import datetime
from time import monotonic, sleep

from django.utils import timezone

from grants.site.background import enqueue
from grants.site.celery import app
from protocols import history, offering
from protocols.models import Run
from protocols.telling import idle_funds, waiting

TURN_SECONDS = 5
# In a rush, the engine rests this many times as long as it worked, up to the longest rest.
RUSH_ANSWERS, REST_FACTOR, LONGEST_REST_SECONDS = 3, 6, 4


@app.task
def advance(run_id: int) -> None:
    """Make the offers that are due, until no change is left undecided. Then tell those who wait."""
    runs, started = Run.objects.select_related("campaign").filter(pk=run_id), monotonic()
    while run := runs.first():
        if not run.owed_since:
            history.update_outlook(run)
            idle_funds.tell_chairs(run)
            if run.waiting_told_to is None:
                return
        began = timezone.now()
        if not (offering.decide if run.owed_since else waiting.tell_some)(run):
            return  # two tasks would repeat each other for as long as answers keep coming
        _give_way(run, began)
        # Answers in advance can keep a run going for minutes. The sweep and other runs need a turn.
        if monotonic() - started > TURN_SECONDS:
            enqueue(advance, run_id)
            return


def _give_way(run: Run, began: datetime) -> None:
    """Deciding again and again would take a whole processor from the students who are answering.

    What they answer meanwhile is decided together afterwards.
    """
    worked = (timezone.now() - began).total_seconds()
    if run.offers.filter(moved_at__gt=began, in_advance=False).count() >= RUSH_ANSWERS:
        sleep(min(REST_FACTOR * worked, LONGEST_REST_SECONDS))


def wake(run: Run) -> None:
    """Note, under the lock, that a decision is owed. The sweep honours it if the task is lost."""
    if run.status == Run.Status.SETTLED:
        run.move(Run.Status.OFFERING)
    if not run.owed_since:  # else a task is on its way or at work, and will see this change too
        run.owed_since = timezone.now()
        run.save(update_fields=["owed_since"])
        enqueue(advance, run.pk)
