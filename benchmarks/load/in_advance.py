"""Runs whose students have answered in advance, and what they cost those who answer meanwhile."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import timedelta
from functools import partial

from django.core.exceptions import ValidationError
from django.utils import timezone

from benchmarks.campaigns import SIZES, Size
from benchmarks.engine import print_table
from benchmarks.load.answers import HEADING, figures
from benchmarks.load.stage import analyse, invented
from grants.campaigns.models import Campaign
from grants.mail import outbox
from protocols import answering
from protocols.in_advance.services import give
from protocols.models import Run, StandingAnswer
from students.models import Candidacy
from tests import runs
from tests.drill.production import Production
from tests.servers import wait_for

SETTLED_WITHIN = 30
ONE_IN = 20  # of the students, who answers for themselves
PAUSE = 0.25  # between their answers


def in_advance(site: Production) -> None:
    campaign = prepared(SIZES["school"])
    start = time.monotonic()
    run = runs.launch(campaign)
    wait_for(partial(has, run, status=Run.Status.SETTLED), "the run to settle", seconds=600)
    seconds = time.monotonic() - start
    rest(run)
    met = "yes" if seconds <= SETTLED_WITHIN and runs.verdict(campaign).optimal else "no"
    cells = [f"{run.offers.accepted().count():,}", f"{seconds:.1f} s", f"{SETTLED_WITHIN} s", met]
    print_table(
        ["Everyone has answered in advance", "Accepted", "Launch to settled", "At most", "Met"],
        [["`safe`, school size", *cells]],
    )
    rows = [in_a_row(SIZES["national"]), in_waves(SIZES["national"])]
    print_table(["Storing a live answer, at national size", *HEADING], rows)


def in_a_row(size: Size) -> list[str]:
    """No offer is open under `sequential`, so the live answers are those of waiting students."""
    campaign = prepared(size)
    students = list(campaign.students.select_related("user", "campaign").order_by("-pk"))
    start = time.monotonic()
    run = runs.launch(campaign, "sequential")
    acts = (
        partial(give, student.user, student, cut=1, accept=True)
        for student in students
        if not student.offers.exists() and student.candidacies.order_by("-rank")[0].rank > 1
    )
    times = timed(acts, until=partial(has, run, status=Run.Status.SETTLED))
    count, seconds = run.offers.accepted().count(), time.monotonic() - start
    rest(run)
    return [f"`sequential`: {count:,} accepted in a row, in {seconds:.0f} s", *figures(times, 0.3)]


def in_waves(size: Size) -> list[str]:
    campaign = prepared(size, leave_out=ONE_IN)
    run = runs.launch(campaign)
    wait_for(run.offers.open().exists, "the first offers", seconds=600)
    offers = run.offers.open().select_related("student__user", "student__campaign")
    acts = (partial(answering.answer, o.student.user, o, answering.Answer.ACCEPT) for o in offers)
    times = timed(acts, until=partial(has, run, waiting_told_to=None))
    count = run.offers.filter(in_advance=True).count()
    rest(run)
    return [f"`safe`: {count:,} accepted in advance, and the others told", *figures(times, 0.3)]


def timed(acts: Iterable[Callable[[], object]], until: Callable[[], bool]) -> list[float]:
    """An answer that its own offer has just overtaken is refused, and takes as long."""
    times = []
    for act in acts:
        start = time.perf_counter()
        with suppress(ValidationError):
            act()
        times.append(time.perf_counter() - start)
        if until():
            break
        time.sleep(PAUSE)
    return times


def prepared(size: Size, leave_out: int = 0) -> Campaign:
    """Each student keeps the topics that they truly want, and at least their first choice."""
    campaign, cuts = invented(size)
    ranks = defaultdict(list)
    pairs = Candidacy.objects.filter(student__campaign=campaign)
    for student, topic, rank in pairs.values_list("student", "topic", "rank"):
        ranks[student].append((topic, rank))
    StandingAnswer.objects.bulk_create(
        StandingAnswer(
            student=student,
            account=student.user,
            cut=(cut := max(1, cuts[student.email])),
            kept=[topic for topic, rank in ranks[student.pk] if rank <= cut],
            given_up=[topic for topic, rank in ranks[student.pk] if rank > cut],
            acceptance=StandingAnswer.Acceptance.STANDS,
            lapses_at=timezone.now() + timedelta(days=14),
            conditions_version=campaign.conditions_version,
        )
        for student in campaign.students.select_related("user")
        if not leave_out or student.pk % leave_out
    )
    analyse()
    return campaign


def has(run: Run, **fields: object) -> bool:
    return Run.objects.filter(pk=run.pk, **fields).exists()


def rest(run: Run) -> None:
    wait_for(partial(has, run, owed_since=None, waiting_told_to=None), "the run", seconds=1800)
    outbox.mark_passed_on(run.campaign.mails.all())
