"""Neither an upload nor an export gets round recusal, or round the jurors' scores."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from grants.campaigns.models import Action
from jury.imports import exports, services
from jury.imports.selectors import preview_of
from jury.scoring.values import pair_values
from students.models import Candidacy
from tests.factories import add_pairs, make_supervisor
from tests.jury.imports.uploading import counts, problems, save, start, table

VALUES = "name,topic,value\n"


@pytest.fixture
def named(campaign, juror):
    """The juror has a conflict with Ana, and supervises C."""
    named = add_pairs(campaign, "Ana A 1 13.37\nBen A 1 7\nBen C 2 17.71")
    campaign.conflicts.create(juror=juror, student=named["Ana"])
    named["C"].supervisor = make_supervisor(campaign, "Dr J", user=juror)
    named["C"].save()
    return named


@pytest.mark.parametrize("pair", ["Ana,A", "Ben,C"])
def test_a_hidden_value_is_refused_alike_whether_guessed_or_not(campaign, juror, named, pair):
    uploads = [start(juror, campaign, f"{VALUES}{pair},{v}") for v in ("13.37", "17.71", "1")]
    assert problems(uploads[0]) == [
        (2, "C", "You are recused from this student or topic. Leave this value blank.")
    ]
    shown = [(u.status, problems(u), counts(u), u.preview["digest"]) for u in uploads]
    assert shown == [("refused", *shown[0][1:])] * 3


def test_the_recused_export_and_import_the_rest(campaign, juror, named):
    exported = exports.pairs_table(juror, campaign, "csv")
    Candidacy.objects.filter(value__gt=10).update(value=None)
    assert exports.pairs_table(juror, campaign, "csv") == exported
    Candidacy.objects.filter(value=None).update(value=3)

    assert counts(save(juror, campaign, exported.replace(b",7,", b",8,")))["values"] == (0, 1, 0)
    assert table(campaign) == {("Ana", "A"): (1, 3), ("Ben", "A"): (1, 8), ("Ben", "C"): (2, 3)}


@pytest.mark.parametrize(
    "text",
    [
        "topic,supervisor\nC,Somebody else",
        "name,topic,rank\nBen,A,1",
        "id,name\n1,Ana",
        "name,topic,value,supervisor\nBen,A,9,Dr J",
    ],
    ids=["giving a topic away", "removing a pair", "editing a student", "valuing a topic taken"],
)
def test_the_recused_cannot_go_round(campaign, chair, juror, named, text):
    [problem] = problems(start(juror, campaign, text, partial_lists="replace"))
    assert "You are recused" in problem[2]
    assert problems(start(chair, campaign, text, partial_lists="replace")) == []


def test_a_conflict_declared_after_the_preview_hides_it_and_stops_the_save(campaign, juror, named):
    upload = start(juror, campaign, VALUES + "Ben,A,9")
    campaign.conflicts.create(juror=juror, student=named["Ben"])
    assert preview_of(upload).changes == []
    assert services.save_import(juror, upload, upload.version).status == "refused"
    assert table(campaign)["Ben", "A"] == (1, 7)


@pytest.fixture
def scored(campaign, juror):
    named = add_pairs(campaign, "Ana A 1 -")
    campaign.scoring = "criteria"
    campaign.save()
    criterion = campaign.criteria.create(name="Record", about="student")
    criterion.scores.create(juror=juror, student=named["Ana"], points=12)


def test_among_scores_a_value_is_the_chairs_override(campaign, chair, juror, scored):
    text = VALUES + "Ana,A,15"
    assert "only the chair" in problems(start(juror, campaign, text))[0][2]
    upload = start(chair, campaign, text)
    with pytest.raises(ValidationError, match="Say why"):
        services.save_import(chair, upload, upload.version, " ")
    services.save_import(chair, upload, upload.version, "After the interview")
    assert list(pair_values(campaign).values()) == [Decimal(15)]
    assert campaign.entries.get(action=Action.VALUE_OVERRIDDEN).note.text == "After the interview"


def test_an_exported_mean_does_not_come_back_as_an_override(campaign, juror, scored):
    upload = save(juror, campaign, exports.pairs_table(juror, campaign, "csv"))
    assert counts(upload)["values"] == (0, 0, 1)
    assert Candidacy.objects.get().value is None
