from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from grants import sheets
from jury.doubles.selectors import likely_doubles
from jury.doubles.services import confirm_different, merge
from jury.imports.selectors import preview_of
from jury.privacy.erasure import erase
from jury.scoring.recusal import sight_of
from jury.scoring.services.conflicts import declare_conflict
from jury.scoring.services.eligibility import set_eligibility
from students.rankings import ranks_of
from students.selection.models import Notice
from tests.api import Api
from tests.factories import add_pairs, make_student, make_user
from tests.funding import make_group
from tests.jury.imports.uploading import save, start
from tests.jury.privacy.world import places_of
from tests.support import mails_to, signed_in, text_of


@pytest.fixture
def twice(campaign):
    """Léa has applied from two addresses, and would win both grants."""
    named = add_pairs(
        campaign, "A Algae 1 9\nA Bees 2 -\nB Comets 2 8\nB Bees 1 7\nB Algae 3 1\nBen Algae 1 5"
    )
    for key, name in (("A", "Léa Morel"), ("B", "MOREL Lea")):
        named[key].name, named[key].applied_at = name, timezone.now()
        named[key].save()
    return named


@pytest.mark.parametrize(
    "rows",
    [
        "name,email\nLéa Morel,a@uni.example\nLea MOREL,b@uni.example",
        "name,email\nLéa O’Neill,a@uni.example\nO'Neill Léa,b@uni.example",
        "id,name\n0014220,Léa Morel\n14220,L. Morel",
        "student,topic,rank\nLéa Morel,A,1\nMorel Lea,B,1",
    ],
)
def test_the_reader_names_doubles_within_a_file(rows):
    [remark] = sheets.read(rows.encode(), "students.csv").remarks
    assert remark.row == 3
    assert "may be the same person as" in str(remark)
    assert "in row 2" in str(remark)


def test_names_without_a_key_are_not_alike():
    assert not sheets.read("id,name\n1,…\n2,—".encode(), "students.csv").remarks


def test_a_second_file_names_the_student_whose_id_lost_its_zeros(campaign, chair):
    save(chair, campaign, "id,name\n0014220,Léa Morel\n7,Ben Roy")
    upload = start(chair, campaign, "id,email\n14220,lea@uni.example\n7,ben@uni.example")
    [remark] = preview_of(upload).remarks
    assert (
        "“14220 (lea@uni.example)” may be the same person as “Léa Morel (0014220)”" in remark.text
    )


def test_the_launch_page_waits_until_the_chair_says_that_they_differ(campaign, chair, twice):
    twice["A"].candidacies.update(value=3)
    client, launch = signed_in(chair), reverse("dashboard:launch", args=[campaign.pk])
    assert "may be entered twice" in text_of(client.get(launch))
    assert client.post(launch, {"protocol": "safe"}).status_code == 400

    page = reverse("doubles:list", args=[campaign.pk])
    assert "MOREL Lea" in text_of(client.get(page))
    client.post(page, {"differ": f"{twice['A'].pk}-{twice['B'].pk} x-² 1"})
    assert "Nobody seems" in text_of(client.get(page))
    assert client.post(launch, {"protocol": "safe"}).status_code == 302


def test_the_api_warns_and_launches(campaign, chair, twice):
    twice["A"].candidacies.update(value=3)
    api = Api(chair, campaign.pk)
    assert api.list("students/doubles/") == [{"students": [twice["A"].pk, twice["B"].pk]}]
    assert [each["code"] for each in api.post("run/", {"protocol": "safe"})["warnings"]] == [
        "doubles"
    ]


def test_a_third_record_is_shown_again(campaign, chair, twice):
    ids = [twice["A"].pk, twice["B"].pk]
    confirm_different(chair, campaign, [ids])
    third = make_student(campaign, "léa morel")
    confirm_different(chair, campaign, [ids])  # from an old tab
    assert likely_doubles(campaign) == [[*ids, third.pk]]


def test_merging_loses_nothing_and_tells_both_addresses(campaign, chair, juror, twice):
    kept, other = twice["A"], twice["B"]
    other.reference = "14220"
    other.save()
    other.documents.create(name="cv.pdf", size=1, content=b"%")
    declare_conflict(juror, other)
    west = make_group(campaign, "West", kept, other)
    with pytest.raises(PermissionDenied):
        merge(juror, kept, other)

    page = reverse("doubles:merge", args=[campaign.pk, kept.pk, other.pk])
    assert "This record goes Student MOREL Lea" in text_of(signed_in(chair).get(page))
    signed_in(chair).post(page)

    kept.refresh_from_db()
    assert [(str(p.topic), p.rank, p.value) for p in kept.ranking()] == [
        ("Algae", 1, Decimal(9)),
        ("Bees", 2, Decimal(7)),
        ("Comets", 3, Decimal(8)),
    ]
    assert (kept.name, kept.reference, kept.documents.count()) == ("Léa Morel", "14220", 1)
    assert sight_of(juror, campaign).hidden_students == {kept.pk}
    assert (list(west.students.all()), likely_doubles(campaign)) == ([kept], [])
    assert "Comets" in mails_to(kept.user)[-1].body
    assert kept.email not in mails_to(other.user)[-1].body
    log = text_of(signed_in(chair).get(reverse("log:entries", args=[campaign.pk])))
    assert "Two records of one student merged" in log


@pytest.mark.parametrize("has_ranking", [True, False])
def test_a_ruling_on_the_other_record_holds_only_if_it_has_the_only_ranking(
    campaign, chair, twice, has_ranking
):
    kept, other = twice["A"], twice["B"]
    if not has_ranking:
        kept.candidacies.all().delete()
    set_eligibility(chair, other, eligible=False, reason="A double")
    Notice.objects.get_or_create(student=other, defaults={"reason": "A double"})
    merge(chair, kept, other)
    kept.refresh_from_db()
    assert (kept.eligible, Notice.objects.exists()) == (has_ranking, not has_ranking)


def test_a_record_without_an_address_takes_the_others(campaign, chair):
    kept = add_pairs(campaign, "Lea Algae 1 9")["Lea"]
    kept.user = None
    kept.save()
    other = make_student(campaign, "", user=make_user(email="lea@uni.example"))
    ranks = ranks_of(kept)
    merge(chair, kept, other)
    assert (campaign.students.get().email, ranks_of(kept)) == ("lea@uni.example", ranks)


def test_erasure_reaches_the_record_that_was_merged_away(campaign, chair, admin, twice):
    kept, other = twice["A"], twice["B"]
    set_eligibility(chair, other, eligible=False, reason="No diploma yet")
    merge(chair, kept, other)
    erase(admin, kept.user)
    assert not places_of(other.user.email, "No diploma", "Morel", "morel")
