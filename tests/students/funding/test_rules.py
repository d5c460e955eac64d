import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from grants.campaigns.services import update_campaign
from grants.sheets.limits import MAX_RULES
from jury.log.selectors import entries_for
from students.funding import services, storing
from students.funding.models import Fund, Group, Limit
from students.funding.selectors import discretion_of, members_of
from students.funding.services import Stated
from students.funding.words import in_words
from tests.factories import make_campaign, make_student
from tests.funding import make_fund, make_group, make_limit

RULES = [
    Stated("fund", "School", 6),
    Stated("fund", "Region", 2, ("Coast", "Forest")),
    Stated("fund", "Access", 1, (), ("Access",)),
    Stated("limit", "Coast lab", 3, ("Coast",), (), ("School",)),
]


@pytest.fixture
def stated(campaign, chair):
    storing.groups_named(campaign, "topics", ["Coast", "Forest", "coast"])
    storing.groups_named(campaign, "students", ["Access"])
    services.replace_rules(chair, campaign, RULES)


def test_the_funds_replace_the_pool_and_read_as_sentences(campaign, stated):
    assert campaign.grants == 9
    assert services.stated_rules(campaign) == RULES
    assert [in_words(rule) for rule in (*campaign.funds.all(), *campaign.limits.all())] == [
        "School pays for 6 grants, on any topic and for any student",
        "Region pays for 2 grants, on Coast or Forest topics",
        "Access pays for 1 grant, for Access students",
        "Coast lab: at most 3 grants, on Coast topics, paid by School",
    ]


def test_a_rule_that_keeps_its_name_keeps_its_id(campaign, chair, stated):
    school = campaign.funds.get(name="School")
    services.replace_rules(chair, campaign, [Stated("fund", "SCHOOL", 4)])
    assert list(campaign.funds.values_list("pk", "name")) == [(school.pk, "SCHOOL")]
    assert (campaign.grants, campaign.limits.count()) == (4, 0)


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ([Stated("fund", "A", 0)], "at least one grant"),
        ([Stated("limit", "A", -1)], "greater than or equal to 0"),
        ([Stated("fund", "A", 1), Stated("limit", "a", 1)], "already a fund or a limit"),
        ([Stated("fund", "School", 1), Stated("fund", "School", 2)], "already a fund or a limit"),
        ([Stated("fund", "A", 1, ("Access",))], "no group of topics called “Access”"),
        ([Stated("limit", "A", 1, funds=("School",))], "no fund called “School”"),
        ([Stated("fund", "A; B", 1)], "semicolon"),
        ([Stated("fund", "A", 50_000), Stated("fund", "B", 1)], "in all"),
        ([Stated("limit", str(n), 1) for n in range(MAX_RULES + 1)], "funds and limits"),
    ],
)
def test_bad_rules_change_nothing(campaign, chair, stated, rows, problem):
    with pytest.raises(ValidationError, match=problem):
        services.replace_rules(chair, campaign, rows)
    assert services.stated_rules(campaign) == RULES


def test_what_a_rule_names_cannot_go_and_so_widen_it(campaign, chair, stated):
    with pytest.raises(ValidationError, match="Region, Coast lab"):
        services.remove_group(chair, campaign.groups.get(name="Coast"))
    with pytest.raises(ValidationError, match="Coast lab"):
        services.remove_rule(chair, campaign.funds.get(name="School"))
    services.remove_rule(chair, campaign.funds.get(name="Region"))
    assert campaign.grants == 7


def test_only_the_chair_states_rules_and_the_launch_freezes_all_but_names(campaign, chair, juror):
    fund = Fund(campaign=campaign)
    with pytest.raises(PermissionDenied):
        services.save_rule(juror, fund, name="School", grants=3)
    services.save_rule(chair, fund, name="School", grants=3)
    campaign.launched_at = timezone.now()
    campaign.save()
    services.save_rule(chair, fund, name="Graduate school")
    with pytest.raises(ValidationError, match="launched"):
        services.save_rule(chair, fund, grants=4)
    assert services.stated_rules(campaign) == [Stated("fund", "Graduate school", 3)]


def test_nothing_of_another_campaign_gets_in(campaign, chair):
    other = make_campaign()
    stranger, ana = make_student(other, "Zed"), make_student(campaign, "Ana")
    group = services.save_group(chair, Group(campaign=campaign, kind="students"), name="West")
    with pytest.raises(ValidationError):
        services.change_members(chair, group, add=[ana.pk, stranger.pk])
    with pytest.raises(ValidationError):
        services.save_rule(
            chair,
            Limit(campaign=campaign),
            name="L",
            grants=1,
            groups=[make_group(other, "G", stranger)],
        )
    assert services.change_members(chair, group, add=[ana.pk]) == (1, 0)
    assert members_of(campaign, "students") == {group.pk: {ana.pk}}
    assert not campaign.limits.exists()


def test_the_number_of_grants_resizes_a_single_fund(campaign, chair):
    school = make_fund(campaign, "School", 2)
    update_campaign(chair, campaign, grants=5)
    school.refresh_from_db()
    assert school.grants == 5
    make_fund(campaign, "Region", 1)
    update_campaign(chair, campaign, grants=6, name="Renamed")
    with pytest.raises(ValidationError, match="several funds"):
        update_campaign(chair, campaign, grants=7)


def test_a_juror_knows_nothing_that_names_a_hidden_group(campaign, chair, juror, stated):
    access = campaign.groups.get(name="Access")
    ana = make_student(campaign, "Ana")
    services.change_members(chair, access, add=[ana.pk])
    make_limit(campaign, "Few", 1, funds=[campaign.funds.get(name="Access")])
    seen = discretion_of(juror, campaign)
    assert [str(each) for each in (*seen.groups(), *seen.funds(), *seen.limits())] == [
        *("Coast", "Forest", "School", "Region", "Coast lab")
    ]
    assert [seen.knows(limit) for limit in campaign.limits.all()] == [True, False]
    assert (seen.names_payers, seen.group_names("students")) == (False, {})
    assert (entries_for(juror, campaign).count(), entries_for(chair, campaign).count()) == (0, 2)
    assert discretion_of(chair, campaign).group_names("students") == {ana.pk: ["Access"]}

    services.save_group(chair, access, visible=True)
    seen = discretion_of(juror, campaign)
    assert (seen.names_payers, seen.group_names("students")) == (True, {ana.pk: ["Access"]})


def test_a_limit_hides_the_payers_only_if_it_steers_a_hidden_group_to_some(campaign):
    school = make_fund(campaign, "School", 2)
    limit = make_limit(campaign, "Few", 1, make_group(campaign, "Abroad", kind="students"))
    assert discretion_of(None, campaign).names_payers
    limit.funds.add(school)
    assert not discretion_of(None, campaign).names_payers
