"""Students who follow the links in their mails and answer on the pages, or stay silent."""

import random
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self
from urllib.parse import urlsplit

import requests

from benchmarks.soak.mailboxes import Letter, Mailboxes
from tests.drill.students import HEADINGS, truthful_answer

SILENT = 0.12


class Students:
    def __init__(self, sites: list[str], mailboxes: Mailboxes, seed: int) -> None:
        self.sites, self.mailboxes, self.seed = sites, mailboxes, seed
        self.cuts: dict[str, int] = {}
        """The worst rank that each would take, by address."""
        self.sent: set[tuple[int, str]] = set()
        self.acknowledged: set[tuple[int, str]] = set()
        """Offers, each with an answer that a receipt has shown."""
        self._cookies: dict[str, dict[str, str]] = {}
        self._visits: dict[str, Future[None]] = {}
        self._next_letter: dict[str, Letter] = {}
        self._cue, self._gone = threading.Condition(), threading.Event()
        self._pool = ThreadPoolExecutor(100)

    def __enter__(self) -> Self:
        self._postman = self._pool.submit(self._deliver)
        return self

    def __exit__(self, *exception: object) -> None:
        self._gone.set()
        self._pool.shutdown()

    def cue(self) -> None:
        """Whoever has a hand on the button presses it now, all at once."""
        with self._cue:
            self._cue.notify_all()

    def are_idle(self) -> bool:
        """Raises what any of them met."""
        visits = list(self._visits.values())
        for future in [self._postman, *visits]:
            if future.done():
                future.result()
        return all(visit.done() for visit in visits) and self.mailboxes.is_collected

    def _deliver(self) -> None:
        while not self._gone.wait(0.2):
            for letter in self.mailboxes.collect():
                if letter.offer and random.Random(f"{self.seed} {letter.to}").random() > SILENT:
                    self._next_letter[letter.to] = letter
            for address in list(self._next_letter):
                if (visit := self._visits.get(address)) is None or visit.done():
                    if visit:
                        visit.result()
                    letter = self._next_letter.pop(address)
                    self._visits[address] = self._pool.submit(self._visit, letter)

    def _visit(self, letter: Letter) -> None:
        page = self._insist(lambda: self._open(letter))
        while 'name="answer"' in page.text and "/offers/" in page.url:
            answer = truthful_answer(page.text, self.cuts[letter.to])
            if answer == "withdraw" or random.random() > 0.05:
                self._answer(letter, page, answer)
            else:
                self._answer(letter, page, "withdraw")
            page = self._insist(lambda: self._open(letter))  # the chair may have changed the offer

    def _open(self, letter: Letter) -> requests.Response:
        """If the link is spent, its button asks for another, and that mail brings them back."""
        page = self._request(letter, letter.link)
        return self._submit(letter, page) if "/sign-in/link/" in page.url else page

    def _answer(self, letter: Letter, question: requests.Response, answer: str) -> None:
        confirmation = self._insist(lambda: self._submit(letter, question, answer=answer))
        if "/confirm/" not in confirmation.url:
            return
        with self._cue:
            self._cue.wait(2)
        self.sent.add((letter.offer, answer))

        def press() -> None:
            page = self._insist(lambda: self._submit(letter, confirmation))
            said = [reply for heading, reply in HEADINGS.items() if heading in page.text]
            is_receipt = page.url.endswith("/receipt/") and "notice error" not in page.text
            if is_receipt and said == [answer.partition("-")[0]]:
                self.acknowledged.add((letter.offer, answer))

        second_click = self._pool.submit(press) if random.random() < 0.3 else None
        press()
        if second_click:
            second_click.result()

    def _submit(self, letter: Letter, page: requests.Response, **fields: str) -> requests.Response:
        url, main = urlsplit(page.url), page.text.partition("<main")[2]
        hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', main))
        return self._request(letter, f"{url.path}?{url.query}", hidden | fields)

    def _request(
        self, letter: Letter, path: str, data: dict[str, str] | None = None
    ) -> requests.Response:
        cookies = self._cookies.setdefault(letter.to, {})
        with requests.Session() as session:
            session.trust_env = False
            session.cookies.update(dict(cookies))
            url = random.choice(self.sites) + path
            try:
                page = session.request("POST" if data else "GET", url, data=data, timeout=30)
            finally:
                cookies.update(session.cookies.get_dict())
        if page.status_code >= 500:
            page.raise_for_status()
        return page

    def _insist(self, step: Callable[[], requests.Response]) -> requests.Response:
        while not self._gone.is_set():
            try:
                return step()
            except requests.RequestException:
                time.sleep(random.uniform(0.2, 0.6))
        raise TimeoutError("The site never answered.")
