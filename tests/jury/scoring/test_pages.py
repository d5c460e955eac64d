import csv
import io
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from jury.scoring import services
from jury.scoring.order import tie_break_order
from tests.factories import add_pairs, make_juror
from tests.support import signed_in, text_of


@pytest.fixture
def mixed(panel, chair, juror, other):
    """On Ana's record the chair gives 0, one juror abstains and the other leaves a blank."""
    panel.score(chair, "Record Ana 0\nMerit Optics 10\nFit Ana Optics 12.5")
    panel.score(juror, "Record Ana abstain\nMerit Optics 17")
    return panel


def test_the_page_of_a_pair_shows_how_its_value_was_reached(mixed, other):
    page = text_of(signed_in(other).get(mixed.url("pair", mixed.pair("Ana", "Optics"))))
    assert "Chair 0 10 12.5 Juror Abstains 17 Blank Other Blank Blank Blank" in page
    assert "(3 × 0 + 1 × 13.5 + 2 × 12.5) ÷ 6 = 6.4167" in page


def test_exports_keep_zero_blank_and_abstention_apart(mixed, chair, juror):
    services.declare_conflict(juror, mixed["Optics"])
    client = signed_in(chair)
    text = client.get(mixed.url("export-csv")).content.decode("utf-8-sig")
    header, first, *_rest = csv.reader(io.StringIO(text))
    assert header[5:] == ["Chair", "Juror", "Other", "not counted"]
    assert first[:3] + first[5:] == ["Record", "3", "Ana", "0.0000", "abstain", "", "Juror"]
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get(mixed.url("export-xlsx")).content))
    assert book.get_sheet_by_index(0).to_python()[1][5:8] == [0, "abstain", ""]


def test_the_chair_sees_where_jurors_disagree(mixed, chair, juror, other):
    mixed.score(other, "Record Ana 20\nFit Ana Optics 17.5")  # a gap of just 5 is none
    client = signed_in(chair)
    page = text_of(client.get(mixed.url("disagreements")))
    assert "Ana Record 20 Chair: 0 Other: 20 Optics Merit 7 Chair: 10 Juror: 17" in page
    assert "Fit" not in page
    assert "Ana, Optics: 12.25 ≠ jurors disagree" in text_of(client.get(mixed.url("home")))
    services.declare_conflict(other, mixed["Ana"])
    assert "Record" not in text_of(client.get(mixed.url("disagreements")))
    assert signed_in(juror).get(mixed.url("disagreements")).status_code == 403


def test_a_juror_is_led_through_the_queue(panel, chair, juror):
    client = signed_in(juror)
    merit, record, fit = (panel[name].pk for name in ("Merit", "Record", "Fit"))
    panel.score(juror, "Merit Optics 1\nMerit Proofs 1")
    quarks = panel["Quarks"]
    assert panel.url("score-topic", quarks) in client.get(panel.url("queue")).context["first"]
    saved = client.post(panel.url("score-topic", quarks), {f"score-{merit}-{quarks.pk}": "6,5"})
    assert saved.url == panel.url("score-student", panel["Ana"])

    cleo = panel.url("score-student", panel["Cleo"])
    both = {f"score-{record}-0": "12", f"abstain-{record}-0": "on"}
    assert "not both" in text_of(client.post(cleo, both))
    saved = client.post(cleo, {f"score-{record}-0": "0", f"abstain-{fit}-{quarks.pk}": "on"})
    assert saved.url == panel.url("score-student", panel["Ana"])
    assert "you have finished: 4 of 6." in text_of(client.get(panel.url("queue")))
    assert "Juror 5 of 11 scores" in text_of(signed_in(chair).get(panel.url("progress")))


def test_an_old_tab_does_not_blank_a_newer_score(panel, juror):
    name = f"score-{panel['Record'].pk}-0"
    url, client = panel.url("score-student", panel["Ana"]), signed_in(juror)
    panel.score(juror, "Record Ana 14")
    client.post(url, {name: "", f"initial-{name}": ""})
    assert juror.scores.get().points == 14
    client.post(url, {name: "", f"initial-{name}": "14"})
    assert not juror.scores.exists()


def test_the_chair_goes_from_entered_values_to_criteria(direct, chair, juror):
    client = signed_in(chair)
    rules = {"scoring": "criteria", "top_score": 10, "recuse_supervisors": "on"}
    assert signed_in(juror).post(direct.url("method"), rules).status_code == 403
    page = client.post(direct.url("method"), rules, follow=True)
    assert "3 pairs have an entered value" in text_of(page)
    criterion = {"name": "Record", "about": "student", "weight": 2}
    client.post(direct.url("criterion-new"), criterion)
    assert "has this name" in text_of(client.post(direct.url("criterion-new"), criterion))
    record = direct.named["Record"] = direct.campaign.criteria.get()
    direct.score(juror, "Record Ana 9")
    assert direct.value("Ana", "Optics") == 7

    client.post(direct.url("clear-overrides"), {"reason": "Last year's file"})
    page = text_of(client.get(direct.url("pair", direct.pair("Ana", "Optics"))))
    assert "The value is 9." in page
    assert "7 → none Last year's file" in page
    assert "1 score is removed" in text_of(client.get(direct.url("criterion-remove", record)))
    client.post(direct.url("criterion-remove", record))
    assert direct.value("Ana", "Optics") is None


def test_an_override_of_an_override_unseen_is_warned_of(panel, chair):
    pair, client = panel.pair("Ana", "Optics"), signed_in(chair)
    services.override_value(chair, pair, value=Decimal(4), reason="First")
    fields = {"value": "5", "reason": "Second", "seen": ""}
    warned = client.post(panel.url("override", pair), fields)
    assert "Someone changed this value to 4" in text_of(warned)
    client.post(
        panel.url("override", pair), {**fields, "seen": warned.context["form"]["seen"].data}
    )
    assert panel.value("Ana", "Optics") == 5


def test_a_ruling_sent_twice_stands_with_its_reason(direct, chair, juror):
    url = direct.url("student-eligibility", direct["Ana"])
    ruling = {"eligible": "False", "reason": "No master's degree"}
    assert signed_in(juror).post(url, ruling).status_code == 403
    signed_in(chair).post(url, ruling)
    page = text_of(signed_in(chair).post(url, ruling, follow=True))
    assert "This student is ineligible" in page
    assert page.count("Ruled ineligible No master's degree") == 1


def test_the_chair_moves_a_student_in_the_order(direct, chair):
    url = direct.url("order-move", direct["Ben"])
    page = signed_in(chair).post(url, {"place": 1}, follow=True)
    assert tie_break_order(direct.campaign) == [direct["Ben"].pk, direct["Ana"].pk]
    assert "set by hand" in text_of(page)


def test_lists_make_as_many_queries_at_any_size(mixed, chair):
    client = signed_in(chair)
    services.declare_conflict(chair, mixed["Cleo"])

    def counts():
        for name in ("home", "queue", "progress", "disagreements", "conflicts", "order"):
            with CaptureQueriesContext(connection) as queries:
                assert client.get(mixed.url(name)).status_code == 200
            yield len(queries)

    before = list(counts())
    add_pairs(mixed.campaign, "\n".join(f"s{n} t{n % 4} 1 -" for n in range(12)))
    for points in (0, 20):
        juror = make_juror(mixed.campaign)
        mixed.score_all(juror, points)
        services.declare_conflict(juror, mixed["Ben"])
    assert list(counts()) == before
