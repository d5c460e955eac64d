import json
from decimal import Decimal

import pytest
from django.urls import reverse

from grants import sheets
from protocols import answering, changes, engine
from students.models import Candidacy
from tests.factories import add_pairs, make_supervisor
from tests.runs import finish, launch
from tests.support import signed_in, text_of


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, "Šťastná =1+1 1 12.5\nBen =1+1 1 3\nBen Bees 2 0\nCleo =1+1 1 1")
    make_supervisor(campaign, "Dr Νίκος").topics.add(named["=1+1"])
    campaign.students.filter(name="Ben").update(reference="007")
    launch(campaign)
    return named


def export(user, campaign, extension, **options):
    return signed_in(user).get(reverse("results:export", args=[campaign.pk, extension]), **options)


def record(user, campaign):
    return signed_in(user).get(reverse("results:record", args=[campaign.pk]))


def test_json_holds_the_matching_and_its_total_as_decimal_strings(campaign, admin, named):
    finish(campaign)
    response = export(admin, campaign, "json")
    assert "doctoral-grants-matching.json" in response["Content-Disposition"]
    assert response.json()["value"] == "12.5"
    assert [list(row.values()) for row in response.json()["matching"]] == [
        ["Ben", named["Ben"].email, "Bees", None, 2, "0", "007"],
        ["Šťastná", named["Šťastná"].email, "=1+1", "Dr Νίκος", 1, "12.5", None],
    ]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_spreadsheet_imports_again_with_the_same_text(campaign, chair, named, extension):
    finish(campaign)
    reading = sheets.read(export(chair, campaign, extension).content, f"matching.{extension}")
    assert not reading.problems
    assert [(s.reference, s.name, s.email) for s in reading.students] == [
        ("007", "Ben", named["Ben"].email),
        ("", "Šťastná", named["Šťastná"].email),
    ]
    assert [topic.title for topic in reading.topics] == ["Bees", "=1+1"]
    assert [pair.value for pair in reading.pairs] == [0, Decimal("12.5")]


def test_a_formula_stays_text_in_csv(campaign, chair, named):
    finish(campaign)
    lines = export(chair, campaign, "csv").content.decode("utf-8-sig").splitlines()
    assert lines[0] == "student,email,topic,supervisor,rank,value,student_id"
    assert ",'=1+1," in lines[2]


@pytest.mark.parametrize("lacking", [{}, {"user": None}, {"user": None, "reference": ""}])
def test_namesakes_stay_two_people(campaign, chair, named, lacking):
    finish(campaign)
    campaign.students.update(name="Ana Novak", **lacking)
    reading = sheets.read(export(chair, campaign, "csv").content, "matching.csv")
    assert (len(reading.students), list(reading.problems)) == (2, [])


def test_the_values_are_those_of_the_run(campaign, chair, named):
    pair = named["Šťastná"].candidacies.get()
    changes.correct_value(chair, pair, value=Decimal(100), reason="A typo")
    Candidacy.objects.update(value=None)  # as where jurors score on criteria
    finish(campaign)
    assert export(chair, campaign, "json").json()["value"] == "100"


def test_a_student_who_withdrew_after_the_close_is_left_out(campaign, chair, named):
    finish(campaign)
    answering.withdraw(named["Ben"].user, named["Ben"])
    matching = export(chair, campaign, "json").json()["matching"]
    assert [row["student"] for row in matching] == ["Šťastná"]


def test_only_a_final_matching_is_exported_and_only_by_the_chair(campaign, chair, juror, named):
    assert "close the run first" in text_of(export(chair, campaign, "csv", follow=True))
    finish(campaign)
    assert export(juror, campaign, "csv").status_code == 403
    assert export(named["Ben"].user, campaign, "csv").status_code == 404
    assert export(chair, campaign, "exe").status_code == 404


def test_the_record_verifies_and_is_refused_to_a_recused_juror(campaign, juror, named):
    finish(campaign)
    assert engine.verify(json.loads(record(juror, campaign).content)).optimal
    campaign.conflicts.create(juror=juror, student=named["Cleo"])
    assert record(juror, campaign).status_code == 403
