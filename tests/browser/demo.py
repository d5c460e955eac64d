"""Starting the real demo, and playing its roles."""

import sys

from tests.servers import Web, wait_for
from tests.support import ROOT


class Demo(Web):
    def command(self):
        return [sys.executable, ROOT / "manage.py", "demo", "--port", self.port]


def play(page, role):
    page.get_by_role("button", name=role, exact=True).click()
    page.wait_for_load_state()


def accept_as(page, name="", on_each_page=lambda: None):
    """Accept as this student, or as any, once their offer is there."""
    page.get_by_role("link", name="A student").click()
    awaited = page.locator("li", has_text="Awaiting an answer").filter(has_text=name).first
    reload_until(page, awaited)
    awaited.get_by_role("button").click()
    page.get_by_role("link", name="Read the offer and answer").click()
    page.get_by_label("Accept the offer").check()
    on_each_page()
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("heading", name="Accept this offer?").wait_for()
    on_each_page()
    page.get_by_role("button", name="Accept the offer").click()
    page.get_by_role("heading", name="You have accepted the offer").wait_for()
    on_each_page()


def reload_until(page, locator):
    """The engine decides in the background."""

    def shown():
        page.reload()
        return locator.count()

    page.wait_for_load_state()
    wait_for(shown, locator)
