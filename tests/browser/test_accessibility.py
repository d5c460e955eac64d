"""axe on every different page that anyone can reach, at the width of a small phone."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.test import Client

from tests.access import world
from tests.access.routes import ROUTES, addresses
from tests.support import signed_in

pytestmark = pytest.mark.browser

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
ROLES = ["stranger", "student", "rival", "supervisor", "juror", "chair", "admin", "outsider"]


@pytest.mark.slow
def test_no_page_breaks_wcag_or_scrolls_sideways(visit, db):
    cast = world.make_cast()
    stages = world.make_stages(cast)
    seen, faults = set(), []
    for who in ROLES:
        page = visit(cast.get(who), width=360)
        for url in new_pages(who, cast, stages, seen):
            page.goto(url)
            faults += [f"{who} at {url}: {fault}" for fault in faults_of(page)]
            if send_empty_form(page, url):
                faults += [f"{who} at {url}, with errors: {fault}" for fault in faults_of(page)]
    assert not faults, "\n".join(faults)
    assert len(seen) > len([name for name in ROUTES if not name.startswith("api:")]) / 2


def test_the_check_notices_a_fault(new_page):
    page = new_page(width=360)
    page.set_content('<input><p style="width: 400px">Too wide</p>')
    assert {"label", "scrolls sideways"} <= {fault.partition(":")[0] for fault in faults_of(page)}


def new_pages(who, cast, stages, seen):
    """The pages whose kinds of elements have not yet been seen together."""
    client = signed_in(cast[who]) if who in cast else Client()
    for name, url in {address: None for stage in stages for address in addresses(stage)}:
        if who not in ROUTES[name].allowed:
            continue
        response = client.get(url)
        main = re.search(rb"<main.*</main>", response.getvalue(), re.DOTALL)
        if main and response["Content-Type"].startswith("text/html"):
            shape = frozenset(re.findall(rb'<\w+|(?:class|type|name|role)="[^"]*"', main[0]))
            if shape not in seen:
                seen.add(shape)
                yield url


def send_empty_form(page, url):
    """Show the errors of a few forms that cannot be sent empty."""
    if not re.search(r"/(sign-in|campaigns/new|me/offers/\d+|late-applicant|import)/$", url):
        return False
    button = page.locator("main form[method=post] button").first
    if not button.count():
        return False
    with page.expect_navigation():
        button.evaluate("button => button.form.submit()")
    return True


def faults_of(page):
    options = {"runOnly": WCAG_22_AA, "resultTypes": ["violations"]}
    violations = Axe().run(page, options=options).response["violations"]
    faults = [f"{v['id']}: {[node['html'][:100] for node in v['nodes'][:2]]}" for v in violations]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("scrolls sideways")
    return faults
