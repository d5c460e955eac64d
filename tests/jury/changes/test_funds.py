"""Funds and limits in a live run: the changes, the dashboard, the reasons, and who may know."""

from datetime import timedelta

import pytest
from django.core import mail
from django.core.exceptions import ValidationError
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Action
from jury.dashboard.forecast.selectors import compare
from jury.dashboard.models import Forecast
from jury.results import tasks as results
from protocols import changes, engine, history
from protocols.engine.solvers import program
from protocols.models import Outlook
from tests import runs
from tests.api import Api, problems
from tests.factories import add_pairs
from tests.funding import make_fund, make_group, make_limit
from tests.runs import awaited, fresh_run, open_offer, reply
from tests.support import mails_to, signed_in, text_of

WHY = {"reason": "The funder agrees."}
TABLE = """
    Ada Tides 1 90
    Bo  Kelp  1 85
    Cy  Oaks  1 80
    Di  Moss  1 65
    Ed  Ferns 1 50
"""


@pytest.fixture
def named(campaign, juror):
    return add_pairs(campaign, TABLE)


@pytest.fixture
def reserve(campaign, named):
    """Two open grants and one for West, a hidden group that Di is in. The rules cross."""
    named["West"] = make_group(campaign, "West", named["Di"])
    named["School"] = make_fund(campaign, "School", 2)
    named["Reserve"] = make_fund(campaign, "Reserve", 1, named["West"])
    runs.launch(campaign, "rolling")
    return named


@pytest.fixture
def nested(campaign, named):
    """Ada has the marine laboratory's one grant, Cy the region's, and Di the school's other."""
    named["Marine"] = make_group(campaign, "Marine", named["Tides"], named["Kelp"])
    named["Forest"] = make_group(campaign, "Forest", named["Oaks"])
    named["West"] = make_group(campaign, "West", named["Ed"])
    named["School"] = make_fund(campaign, "School", 2)
    named["Region"] = make_fund(campaign, "Region", 1, named["Forest"])
    named["Lab"] = make_limit(campaign, "Marine lab", 1, named["Marine"])
    runs.launch(campaign)
    return named


def read(user, name, *args):
    return text_of(signed_in(user).get(reverse(name, args=args)))


def reasons(user, campaign):
    results.explain(fresh_run(campaign).pk)
    rows = Api(user, campaign.pk).list("results/unfunded/")
    names = {student.pk: str(student) for student in campaign.students.all()}
    return {names[row["student"]]: row["text"] for row in rows}


def paid(campaign):
    return {str(o.student): o.fund.name for o in runs.finish(campaign).offers.accepted()}


def change_page(campaign, kind, student=None):
    if student:
        return reverse("changes:student-change", args=[campaign.pk, student.pk, kind])
    return reverse("changes:change", args=[campaign.pk, kind])


CASES = {
    "resize-fund": ({"fund": "School", "grants": 3}, Action.FUND_RESIZED, "Ed"),
    "add-fund": ({"name": "Acme", "grants": 1, "topic": "Ferns"}, Action.FUND_ADDED, "Ed"),
    "resize-limit": ({"limit": "Lab", "grants": 2}, Action.LIMIT_RESIZED, None),
    "move-grants": (
        {"source": "Region", "target": "School", "grants": 1},
        Action.GRANTS_MOVED,
        None,
    ),
    "topic-groups": ({"topic": "Ferns", "add": ["Forest"]}, Action.TOPIC_REGROUPED, None),
    "student-groups": ({"student": "Ed", "remove": ["West"]}, Action.STUDENT_REGROUPED, None),
}


def with_ids(fields, named):
    def to_id(value):
        if isinstance(value, list):
            return [*map(to_id, value)]
        return named[value].pk if value in named else value

    return {name: to_id(value) for name, value in fields.items()}


@pytest.mark.parametrize("kind", CASES)
def test_each_change_is_previewed_on_its_page_then_made_and_logged(campaign, chair, nested, kind):
    fields, action, newcomer = CASES[kind]
    url = change_page(campaign, kind, nested.get(fields.get("student")))
    data = with_ids(fields, nested) | {"topic": fields.get("topic", "")} | WHY
    client, steps = signed_in(chair), fresh_run(campaign).steps
    assert client.get(url).status_code == 200
    preview = text_of(client.post(url, data))
    assert f"Next offers {newcomer or 'None for now'}" in preview
    assert fresh_run(campaign).steps == steps
    assert client.post(url, data | {"confirm": ""}).status_code == 302
    assert WHY["reason"] in campaign.entries.get(action=action).note.text
    assert awaited(campaign) == ["Ada", "Cy", "Di", *[newcomer] * bool(newcomer)]
    campaign.refresh_from_db()
    state = history.state_of(fresh_run(campaign))
    assert campaign.grants == state.grants == 3 + bool(newcomer)
    assert {f.id: f.grants for f in state.rules.funds} == dict(
        campaign.funds.values_list("pk", "grants")
    )
    runs.finish(campaign)
    assert runs.verdict(campaign).problem is None


@pytest.mark.parametrize(
    ("kind", "guarantee"),
    [
        *((kind, "optimal") for kind in ("resize-fund", "add-fund", "student-groups")),
        *((kind, "keeps-promises") for kind in ("resize-limit", "move-grants", "topic-groups")),
    ],
)
def test_the_api_states_the_guarantee_that_remains(campaign, chair, nested, kind, guarantee):
    fields, action, _newcomer = CASES[kind]
    body, api = with_ids(fields, nested) | WHY, Api(chair, campaign.pk)
    if kind == "add-fund":
        body["topics"] = [body.pop("topic")]
    found = api.post(f"run/changes/{kind}/", body | {"dry_run": True})["consequences"]
    assert (found["guarantee"], found["protocol"]) == (guarantee, "safe")
    assert not campaign.entries.filter(action=action).exists()
    api.post(f"run/changes/{kind}/", body)
    assert api.get("run/")["guarantee"] == guarantee


@pytest.mark.parametrize(
    ("kind", "fields", "code"),
    [
        ("resize-fund", {"fund": "School", "grants": 1}, "broken-promise"),
        ("resize-limit", {"limit": "Lab", "grants": 0}, "broken-promise"),
        ("move-grants", {"source": "School", "target": "Region", "grants": 1}, "broken-promise"),
        ("topic-groups", {"topic": "Moss", "add": ["Marine"]}, "broken-promise"),
        ("topic-groups", {"topic": "Oaks", "remove": ["Forest"]}, "broken-promise"),
        ("grants", {"grants": 4}, "several-funds"),
        ("topic-groups", {"topic": "Oaks", "add": ["Forest"]}, None),
        ("move-grants", {"source": "Region", "target": "School", "grants": 2}, None),
        ("move-grants", {"source": "School", "target": "School", "grants": 1}, None),
        ("add-fund", {"name": "school", "grants": 1}, None),
    ],
)
def test_a_refused_change_leaves_everything_as_it_was(campaign, chair, nested, kind, fields, code):
    def stored():
        rules = [*campaign.funds.values(), *campaign.limits.values()]
        return rules, [*campaign.groups.values("name", "topics")], fresh_run(campaign).steps

    before = stored()
    refusal = Api(chair, campaign.pk).post(
        f"run/changes/{kind}/", with_ids(fields, nested) | WHY, 409
    )
    assert code in (None, problems(refusal)[0][0])
    assert stored() == before


def test_a_change_that_makes_the_rules_cross_goes_on_under_rolling(campaign, chair, juror, nested):
    client, url = signed_in(chair), change_page(campaign, "add-fund")
    data = {"name": "Reserve", "grants": 1, "student_groups": [nested["West"].pk]}
    data["reason"] = "For the West."
    preview = text_of(client.post(url, data))
    assert "“Reserve” concerns some students and not others." in preview
    assert "switches to Rolling" in preview
    assert "New No guarantee on the value." in preview
    mail.outbox.clear()
    client.post(url, data | {"confirm": ""})
    assert fresh_run(campaign).protocol == "rolling"
    told = " ".join(f"{m.subject} {m.body}" for m in mails_to(juror))
    seen = (
        told + read(juror, "log:entries", campaign.pk) + read(juror, "dashboard:home", campaign.pk)
    )
    assert "A change made the funding rules cross." in seen
    assert not any(word in seen for word in ("West", "Reserve"))
    assert "Reserve pays for 1 grant, for West" in read(chair, "log:entries", campaign.pk)

    assert "Switch protocol" not in read(chair, "changes:menu", campaign.pk)
    with pytest.raises(ValidationError, match="“Reserve” concerns some students"):
        changes.switch_protocol(chair, campaign, protocol="safe", **WHY)
    assert paid(campaign) == {"Ada": "School", "Cy": "Region", "Di": "School", "Ed": "Reserve"}
    assert runs.verdict(campaign).problem is None


def test_a_run_with_one_pool_takes_a_fund_even_after_a_close(campaign, chair, named):
    runs.launch(campaign)
    assert "Funds and limits" not in read(chair, "dashboard:home", campaign.pk)
    runs.finish(campaign)
    end = timezone.now() + timedelta(days=200)
    changes.reopen(chair, campaign, offers_end=end, **WHY)
    topics = [named["Tides"], named["Moss"]]
    changes.add_fund(
        chair, campaign, name="Acme", grants=1, topics=topics, pool_name="School", **WHY
    )
    assert awaited(campaign) == ["Di"]  # Ada's fund is fixed, so Cy cannot have her grant
    assert paid(campaign) == {"Ada": "School", "Bo": "School", "Di": "Acme"}
    assert runs.verdict(campaign).problem is None


def test_max_sum_takes_no_second_fund(campaign, chair, named):
    runs.launch(campaign, "max-sum")
    with pytest.raises(ValidationError, match="only for one open fund"):
        changes.add_fund(chair, campaign, name="Acme", grants=1, **WHY)
    assert not campaign.funds.exists()


def test_the_number_of_grants_still_changes_with_one_fund(campaign, chair, named):
    make_fund(campaign, "School", 1)
    make_limit(campaign, "Marine lab", 1, make_group(campaign, "M", named["Tides"], named["Kelp"]))
    runs.launch(campaign)
    changes.set_grants(chair, campaign, grants=2, **WHY)
    assert (campaign.funds.get().grants, awaited(campaign)) == (2, ["Ada", "Cy"])


def test_a_late_applicant_comes_with_their_groups(campaign, chair, reserve):
    reply(reserve["Di"], "withdraw")
    late = {"name": "Flo", "email": "flo@uni.example", "topic1": "Moss", "rank1": 1, "value1": 5}
    late |= {"groups": [reserve["West"].pk], "confirm": ""}
    signed_in(chair).post(change_page(campaign, "late-applicant"), late | WHY)
    assert paid(campaign)["Flo"] == "Reserve"


def test_a_corrected_group_brings_an_offer_and_no_juror_hears_of_it(
    campaign, chair, juror, reserve
):
    with pytest.raises(ValidationError, match="break"):
        changes.correct_student_groups(chair, reserve["Di"], remove=[reserve["West"]], **WHY)
    reply(reserve["Di"], "withdraw")
    mail.outbox.clear()
    changes.correct_student_groups(chair, reserve["Ed"], add=[reserve["West"]], **WHY)
    assert awaited(campaign) == ["Ada", "Bo", "Ed"]
    assert not mails_to(juror)
    assert WHY["reason"] in read(chair, "log:entries", campaign.pk)
    assert WHY["reason"] not in read(juror, "log:entries", campaign.pk)


def test_the_dashboard_draws_each_fund_and_limit(campaign, juror, nested):
    reply(nested["Ada"])
    reply(nested["Cy"], "withdraw")
    text = read(juror, "dashboard:home", campaign.pk)
    assert "School pays for 2 grants, on any topic and for any student 1 1 0" in text
    assert "Region pays for 1 grant, on Forest topics 0 0 1" in text
    assert "Marine lab: at most 1 grant, on Marine topics 1 0 0" in text


def test_the_chair_is_told_once_of_a_stranded_grant_and_moves_it(campaign, chair, reserve):
    reply(reserve["Di"], "withdraw")
    runs.accept_all(campaign)
    [told] = [message for message in mails_to(chair) if "cannot give" in message.subject]
    assert "Reserve: 1 grant can no longer be used." in told.body
    assert "Reserve: 1 grant can no longer be used." in read(chair, "dashboard:home", campaign.pk)
    assert reasons(chair, campaign)["Cy"] == (
        "School has no grant left. No other fund may pay for them on a topic that has room. "
        "What is left in Reserve is for West students only."
    )
    assert "1 grant of Reserve. No student is left whom" in read(chair, "results:why", campaign.pk)
    changes.move_grants(
        chair, campaign, source=reserve["Reserve"], target=reserve["School"], grants=1, **WHY
    )
    assert awaited(campaign) == ["Cy"]
    assert "can no longer be used" not in read(chair, "dashboard:home", campaign.pk)


def test_a_grant_that_a_limit_leaves_idle_is_told_when_the_run_settles(campaign, chair, nested):
    for name in ("Di", "Ed"):
        reply(nested[name], "withdraw")
    assert Outlook.objects.get().told_idle == {}
    runs.accept_all(campaign)
    assert any("School: 1 grant can no longer be used." in m.body for m in mails_to(chair))
    assert reasons(chair, campaign)["Bo"] == "Marine lab has its one grant."
    text = read(chair, "results:why", campaign.pk)
    assert "1 grant of School. Students remain, but a limit is reached. Marine lab has" in text


def test_a_juror_learns_nothing_of_a_hidden_group_from_the_run(campaign, chair, juror, reserve):
    make_limit(campaign, "Quota", 9, reserve["West"])
    offer, client = open_offer(reserve["Di"]), signed_in(juror)
    assert len(set(reasons(juror, campaign).values())) == 1
    pages = [("dashboard:home",), ("results:why",), ("dashboard:offer", offer.pk)]
    for user, knows in [(juror, False), (chair, True)]:
        text = " ".join(read(user, name, campaign.pk, *args) for name, *args in pages)
        assert [word in text for word in ("West", "Reserve", "School", "By accepting")] == [
            knows
        ] * 4
    for name, *args in [("dashboard:what-if", offer.pk), ("results:record",)]:
        assert client.get(reverse(name, args=[campaign.pk, *args])).status_code == 403
    Api(juror, campaign.pk).get(f"offers/{offer.pk}/why/", 403)
    for name in ("Ada", "Cy"):
        assert "West" not in read(reserve[name].user, "answers:status", campaign.pk)

    campaign.groups.update(visible=True)
    assert "Reserve pays for 1 grant" in read(juror, "dashboard:home", campaign.pk)
    assert reasons(juror, campaign) == reasons(chair, campaign)


def test_what_if_follows_the_rules(campaign, chair, reserve):
    def after_withdrawal(name):
        text = read(chair, "dashboard:what-if", campaign.pk, open_offer(reserve[name]).pk)
        return text.partition("withdraws")[2]

    assert "Cy would get a new offer" in after_withdrawal("Ada")
    assert "Nobody would get a new offer" in after_withdrawal("Di")


def test_a_forecast_before_the_launch_plays_what_the_rules_allow(
    campaign, chair, named, monkeypatch
):
    monkeypatch.setattr("jury.dashboard.tasks.RUNS", 2)
    make_limit(campaign, "Quota", 1, make_group(campaign, "West", named["Ada"], named["Bo"]))
    client, url = signed_in(chair), reverse("dashboard:forecast", args=[campaign.pk])
    initial = client.get(url).context["form"]
    client.post(url, {field.name: field.value() for field in initial} | {"leave": 0})
    assert {s.protocol for s in compare(Forecast.objects.get()).summaries} == {"rolling", "merit"}
    assert "The funds and limits do not allow: Safe, Sequential" in text_of(client.get(url))


def test_nothing_is_solved_under_the_lock_after_an_answer(campaign, chair, reserve, monkeypatch):
    solve, locked = program.solve, []

    def spy(*args, **options):
        locked.append(connection.in_atomic_block)
        return solve(*args, **options)

    monkeypatch.setattr(program, "solve", spy)
    reply(reserve["Ada"], "decline")
    reply(reserve["Bo"])
    changes.close_early(chair, campaign, **WHY)
    runs.accept_all(campaign)
    assert fresh_run(campaign).is_closed
    assert set(locked) == {False}


def test_the_record_says_that_the_solver_stopped_short(campaign, named, monkeypatch):
    monkeypatch.setattr(program, "WORK", 0.0)
    make_limit(campaign, "Quota", 1, make_group(campaign, "West", named["Ada"], named["Bo"]))
    [offered] = history.events_of(runs.launch(campaign, "rolling"))
    assert (type(offered), offered.stopped_short, len(offered.offers)) == (engine.Offered, True, 2)
