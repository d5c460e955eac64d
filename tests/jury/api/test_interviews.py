from datetime import timedelta

import pytest

from jury.scoring.services import declare_conflict
from tests.api import Api, problems
from tests.interviews import DAY, book, offer, shortlist
from tests.support import mails_to

LINK = "https://call.example/one"
MORNING = {"first_day": str(DAY), "opens": "09:00", "closes": "11:00", "minutes": 60, "link": LINK}


@pytest.fixture
def orals(campaign):
    return shortlist(campaign)


def test_students_are_invited_and_book(api, campaign, orals):
    stage = f"stages/{orals.stage.pk}/"
    ana, ben, dan = (Api(s.user, campaign.pk) for s in (orals.Ana, orals.Ben, orals.Dan))
    hers, his, dans = (f"{stage}interviews/{s.pk}/" for s in (orals.Ana, orals.Ben, orals.Dan))
    assert api.post(stage + "slots/", MORNING, 201) == {"offered": 2}
    assert ana.list("interviews/") == []
    ana.get(hers + "slots/", 404)  # it would tell her that she is through
    ana.get(f"stages/{10**30}/interviews/{orals.Ana.pk}/", 404)

    assert api.post(stage + "interviews/invite/") == {"mailed": 3}
    assert [row["stage_name"] for row in ana.list("interviews/")] == ["Orals"]
    first, second = ana.list(hers + "slots/")
    assert first["video_call"]
    assert LINK not in str(first)
    ana.get(hers + "calendar/", 404)
    assert ana.put(hers, {"slot": first["id"]})["slot"] == first | {"link": LINK}
    assert b"BEGIN:VEVENT" in ana.send("get", hers + "calendar/").content
    assert problems(ben.put(his, {"slot": first["id"]}, 409)) == [("taken", None)]
    ben.put(hers, {"slot": second["id"]}, 404)
    dan.put(dans, {"slot": second["id"]}, 404)
    assert problems(api.put(dans, {"slot": second["id"]}, 409)) == [("not-in-stage", None)]
    assert problems(api.post(stage + "interviews/remind/", status=409)) == [("too-soon", None)]
    orals.stage.interviews.update(asked_at=orals.stage.interviews.first().asked_at - timedelta(1))
    assert api.post(stage + "interviews/remind/") == {"mailed": 2}
    api.put(his, {"slot": second["id"]})
    booked = [row["slot"] for row in api.list(stage + "interviews/")]
    assert booked == [first["id"], second["id"], None]


def test_the_chair_moves_and_cancels(api, orals):
    stage, (first, second) = f"stages/{orals.stage.pk}/", offer(orals.stage)
    api.put(f"{stage}interviews/{orals.Ana.pk}/", {"slot": first.pk})
    api.put(f"{stage}interviews/{orals.Ben.pk}/", {"slot": second.pk})
    api.post(stage + "slots/relocate/", {"slots": [first.pk], "room": "C3"}, 204)
    assert "C3" in mails_to(orals.Ana.user)[-1].body
    wrong = api.post(stage + "slots/cancel/", {"slots": [second.pk, second.pk + 99]}, 400)
    assert problems(wrong) == [("not-found", "slots")]
    api.post(stage + "slots/cancel/", {"slots": [second.pk], "reason": "A strike"}, 204)
    assert "A strike" in mails_to(orals.Ben.user)[-1].body
    assert [(s["room"], s["student"]) for s in api.list(stage + "slots/")] == [("C3", orals.Ana.pk)]
    api.post(f"{stage}interviews/{orals.Ana.pk}/cancel/", status=204)
    assert api.list(stage + "slots/")[0]["student"] is None


@pytest.mark.parametrize(
    ("field", "given"),
    [("first_day", "0001-01-01"), ("last_day", "9999-12-31"), ("opens", "09:00+02:00")],
)
def test_a_day_out_of_reach_or_an_offset_is_refused(api, orals, field, given):
    refusal = api.post(f"stages/{orals.stage.pk}/slots/", MORNING | {field: given}, 400)
    assert problems(refusal) == [("invalid", field)]


def test_a_juror_is_not_shown_whom_they_are_recused_from(api, campaign, orals, juror):
    first, second = offer(orals.stage)
    api.post(f"stages/{orals.stage.pk}/interviews/invite/")
    book(orals.Ana, first)
    book(orals.Ben, second)
    declare_conflict(juror, orals.Ana)
    jurors = Api(juror, campaign.pk)
    rows = [(row["student"], row["recused"]) for row in jurors.list("timetable/")]
    assert rows == [(None, True), (orals.Ben.pk, False)]
    calendar = jurors.send("get", "timetable/calendar/")
    assert calendar["Content-Type"].startswith("text/calendar")
    assert (b"of Ben" in calendar.content, b"of Ana" in calendar.content) == (True, False)
