"""The jury's dashboard and lists, mid-run, and its pages while it scores."""

import time
from collections.abc import Callable
from statistics import median

import requests
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.campaigns import SIZES, Size
from benchmarks.engine import print_table
from benchmarks.load.applications import add_applications
from benchmarks.load.reviewing import Reviewing
from benchmarks.load.stage import Stage, analyse, invented
from grants.campaigns.models import Campaign
from protocols.selectors import waiting_students
from tests.drill.production import Production
from tests.factories import chair_of
from tests.funding import make_fund, make_group
from tests.support import signed_in

PAGES = {
    "Dashboard": "dashboard:home",
    "Offers": "dashboard:offers",
    "Students": "preparation:students",
    "Incomplete applications": "preparation:students?show=incomplete",
    "Topics": "preparation:topics",
    "Values": "scoring:home",
    "Log": "log:entries",
    "Results": "results:home",
    "Main and reserve lists": "results:lists",
}
REPEATS = 7
TARGET = 0.3


def pages(site: Production) -> None:
    school = SIZES["school"]
    sizes = school, Size(*(10 * number for number in school))
    small, large = (measure(size) | measure_reviewing(size) | measure_funds(size) for size in sizes)
    rows = []
    for name in small:
        times, queries = zip(small[name], large[name], strict=True)
        met = max(times) <= TARGET and queries[0] == queries[1]
        cells = [f"{seconds:.2f} s, {n} queries" for seconds, n in (small[name], large[name])]
        rows.append([name, *cells, f"{TARGET} s", "yes" if met else "no"])
    print_table(["Page, median", "School size", "Ten times", "At most", "Met"], rows)


def measure(size: Size) -> dict[str, tuple[float, int]]:
    """Each page's time over HTTP, and its queries as counted in this process."""
    stage = Stage(size)
    stage.skip_ahead(stage.open_offers()[::2])
    add_applications(stage.campaign)
    stage.rest()
    chair = chair_of(stage.campaign)
    # No web process has seen this run yet.
    found = {"Results, first load": read(chair, path_of("results:home", stage.campaign), repeats=1)}
    for name, route in PAGES.items():
        route, mark, query = route.partition("?")
        path = path_of(route, stage.campaign) + mark + query
        found[name] = read(chair, path)
    Campaign.objects.filter(pk=stage.campaign.pk).update(shows_positions=True)
    waiting = waiting_students(stage.run).filter(offers=None)[0]
    found["A student's position"] = read(waiting.user, path_of("answers:status", stage.campaign))
    return found


def measure_funds(size: Size) -> dict[str, tuple[float, int]]:
    """Before the launch, with a fund for all and one for a tenth of the topics."""
    campaign, _cuts = invented(size)
    group = make_group(campaign, "Region", *campaign.topics.all()[: size.topics // 10])
    make_fund(campaign, "School", size.grants - size.grants // 10)
    make_fund(campaign, "Region", size.grants // 10, group)
    analyse()
    chair = chair_of(campaign)
    return {
        "Funds and limits": read(chair, path_of("funding:rules", campaign)),
        "Effects of the funds": read(chair, path_of("funding:effects", campaign)),
    }


def path_of(route: str, campaign: Campaign) -> str:
    return reverse(route, args=[campaign.pk])


def measure_reviewing(size: Size) -> dict[str, tuple[float, int]]:
    """The same before the launch, with a score given before each reading."""
    reviewing = Reviewing(size)
    analyse()
    pages = reviewing.pages()
    return {name: read(*pages[name], reviewing.score_once_more) for name in pages}


def read(
    user: object, path: str, before: Callable[[], None] = lambda: None, repeats: int = REPEATS
) -> tuple[float, int]:
    client, times = signed_in(user), []
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    for _ in range(repeats):
        before()
        times.append(fetch(path, cookies))
    client.get(path, headers={"host": "localhost"})  # so that this process remembers as they do
    before()
    with CaptureQueriesContext(connection) as queries:
        client.get(path, headers={"host": "localhost"})
    return median(times), len(queries)


def fetch(path: str, cookies: dict[str, str]) -> float:
    start = time.perf_counter()
    page = requests.get(settings.SITE_URL + path, cookies=cookies, allow_redirects=False)
    if page.status_code != 200:
        raise SystemExit(f"{path} answered {page.status_code}.")
    return time.perf_counter() - start
