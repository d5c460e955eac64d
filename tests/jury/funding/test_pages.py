import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from jury.funding import effects
from students.funding.services import Stated, stated_rules
from tests.factories import add_pairs, make_student, make_supervisor
from tests.funding import make_fund, make_group, make_limit
from tests.runs import launch
from tests.support import signed_in, text_of


@pytest.fixture
def named(campaign):
    campaign.grants = 3
    campaign.save()
    return add_pairs(campaign, "Ada A 1 90\nBo B 1 85\nCy C 1 80\nDi D 1 65")


@pytest.fixture
def ask(campaign, chair):
    """Reads a page as the chair, or sends it a form and reads what follows."""
    client = signed_in(chair)

    def ask(name, /, *ids, query="", **data):
        url = reverse(f"funding:{name}", args=[campaign.pk, *ids]) + query
        return text_of(client.post(url, data, follow=True) if data else client.get(url))

    return ask


def test_a_chair_without_rules_sees_one_number_and_one_link(campaign, chair):
    page = signed_in(chair).get(reverse("dashboard:home", args=[campaign.pk])).text
    assert page.count(reverse("funding:rules", args=[campaign.pk])) == 1


@pytest.mark.parametrize(("pool", "general"), [("within", 2), ("beside", 3)])
def test_the_first_fund_leaves_the_other_grants_open(campaign, named, ask, pool, general):
    page = ask("new-fund", name="Region", grants=1, new_topics="Coast;  Forest; ", pool=pool)
    assert "Saved: Region pays for 1 grant, on Coast or Forest topics." in page
    assert "still empty. Fill it: Coast , Forest" in page
    assert stated_rules(campaign) == [
        Stated("fund", "General fund", general),
        Stated("fund", "Region", 1, ("Coast", "Forest")),
    ]


@pytest.mark.parametrize(
    ("sent", "problem"),
    [
        ({"grants": 0}, "at least one grant"),
        ({"grants": "1.5"}, "whole number"),
        ({"name": "general FUND"}, "already a fund or a limit"),
        ({"new_students": "x" * 101}, "at most 100 characters"),
    ],
)
def test_a_refused_rule_leaves_no_fund_and_no_group(campaign, named, ask, sent, problem):
    fund = {"name": "Region", "grants": 1, "new_topics": "Coast", "pool": "within"}
    assert problem in ask("new-fund", **fund | sent)
    campaign.refresh_from_db()
    assert (campaign.funds.count(), campaign.groups.count(), campaign.grants) == (0, 0, 3)


def test_saving_a_rule_says_that_rules_cross_and_what_follows(campaign, named, ask):
    make_fund(campaign, "School", 3)
    lab = make_group(campaign, "Lab", named["A"], named["B"])
    assert "cross" not in ask("new-limit", name="Lab", grants=1, topics=lab.pk)
    coast = make_group(campaign, "Coast", named["B"], named["C"])
    page = ask("new-fund", name="Region", grants=1, topics=coast.pk)
    assert "“Lab” has topics both inside and outside of: “Region”." in page
    assert "Safe and Sequential cannot be used" in page


def test_a_limit_on_students_is_said_to_cross_before_any_has_applied(ask):
    page = ask("new-limit", name="Abroad", grants=1, new_students="International")
    assert "These rules will cross" in page
    assert "International Hidden from jurors" in page


def test_an_old_tab_does_not_undo_a_change_of_groups(campaign, chair, named, ask):
    fund = make_fund(campaign, "Region", 1)
    url = reverse("funding:edit-fund", args=[campaign.pk, fund.pk])
    marks = signed_in(chair).get(url).context["form"].marks()
    fund.groups.add(make_group(campaign, "Coast", named["A"]))
    assert "while this page was open" in ask("edit-fund", fund.pk, name="R", grants=1, **marks)
    assert stated_rules(campaign) == [Stated("fund", "Region", 1, ("Coast",))]


def test_only_the_ticks_that_changed_are_saved(campaign, named, ask):
    ada, bo, cy, di = (named[name] for name in ("Ada", "Bo", "Cy", "Di"))
    west = make_group(campaign, "West", ada, bo, di)  # Di joined after the page was opened
    page = ask("members", west.pk, was=[ada.pk, bo.pk], ticked=[bo.pk, cy.pk, "x"])
    assert "Added: 1. Taken out: 1." in page
    assert list(west.students.all()) == [bo, cy, di]


def test_all_that_a_search_finds_join_or_leave_at_once(campaign, named, ask):
    lab = make_group(campaign, "Lab", named["D"])
    campaign.topics.filter(title__in="AB").update(supervisor=make_supervisor(campaign, "Dr Çelik"))
    ask("members", lab.pk, query="?q=celik", everyone="in")
    assert [str(topic) for topic in lab.topics.all()] == ["A", "B", "D"]
    ask("members", lab.pk, query="?q=celik", everyone="out")
    assert [str(topic) for topic in lab.topics.all()] == ["D"]


def test_a_pasted_list_is_taken_whole_or_not_at_all(campaign, named, ask):
    lea = make_student(campaign, "Léa Morel", reference="14220")
    make_student(campaign, "Bo")
    west = make_group(campaign, "West", kind="students")
    page = ask("members", west.pk, pasted="Ada\nBo\nZed")
    assert "“Bo” fits several." in page
    assert "“Zed” was not found." in page
    assert not west.students.exists()
    ask("members", west.pk, pasted=f"MOREL Lea\r\n\r\n14220\r\n {named['Bo'].email.upper()}")
    assert list(west.students.all()) == [named["Bo"], lea]


def test_a_new_group_of_students_is_hidden_and_leads_to_its_members(campaign, named, ask):
    page = ask("new-group", query="?of=students", name="West")
    assert "Hidden from jurors and supervisors" in page
    group = campaign.groups.get()
    ask("edit-group", group.pk, name="West", visible="on")
    assert "Visible to jurors" in ask("members", group.pk)
    assert "The group is removed" in ask("remove-group", group.pk, confirm=1)


def test_after_the_launch_a_rule_can_only_be_renamed(campaign, named, ask):
    fund = make_fund(campaign, "School", 3)
    launch(campaign)
    ask("edit-fund", fund.pk, name="Other", grants=9)
    ask("remove-fund", fund.pk, confirm=1)
    assert stated_rules(campaign) == [Stated("fund", "School", 3)]
    assert "Graduate school pays for 3" in ask("edit-fund", fund.pk, name="Graduate school")


@pytest.fixture
def ruled(campaign, named):
    make_fund(campaign, "School", 2)
    make_fund(campaign, "Reserve", 2, make_group(campaign, "West", named["Di"]))
    make_limit(campaign, "Lab", 1, make_group(campaign, "Lab", named["A"], named["B"]))


def test_the_chair_sees_reach_unusable_grants_and_costs(campaign, chair, ruled, ask):
    page = ask("effects")
    assert "1 grant cannot be used by anyone." in page
    assert "School 2 4 4 Reserve 1 grant unusable 2 1 1" in page
    assert "for West students 235 235 0" in page
    assert "Lab: at most 1 grant, on Lab topics 235 240 5" in page
    launch_page = signed_in(chair).get(reverse("dashboard:launch", args=[campaign.pk]))
    assert "1 grant cannot be used by anyone." in text_of(launch_page)


def test_costs_wait_for_the_values_but_reach_does_not(named, ruled, ask):
    named["Ada"].candidacies.update(value=None)
    page = ask("effects")
    assert "School 2 4 4" in page
    assert "once every pair has a value" in page


def test_slow_costs_come_a_few_at_a_time(ruled, ask, monkeypatch):
    monkeypatch.setattr(effects, "SECONDS", -1)
    first, second = ask("effects"), ask("effects", query="?from=1")
    assert ("Work out the next" in first, "Lab: at most" in first) == (True, False)
    assert ("Work out the next" in second, "Lab: at most" in second) == (False, True)


def test_the_page_of_rules_takes_as_many_queries_at_any_size(campaign, named, ruled, ask):
    def queries():
        with CaptureQueriesContext(connection) as made:
            ask("rules")
        return len(made)

    school = campaign.funds.first()
    make_limit(campaign, "Own", 9, funds=[school])
    few = queries()
    for n in range(5):
        group = make_group(campaign, f"Group {n}", named["A"])
        make_fund(campaign, f"Fund {n}", 1, group, campaign.groups.get(name="West"))
        make_limit(campaign, f"Limit {n}", 9, group, funds=[school])
    assert queries() == few
