import re
from decimal import Decimal

import pytest

from grants.campaigns.models import Topic
from jury.scoring import services
from jury.scoring.values import pair_values, pairs_of
from students.models import Candidacy, Student
from tests.support import signed_in, text_of


def fill(campaign, students, topics, each):
    topics = Topic.objects.bulk_create(
        Topic(campaign=campaign, title=f"Topic {n}") for n in range(topics)
    )
    students = Student.objects.bulk_create(
        Student(campaign=campaign, name=f"Student {n}") for n in range(students)
    )
    Candidacy.objects.bulk_create(
        Candidacy(student=student, topic=topics[(n + rank) % len(topics)], rank=rank + 1)
        for n, student in enumerate(students)
        for rank in range(each)
    )


def fields_of(response):
    """What a browser would send back."""
    return dict(re.findall(r'name="((?:value|seen)-\d+)" value="(.*?)"', response.content.decode()))


def test_a_grid_of_60_by_25_is_saved(campaign, chair, direct):
    campaign.students.all().delete()
    fill(campaign, 60, 25, each=25)
    client = signed_in(chair)
    fields = fields_of(client.get(direct.url("home")))
    ids = pairs_of(campaign).values_list("pk", flat=True)
    assert len(fields) == 2 * 1500
    fields.update({f"value-{pk}": f"{pk % 100},5" for pk in ids})
    assert client.post(direct.url("home"), fields).status_code == 302
    stored = dict(pairs_of(campaign).values_list("pk", "value"))
    assert stored == {pk: pk % 100 + Decimal("0.5") for pk in ids}


def test_a_large_campaign_is_paged_and_searchable(campaign, chair, direct):
    fill(campaign, 130, 80, each=2)
    client, home = signed_in(chair), direct.url("home")
    pages = [fields_of(client.get(home, {"page": n})) for n in (1, 2, 3)]
    assert sum(map(len, pages)) == len(set().union(*pages)) == 2 * pairs_of(campaign).count()
    assert len(fields_of(client.get(home, {"q": "student 129"}))) == 2 * 2
    assert "Ben" in text_of(client.get(home, {"q": "quarks"}))
    assert client.get(home, {"q": "\0", "show": "\0", "page": "9" * 30}).status_code == 200


def test_zero_is_a_value_and_blank_is_none(direct, juror):
    page = signed_in(juror).get(direct.url("home"), {"show": "unvalued"})
    pk = direct.pair("Ana", "Proofs").pk
    assert fields_of(page) == {f"value-{pk}": "", f"seen-{pk}": ""}
    assert "1 pair has no value yet." in text_of(page)
    everything = fields_of(signed_in(juror).get(direct.url("home")))
    assert everything[f"value-{direct.pair('Ben', 'Proofs').pk}"] == "0"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("ten", "not a number"),
        ("-3", "from 0 to 10000"),
        ("1e999", "from 0 to 10000"),
        ("1.23456", "four decimals"),
        ("1,250", "decimals or thousands"),
    ],
)
def test_a_bad_cell_is_named_and_all_typing_kept(direct, juror, typed, cause):
    client, before = signed_in(juror), pair_values(direct.campaign)
    fields = fields_of(client.get(direct.url("home")))
    fields[f"value-{direct.pair('Ana', 'Proofs').pk}"] = typed
    fields[f"value-{direct.pair('Ana', 'Optics').pk}"] = "8"
    response = client.post(direct.url("home"), fields)
    assert re.search(f"Ana, Proofs — [^.]*{cause}", text_of(response))
    assert fields_of(response) == fields
    assert pair_values(direct.campaign) == before


def test_in_french_three_decimals_follow_a_comma(direct, juror):
    juror.language = "fr"
    juror.save()
    client, pk = signed_in(juror), direct.pair("Ana", "Proofs").pk
    assert client.post(direct.url("save"), {f"value-{pk}": "1,125"}).json()["text"] == "1,125"
    page = client.get(direct.url("home"))
    assert b'data-highest="12.5000"' in page.content
    assert client.post(direct.url("home"), fields_of(page)).status_code == 302
    assert direct.value("Ana", "Proofs") == Decimal("1.125")


def test_an_old_page_overwrites_nothing_without_a_warning(direct, juror, other):
    client, url = signed_in(juror), direct.url("home") + "?show=unvalued"
    pair = direct.pair("Ana", "Proofs")
    fields = fields_of(client.get(url))
    services.set_value(other, pair, Decimal(4))
    client.post(url, fields)
    assert direct.value("Ana", "Proofs") == 4  # an untouched cell is not sent over it

    warned = client.post(url, {**fields, f"value-{pair.pk}": "9"})
    assert "Someone changed this value to 4" in text_of(warned)
    assert direct.value("Ana", "Proofs") == 4
    client.post(url, fields_of(warned))
    assert direct.value("Ana", "Proofs") == 9


def test_a_removed_pair_does_not_lose_the_other_values(direct, juror):
    client = signed_in(juror)
    fields = fields_of(client.get(direct.url("home")))
    fields.update({name: "3" for name in fields if name.startswith("value")})
    direct.pair("Ben", "Quarks").delete()
    warned = client.post(direct.url("home"), fields)
    assert "no longer part of the campaign" in text_of(warned)
    client.post(direct.url("home"), fields_of(warned))
    assert list(pair_values(direct.campaign).values()) == [3, 3, 3]


def test_after_the_launch_the_grid_is_read_only_and_says_so(direct, chair):
    direct.launch()
    client, pk = signed_in(chair), direct.pair("Ana", "Proofs").pk
    page = client.get(direct.url("home"))
    assert "are frozen" in text_of(page)
    assert not fields_of(page)
    assert "frozen" in client.post(direct.url("save"), {f"value-{pk}": "1"}).json()["error"]


def test_names_stay_text(direct, chair):
    direct.campaign.students.update(name='"><b>{0}')
    direct.campaign.topics.filter(title="Optics").update(title="<b>{x}")
    for show in ("", "all"):
        page = signed_in(chair).get(direct.url("home"), {"show": show})
        assert b"<b>" not in page.content
        assert "<b>{x}" in text_of(page)
