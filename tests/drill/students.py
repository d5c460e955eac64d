"""Students who follow the links in their mails and answer on the real pages, over HTTP."""

import random
import re
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple
from urllib.parse import urlsplit

import requests

from tests.support import link_in

HEADINGS = {
    "You have accepted": "accept",
    "You have declined": "decline",
    "You have withdrawn": "withdraw",
}


class Receipt(NamedTuple):
    offer: int
    answer: str


def offer_in(message):
    """The number of the offer that a mail makes, if it makes one."""
    found = re.search(r"/offers/(\d+)/$", link_in(message))
    return found and int(found[1])


def truthful_answer(page, cut):
    """The choice, on the page of an offer, of a student who would take any rank down to `cut`."""
    if cut >= max(map(int, re.findall(r"Your choice no\. (\d+)", page))):
        return "accept"
    choices = re.findall(r'name="answer" value="([\w-]+)"', page)
    fitting = (c for c in choices if c.startswith("decline-") and int(c.split("-")[1]) <= cut)
    return next(fitting, choices[-1])


class Visit:
    """One student's way from a link to a receipt. Each step raises if the site fails it."""

    def __init__(self, link, cut):
        self.link, self.cut, self.cookies = link, cut, {}

    def reach_confirmation(self, site):
        page = self._request(site, self.link)
        if "/sign-in/" in page.url:
            page = self._request(site, *_form(page))
        self.answer = truthful_answer(page.text, self.cut)
        self.confirmation = _form(self._request(site, *_form(page, answer=self.answer)))

    def confirm(self, site, answer=None):
        """Press the button; with `answer`, that of another tab left open on another choice."""
        path, data = self.confirmation
        page = self._request(site, path.replace(self.answer, answer or self.answer), data)
        (said,) = (reply for heading, reply in HEADINGS.items() if heading in page.text)
        assert self.answer.startswith(said), f"The receipt for {self.answer} says {said}."
        return Receipt(int(re.search(r"/offers/(\d+)/receipt/$", page.url)[1]), self.answer)

    def _request(self, site, path, data=None):
        with requests.Session() as session:
            session.trust_env = False
            session.cookies.update(self.cookies)
            page = session.request("POST" if data else "GET", site + path, data=data, timeout=60)
            self.cookies = self.cookies | session.cookies.get_dict()
        page.raise_for_status()
        return page


def _form(page, **fields):
    url, main = urlsplit(page.url), page.text.partition("<main")[2]
    hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', main)
    return f"{url.path}?{url.query}", dict(hidden) | fields


class Crowd:
    """Answers each offer whose mail arrives, and tries again for as long as the site fails.

    Students wait at the confirmation until they are let go, so that a fault can meet their answers.
    """

    def __init__(self, sites, smtp, cuts, seed):
        self.sites, self.smtp, self.cuts, self.seed = sites, smtp, cuts, seed
        self.receipts, self.failures, self.repeated = [], [], []
        self._visits, self._read = {}, set()
        self.waiting, self._held, self._turnstile = [], True, threading.Lock()
        self._gone = threading.Event()
        self._doorway = threading.Semaphore(8)  # a whole wave at once would only queue
        self._pool = ThreadPoolExecutor(1000)

    def __enter__(self):
        self._postman = self._pool.submit(self._read_mail)
        return self

    def __exit__(self, *exception):
        self._gone.set()
        self.let_all_go()
        self._pool.shutdown()

    def let_go(self, count):
        """Up to this many of those who wait press the button now. Returns how many did."""
        with self._turnstile:
            going, self.waiting = self.waiting[:count], self.waiting[count:]
        for turn in going:
            turn.set()
        return len(going)

    def let_all_go(self):
        """From now on nobody waits."""
        self._held = False
        self.let_go(sys.maxsize)

    def busy(self):
        """How many have read an offer and have no receipt yet. Raises what any of them met."""
        visits = list(self._visits.values())
        for future in [self._postman, *visits]:
            if future.done():
                future.result()
        return sum(not visit.done() for visit in visits)

    def _read_mail(self):
        while not self._gone.wait(0.25):
            for message in self.smtp.messages():
                if message.id not in self._read:
                    self._read.add(message.id)
                    if offer := offer_in(message):
                        self._visits[message.id] = self._pool.submit(self._answer, message, offer)

    def _answer(self, message, offer):
        luck = random.Random(f"{self.seed} {message.to}")
        visit = Visit(link_in(message), self.cuts[message.to[0]])
        with self._doorway:
            self._insist(luck, visit.reach_confirmation)
        self._wait_for_turn()
        habit = luck.choice(["clicks once", "clicks once", "clicks twice", "thinks again"])
        if habit == "clicks twice":
            second_click = self._pool.submit(self._insist, random.Random(offer), visit.confirm)
        self.receipts.append(self._insist(luck, visit.confirm))
        if habit == "clicks twice":
            self.repeated.append(second_click.result())
        elif habit == "thinks again":
            other = "withdraw" if visit.answer == "accept" else "accept"
            self.repeated.append(self._insist(luck, visit.confirm, other))

    def _wait_for_turn(self):
        turn = threading.Event()
        with self._turnstile:
            if not self._held:
                return
            self.waiting.append(turn)
        turn.wait()

    def _insist(self, luck, step, *arguments):
        while not self._gone.is_set():
            try:
                return step(luck.choice(self.sites), *arguments)
            except requests.RequestException as failure:
                self.failures.append(failure)
                time.sleep(luck.uniform(0.2, 0.8))
        raise TimeoutError("The site never answered.")
