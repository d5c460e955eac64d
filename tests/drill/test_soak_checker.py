"""Each check of the soak can fail. `python -m benchmarks.soak` runs the soak itself."""

from datetime import UTC, datetime

import pytest

from benchmarks.soak import checker, pace
from benchmarks.soak.chair import StandingAnswer
from benchmarks.soak.mailboxes import Letter
from benchmarks.soak.promises import broken_promises
from benchmarks.soak.stored import Stored

ANA = "ana@uni.example"
COMPETITION = {
    "grants": 2,
    "topics": [{"id": topic, "places": 1, "supervisor": None} for topic in (1, 2)],
    "caps": [],
    "pairs": [[1, 1, 1, "5"], [1, 2, 2, "4"]],
}
REGION = {
    "funds": [{"id": 1, "grants": 2, "topics": [7], "students": []}],
    "limits": [],
    "topic_groups": [{"id": 1, "groups": [7]}],
}


def stored(status, moved_at=5, steps=(), entries=()):
    when = datetime.fromtimestamp(moved_at, UTC)
    offer = {"id": 9, "student_id": 1, "status": status, "cut": None, "topics": [1, 2]}
    offer |= {"made_at": when, "moved_at": when, "in_advance": False}
    offer["accepted_at"] = when if status == "accepted" else None
    return Stored(
        frozen=[{"competition": COMPETITION}],
        steps=[{"number": number, "event": event} for number, event in enumerate(steps, 1)],
        offers=[offer],
        entries=list(entries),
        topics=[],
        students=[{"id": 1, "email": ANA}],
        unsent=[],
        run=[{"status": "settled", "steps": len(steps)}],
    )


def letters(*subjects):
    return {ANA: [Letter(0, ANA, subject, "http://site/me/offers/9/") for subject in subjects]}


@pytest.mark.parametrize(("copies", "is_right"), [(0, False), (1, True), (2, False)])
def test_an_answer_must_be_stored_once(copies, is_right):
    step = {"kind": "accepted", "student": 1}
    entry = {"before": {"offer": 9, "status": "open"}, "after": {"status": "accepted"}}
    given = {(9, "accept")}
    for steps, entries in [(copies, 1), (1, copies)]:
        found = stored("accepted", steps=steps * [step], entries=entries * [entry])
        assert any(checker.answers(found, given, given)) != is_right


@pytest.mark.parametrize(
    ("rules", "second_topic", "then", "is_right"),
    [
        (None, 2, [], True),
        (None, 1, [], False),
        (REGION, 2, [], False),
        (None, 2, [{"kind": "grants-set", "grants": 1}], False),
        (None, 2, [{"kind": "topic-withdrawn", "topic": 2}], False),
        (None, 2, [{"kind": "closed", "matching": [{"student": 1, "topic": 1}]}], False),
    ],
)
def test_promises_must_fit_at_every_step(rules, second_topic, then, is_right):
    offers = [{"student": 1, "topics": [1]}, {"student": 2, "topics": [second_topic]}]
    events = [{"kind": "offered", "offers": offers}, *then]
    assert any(broken_promises(COMPETITION | {"rules": rules}, events)) != is_right


def test_an_outage_is_no_time_to_answer():
    found, mail = stored("expired", moved_at=pace.TO_ANSWER + 1), letters("accept or decline")
    assert not any(checker.expiries(found, mail, []))
    assert any(checker.expiries(found, mail, [(2, 7)]))
    assert any(checker.expiries(found, letters(), []))


def test_the_last_mail_must_be_true():
    offer, receipt = "PhD grant offer: accept or decline", "Receipt: you accepted"
    assert not any(checker.last_mails(stored("accepted"), letters(offer, receipt)))
    assert any(checker.last_mails(stored("accepted"), letters(receipt, offer)))


def test_a_standing_answer_binds_later_offers():
    assert not any(checker.standing_answers(stored("accepted"), [StandingAnswer(1, 2, True, 0)]))
    assert any(checker.standing_answers(stored("open"), [StandingAnswer(1, 2, True, 0)]))
    assert any(checker.standing_answers(stored("accepted"), [StandingAnswer(1, 1, True, 0)]))


def test_only_a_lost_server_may_raise():
    log = "2027-01-01 10:00 ERROR\nTraceback (most recent call last):\n  File x\n{}: why\n"
    assert not any(checker.errors(log.format("django.db.utils.OperationalError")))
    assert any(checker.errors(log.format("django.db.utils.IntegrityError")))
