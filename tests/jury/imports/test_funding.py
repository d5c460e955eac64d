import pytest
from django.urls import reverse

from grants import sheets
from grants.campaigns.models import Entry
from jury.imports import exports, services
from jury.imports.selectors import preview_of
from students.funding.services import Stated, stated_rules
from tests.api import Api
from tests.factories import make_campaign
from tests.funding import make_fund, make_group, make_limit
from tests.grants.sheets.files import xlsx
from tests.support import signed_in, text_of

from .test_pages import post, upload
from .uploading import counts, problems, save, start

PAIRS = """\
student,topic,rank,value,topic_groups,student_groups
Ada,Tides,1,90,Coast; Marine lab,
Di,Moss,1,65,Forest,Westerners
Di,Tides,2,60,,
"""
HEADER = "rule,name,grants,topics,students,funds\n"
RULES = f"""{HEADER}\
fund,School,6,,,
fund,Region,2,coast; Forest,,
fund,Access,1,,Westerners,
limit,Marine lab,3,Marine lab,,School
"""
STATED = [
    Stated("fund", "School", 6),
    Stated("fund", "Region", 2, ("Coast", "Forest")),
    Stated("fund", "Access", 1, (), ("Westerners",)),
    Stated("limit", "Marine lab", 3, ("Marine lab",), (), ("School",)),
]


@pytest.fixture
def funded(campaign, chair):
    save(chair, campaign, PAIRS)
    save(chair, campaign, RULES)
    campaign.refresh_from_db()
    return campaign


def groups(campaign):
    return {group.name: sorted(map(str, group.members.all())) for group in campaign.groups.all()}


def test_the_page_previews_and_saves_groups_and_then_rules(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, PAIRS)
    assert "“Westerners” is a new group. Only the chair" in text_of(page)
    post(client, page, version=1)
    assert groups(campaign) == {
        "Coast": ["Tides"],
        "Forest": ["Moss"],
        "Marine lab": ["Tides"],
        "Westerners": ["Di"],
    }
    page = upload(client, campaign, RULES)
    assert "Funds and limits 4 0 0" in text_of(page)
    assert f"single pool. The number of grants was {campaign.grants}, and will be 9" in text_of(
        page
    )
    assert not campaign.funds.exists()
    assert "These rules cross" in text_of(post(client, page, version=1))
    campaign.refresh_from_db()
    assert (stated_rules(campaign), campaign.grants) == (STATED, 9)


def test_the_api_saves_a_workbook_of_pairs_and_rules_at_once(campaign, chair):
    pairs, rules = ([line.split(",") for line in text.splitlines()] for text in (PAIRS, RULES))
    save(chair, campaign, xlsx(Rules=rules, Pairs=pairs))
    assert stated_rules(campaign) == STATED
    api = Api(chair, campaign.pk)
    sent = api.upload(RULES.replace("School,6", "School,4"))
    assert sent["preview"]["changes"] == [{"kind": "rules", "new": 0, "changed": 1, "unchanged": 3}]
    api.post(f"imports/{sent['id']}/save/", {"version": sent["version"]})
    assert api.get("settings/")["grants"] == 7


def test_a_new_table_replaces_the_rules_and_says_which_go(funded, chair):
    school = funded.funds.get(name="School")
    text = f"{HEADER}fund,School,6,Coast,,"
    said = [remark.text for remark in preview_of(start(chair, funded, text)).remarks]
    assert "“Region” is not in the file, and will be removed." in said
    assert "The number of grants was 9, and will be 6." in said
    save(chair, funded, text)
    assert stated_rules(funded) == [Stated("fund", "School", 6, ("Coast",))]
    assert funded.funds.get() == school


def test_a_filled_cell_replaces_someones_groups_and_a_blank_leaves_them(funded, chair):
    save(chair, funded, "topic,topic_groups\nTides,FOREST\nMoss,")
    save(chair, funded, "student,student_groups\nDi,none")
    assert groups(funded) == {
        "Coast": [],
        "Forest": ["Moss", "Tides"],
        "Marine lab": [],
        "Westerners": [],
    }


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("fund,New,1,Nowhere,,", "D", "The group “Nowhere” is unknown"),
        ("fund,New,1,,Coast,", "E", "The group “Coast” is unknown"),
        ("limit,New,1,,,Nobody", "F", "The fund “Nobody” is unknown"),
        ("fund,New,0,,,", "C", "at least one grant"),
        ("limit,SCHOOL,1,,,", "B", "is also called"),
        ("limit,New,-1,,,", "C", "not a whole number"),
        ("fund,New,2.5,,,", "C", "not a whole number"),
        ("fund,New,50000,,,", "C", "more than 50,000 grants in all"),
    ],
)
def test_a_bad_rule_is_named_and_nothing_is_saved(funded, chair, row, column, cause):
    refused = start(chair, funded, f"{HEADER}fund,School,1,,,\n{row}")
    [(at, letter, text)] = problems(refused)
    assert (at, letter, refused.status) == (3, column, "refused")
    assert cause in text
    assert stated_rules(funded) == STATED


def test_limits_alone_keep_a_single_pool_but_do_not_take_the_funds_away(campaign, chair):
    text, grants = f"{HEADER}limit,Few,1,,,", campaign.grants
    save(chair, campaign, text)
    campaign.refresh_from_db()
    assert (stated_rules(campaign), campaign.grants) == ([Stated("limit", "Few", 1)], grants)
    make_fund(campaign, "School", 2)
    assert "no fund" in problems(start(chair, campaign, text))[0][2]


def test_a_rule_added_after_the_preview_is_not_removed_unseen(funded, chair):
    waiting = start(chair, funded, RULES.replace("School,6", "School,5"))
    make_limit(funded, "Late", 1)
    services.save_import(chair, waiting, waiting.version)
    assert preview_of(waiting).overtaken
    assert funded.limits.filter(name="Late").exists()


def test_a_juror_can_neither_set_groups_and_rules_nor_try_guesses(funded, juror):
    right, wrong = (
        problems(start(juror, funded, f"student,student_groups\n{name},Westerners"))
        for name in ("Di", "Ada")
    )
    assert (
        right == wrong == [(2, "B", "Only the chair can set groups. Have this column left unread.")]
    )
    assert problems(start(juror, funded, "topic,topic_groups\nMoss,Coast")) == right
    for text in (RULES, RULES.replace("Westerners", "Easterners")):
        assert [p[2] for p in problems(start(juror, funded, text))] == [
            "Only the chair can import funds and limits."
        ]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_exports_import_again_with_no_change(funded, chair, juror, extension):
    make_limit(funded, "=Odd, one", 0, make_group(funded, "None", funded.students.first()))
    files = [
        (chair, exports.pairs_table(chair, funded, extension)),
        (chair, exports.rules_table(chair, funded, extension)),
        (chair, exports.pairs_table(juror, funded, extension)),
        (juror, exports.pairs_table(juror, funded, extension)),
    ]
    for user, content in files:
        again = start(user, funded, content)
        assert problems(again) == []
        assert {numbers[:2] for numbers in counts(again).values()} == {(0, 0)}


def test_exports_carry_the_funding_to_another_campaign(funded, chair):
    other = make_campaign(chair)
    save(chair, other, exports.pairs_table(chair, funded, "csv"))
    save(chair, other, exports.rules_table(chair, funded, "csv"))
    assert (stated_rules(other), groups(other)) == (STATED, groups(funded))


def test_no_download_or_log_tells_a_juror_of_a_hidden_group(funded, chair, juror):
    pairs, rules = (reverse(f"imports:{n}", args=[funded.pk, "csv"]) for n in ("export", "rules"))
    assert b"Westerners" in signed_in(chair).get(pairs).content
    assert b"Westerners" in signed_in(chair).get(rules).content
    client = signed_in(juror)
    assert b"Forest" in client.get(pairs).content
    assert b"Westerners" not in client.get(pairs).content
    assert client.get(rules).status_code == 403
    assert rules not in client.get(reverse("imports:upload", args=[funded.pk])).content.decode()
    imported = Entry.objects.filter(campaign=funded, action__startswith="funding.")
    assert imported.exists()
    assert not imported.exclude(student_id=None).exists()


def test_the_template_of_rules_is_a_table_of_rules():
    assert len(sheets.read(exports.template("rules", "xlsx"), "x").rules) == 4
