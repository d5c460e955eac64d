"""What must hold of a settled run, whatever happened to it. `stored` is `backstage.report()`."""

from collections import Counter

import pytest

from protocols import engine
from tests.drill import table
from tests.drill.students import offer_in

STATUSES = {"accept": "accepted", "decline": "declined", "withdraw": "withdrawn"}


def as_stored(answer):
    reply, _, cut = answer.partition("-")
    return [STATUSES[reply], int(cut) if cut else None]


def answers_are_stored_once(stored, receipts):
    given = {receipt.offer: as_stored(receipt.answer) for receipt in receipts}
    assert {offer["id"]: offer["answer"] for offer in stored["offers"]} == given
    assert sorted(stored["logged_answers"]) == sorted(given)
    steps = Counter(event["kind"] for event in stored["record"]["events"])
    assert steps.total() - steps["offered"] == len(given)


def promises_could_always_be_kept(stored, rows, grants):
    """Promises only get harder to keep as offers go out, so those are the moments to look at."""
    offers, row_of = stored["offers"], {(row["student"], row["topic"]): row for row in rows}
    for moment in {offer["from"] for offer in offers}:
        held = [o for o in offers if o["from"] <= moment < (o["until"] or float("inf"))]
        pairs = [row_of[offer["student"], topic] for offer in held for topic in offer["topics"]]
        assert table.most_funded(pairs, grants) == len(held)


def every_mail_arrived(stored, messages):
    """A copy under the same Message-ID is allowed: mailboxes drop it."""
    distinct = {message.id: message for message in messages}.values()
    addressed = [(offer["id"], table.address(offer["student"])) for offer in stored["offers"]]
    assert sorted((offer_in(m), m.to[0]) for m in distinct if offer_in(m)) == addressed
    receipts = Counter(m.to[0] for m in distinct if m.subject.startswith("Receipt"))
    assert receipts == Counter(email for _, email in addressed)


def result_is_optimal(stored, rows, grants):
    verdict = engine.verify(stored["record"])
    assert verdict.problem is None
    assert verdict.optimal
    best = table.best_value(rows, grants)
    assert verdict.value / engine.SCALE == pytest.approx(best, abs=1e-5)
