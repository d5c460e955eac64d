"""How long a student waits for the receipt, and the next student for an offer."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import cache
from itertools import count, islice

import numpy as np
from django.conf import settings
from django.utils import timezone

from benchmarks.campaigns import SIZES
from benchmarks.engine import print_table
from benchmarks.load.stage import Stage
from grants.site.background import BROKER_REST_SECONDS
from protocols.models import Offer
from tests.drill import faults
from tests.drill.checks import as_stored
from tests.drill.production import Production
from tests.drill.students import Visit
from tests.servers import wait_for

SAMPLES = 40
CROWD, CROWD_SECONDS, CROWD_TARGET = 500, 30, 1
HEADING = ["Samples", "Median", "95th percentile", "Slowest", "At most", "Met"]


@cache
def national() -> Stage:
    return Stage(SIZES["national"])


def figures(times: list[float], target: float) -> list[str]:
    median, high, slowest = np.percentile(times, [50, 95, 100])
    shown = [f"{seconds:.2f} s" for seconds in (median, high, slowest)]
    return [str(len(times)), *shown, f"{target} s", "yes" if high <= target else "no"]


def click(visit: Visit) -> float:
    """Seconds from the button to the whole receipt."""
    start = time.perf_counter()
    visit.confirm(settings.SITE_URL)
    return time.perf_counter() - start


def from_the_mail(visit: Visit) -> tuple[float, float]:
    """Seconds from the link to the receipt, with no time to read; and those of the last click."""
    start = time.perf_counter()
    visit.reach_confirmation(settings.SITE_URL)
    last = click(visit)
    return time.perf_counter() - start, last


def crowd(site: Production) -> None:
    stage = national()
    offers = stage.open_offers()[:CROWD]
    visits = [stage.mailed(offer) for offer in offers]
    with ThreadPoolExecutor(CROWD) as pool:
        start, begun = time.monotonic(), []
        for place, visit in enumerate(visits):
            time.sleep(max(0, start + place * CROWD_SECONDS / CROWD - time.monotonic()))
            begun.append(pool.submit(from_the_mail, visit))
    ended = [(o, v, d) for o, v, d in zip(offers, visits, begun, strict=True) if not d.exception()]
    stored = Offer.objects.in_bulk([offer.pk for offer in offers])
    lost = sum(
        [stored[offer.pk].status, stored[offer.pk].cut] != as_stored(visit.answer)
        for offer, visit, _done in ended
    )
    errors = len(begun) - len(ended)
    whole, last = zip(*(done.result() for *_who, done in ended), strict=True)
    rows = []
    for name, times in [("From the link to the receipt", whole), ("Its last click", last)]:
        *cells, met = figures(list(times), CROWD_TARGET)
        rows.append([name, str(errors), str(lost), *cells, "no" if errors or lost else met])
    title = f"{len(begun)} students within {CROWD_SECONDS} s, at national size"
    print_table([title, "Errors", "Lost", *HEADING], rows)
    stage.rest()


def answer(site: Production) -> None:
    """One answer after another: each keeps the engine busy for longer than the next takes."""
    stage, rows = national(), []
    for name, trouble in [
        ("while the engine is busy", nullcontext()),
        ("while Redis is frozen", faults.frozen(site.redis)),
        ("while Redis is down", faults.stopped(site.redis)),
    ]:
        visits = [stage.visit(offer) for offer in stage.open_offers()[:SAMPLES]]
        with trouble:
            rows.append([name, *figures([click(visit) for visit in visits], 0.3)])
        site.redis.wait_until_ready()
        stage.rest()
        time.sleep(BROKER_REST_SECONDS)  # until the web processes try Redis again
    print_table(["A student's answer, at national size", *HEADING], rows)


def next_offer(site: Production) -> None:
    labs = (wait for seed in count(1) for wait in waits(Stage(SIZES["lab"], seed)))
    rows = [["lab size", *figures(list(islice(labs, SAMPLES)), 0.3)]]
    stage = national()
    stage.skip_ahead(stage.open_offers())  # a decision is dearer once many have accepted
    accepted = stage.run.offers.accepted().count()
    times = list(islice(waits(stage), SAMPLES))
    rows.append([f"national size, {accepted:,} grants accepted", *figures(times, 2)])
    print_table(["From a stored answer to the next offer stored", *HEADING], rows)


def waits(stage: Stage) -> Iterator[float]:
    """Answer one at a time, and time those that an offer follows. Refusals lead to most."""
    while offers := sorted(stage.open_offers(), key=stage.accepts):
        for offer in offers:
            made = stage.run.offers.count()
            stage.visit(offer).confirm(settings.SITE_URL)
            wait_for(stage.is_decided, "a decision", every=0.02)
            seen = timezone.now()  # late by up to one look, so the figure errs on the slow side
            if stage.run.offers.count() > made:
                offer.refresh_from_db()
                yield (seen - offer.moved_at).total_seconds()
