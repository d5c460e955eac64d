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
from benchmarks.load.stage import Stage
from tests.drill.production import Production
from tests.factories import chair_of
from tests.support import signed_in

PAGES = {
    "Dashboard": "dashboard:home",
    "Offers": "dashboard:offers",
    "Students": "preparation:students",
    "Incomplete applications": "preparation:students?show=incomplete",
    "Topics": "preparation:topics",
    "Values": "scoring:home",
    "Log": "log:entries",
}
REPEATS = 7
TARGET = 0.3


def pages(site: Production) -> None:
    school = SIZES["school"]
    sizes = school, Size(*(10 * number for number in school))
    small, large = (measure(size) | measure_reviewing(size) for size in sizes)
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
    chair, found = chair_of(stage.campaign), {}
    for name, route in PAGES.items():
        route, mark, query = route.partition("?")
        path = reverse(route, args=[stage.campaign.pk]) + mark + query
        found[name] = read(chair, path)
    return found


def measure_reviewing(size: Size) -> dict[str, tuple[float, int]]:
    """The same before the launch, with a score given before each reading."""
    reviewing = Reviewing(size)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    pages = reviewing.pages()
    return {name: read(*pages[name], reviewing.score_once_more) for name in pages}


def read(user: object, path: str, before: Callable[[], None] = lambda: None) -> tuple[float, int]:
    client, times = signed_in(user), []
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    for _ in range(REPEATS):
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
