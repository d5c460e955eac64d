import os

import pytest
from playwright.sync_api import sync_playwright

from grants.accounts.links import sign_in_link
from tests.support import chromium

# Playwright keeps an event loop in the main thread, which Django takes for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.fixture(scope="session")
def browser():
    path = chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def new_page(browser):
    """Opens a page with cookies of its own. A script error or a blocked resource fails the test."""
    contexts, problems = [], []

    def note(message):
        if "Content Security Policy" in message.text:
            problems.append(message.text)

    def open_page(width=1280, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", problems.append)
        page.on("console", note)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems


@pytest.fixture
def visit(new_page, live_server, settings, db):
    """Opens a path of the live site in a new page, signed in by link unless the user is None."""
    settings.SITE_URL = live_server.url

    def open_as(user, path="/", **options):
        page = new_page(base_url=live_server.url, **options)
        if user is None:
            page.goto(path)
        else:
            page.goto(sign_in_link(user, path))
            page.locator("main button").click()
            page.wait_for_url(lambda url: "/sign-in/" not in url)
        return page

    return open_as
