import pytest

from jury.imports import exports
from jury.imports.selectors import preview_of
from tests.factories import add_pairs, make_campaign, make_student, make_supervisor
from tests.jury.imports.uploading import save, start, table


@pytest.mark.parametrize("extension", exports.WRITERS)
def test_the_export_imports_again_with_the_same_text(campaign, chair, extension):
    named = add_pairs(campaign, "Šťastná =1+1 1 0\nŠťastná 007 2 -\n@Ben 007 1 1.234")
    named["007"].supervisor = make_supervisor(campaign, "-Dvořák", cap=0)
    named["007"].save()
    no_address = make_student(campaign, "", reference="0012", user=None)
    no_address.candidacies.create(topic=named["007"], rank=1, value=10_000)
    exported = exports.pairs_table(chair, campaign, extension)

    again = preview_of(start(chair, campaign, exported))
    assert (again.problems, again.changes_anything) == ([], False)
    copy = make_campaign(chair)
    save(chair, copy, exported)
    assert table(copy) == table(campaign)
    assert exports.pairs_table(chair, copy, "csv") == exports.pairs_table(chair, campaign, "csv")


def test_a_csv_export_holds_no_formula(campaign, chair):
    add_pairs(campaign, "Šťastná =1+1 1 0")
    assert "Šťastná,'=1+1,1,0," in exports.pairs_table(chair, campaign, "csv").decode("utf-8-sig")


def test_gaps_in_stored_ranks_are_no_change(campaign, chair):
    add_pairs(campaign, "Ana A 2 1\nAna B 5 1")
    upload = start(chair, campaign, exports.pairs_table(chair, campaign, "csv"))
    assert (upload.status, preview_of(upload).changes_anything) == ("ready", False)


@pytest.mark.parametrize("extension", exports.WRITERS)
def test_the_templates_import_one_after_another(campaign, chair, extension):
    for kind in ("topics", "students", "choices", "pairs"):
        upload = start(chair, campaign, exports.template(kind, extension))
        assert preview_of(upload).remarks == []
        save(chair, campaign, exports.template(kind, extension))
    assert table(campaign) == {
        ("Ana Example", "Graph theory"): (1, 15),
        ("Ana Example", "Social choice"): (2, 14),
        ("Ben Example", "Social choice"): (1, 12),
    }
