"""Forecasts, the effects of rules, the log, and next year's copy."""

from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from grants.campaigns.models import Campaign
from jury.dashboard import tasks
from jury.results import tasks as result_tasks
from jury.scoring.services import declare_conflict
from tests import factories, runs
from tests.api import Api, problems
from tests.funding import make_fund, make_group, make_limit
from tests.jury.api import world


def test_a_forecast_is_asked_for_then_read(api, campaign):
    end_by = str(timezone.localdate() + timedelta(30))
    assumed = {"leave": 0, "raise_bar": 0, "in_advance": 0, "wave_days": 3, "end_by": end_by}
    nothing = api.get("forecast/")
    assert (nothing["status"], nothing["hindrance"]["code"]) == (None, "empty")
    assert problems(api.put("forecast/", assumed, 409)) == [("empty", None)]
    named, _ids = world.build(campaign)
    assert api.put("forecast/", assumed)["assumptions"] == assumed
    tasks.sweep()
    forecast = api.get("forecast/")
    safe = next(p for p in forecast["comparison"]["protocols"] if p["protocol"] == "safe")
    assert (forecast["status"], safe["value"], safe["filled"]["low"]) == ("done", "100", 2)
    declare_conflict(named["juror"], named["Ana"])
    Api(named["juror"], campaign.pk).get("forecast/", 403)


def test_what_if_names_the_offer_that_then_comes(api, campaign):
    named, ids = world.build(campaign)
    runs.reply(named["Ben"])
    path = f"offers/{ids['offer_id']}/what-if/"
    imagined = [o for o in api.get(path)["offers"] if o["after"] == "withdraw"]
    runs.reply(named["Ana"], "withdraw")
    (made,) = api.list("offers/?status=open")
    assert imagined == [{"after": "withdraw", "student": made["student"], "topics": made["topics"]}]
    assert problems(api.get(path, 409)) == [("not-open", None)]


def test_rules_have_a_cost_before_the_launch_and_a_use_after(api, campaign):
    named = factories.add_pairs(campaign, "Ana Algae 1 9\nBen Bees 1 7")
    assert api.get("funding/effects/") == {"usable": 2, "reach": [], "costs": [], "more": None}
    fund = make_fund(campaign, "School", 2)
    make_limit(campaign, "Lab", 1, make_group(campaign, "Lab", named["Algae"], named["Bees"]))
    effects = api.get("funding/effects/")
    assert effects["reach"] == [{"fund": fund.pk, "students": 2, "topics": 2, "usable": 1}]
    assert [(c["kind"], c["name"], c["cost"]) for c in effects["costs"]] == [("limit", "Lab", "7")]
    runs.launch(campaign)
    assert problems(api.get("funding/effects/", 409)) == [("launched", None)]
    assert [(u["name"], u["open"], u["free"]) for u in api.list("run/funding/")] == [("Lab", 1, 0)]
    runs.finish(campaign)
    result_tasks.sweep()
    (unused,) = api.list("results/unused/")
    assert (unused["grants"], "Lab" in unused["text"]) == (1, True)


def test_the_log_is_followed_from_where_one_left_it(api, campaign):
    named, ids = world.build(campaign)
    last = api.list("log/")[-1]["id"]
    change = {"candidacy": ids["candidacy_id"], "value": "9.5", "reason": "A slip"}
    api.post("run/changes/value/", change)
    entry = api.list(f"log/?after={last}")[0]
    assert (entry["student"], entry["note"]) == (ids["student_id"], "A slip")
    assert {"key": "value", "before": "9.9191", "after": "9.5"} in entry["facts"]
    alike, juror = f"log/?action={entry['action']}", Api(named["juror"], campaign.pk)
    assert juror.list(alike) == [entry]
    declare_conflict(named["juror"], named["Ana"])
    assert juror.list(alike) == []
    assert problems(api.get("log/?until=9999-12-31", 400)) == [("max-value", "until")]


def queries_of_each_list(size):
    campaign = factories.make_campaign(grants=size)
    api, counts = Api(factories.chair_of(campaign), campaign.pk), {}
    factories.add_pairs(campaign, "\n".join(f"S{n} T{n} 1 {n + 1}" for n in range(size)))
    for n in range(size):
        campaign.requirements.create(name=f"R{n}", required=False)
        question = campaign.questions.create(text=f"Q{n}", kind="yes-no", required=False)
        group = campaign.groups.create(kind="students", name=f"G{n}")
        question.placements.create(answer="yes", group=group)
    runs.launch(campaign)
    for n in range(size):
        api.post("publications/", {"by": "name", "note": str(n)}, 201)
    for path in ("requirements/", "questions/", "results/main/", "publications/", "log/"):
        with CaptureQueriesContext(connection) as queries:
            assert len(api.list(path)) >= size
        counts[path] = len(queries)
    return counts


def test_a_list_makes_as_many_queries_at_any_size(db):
    assert queries_of_each_list(2) == queries_of_each_list(4)


def test_a_campaign_is_copied_by_a_chair_who_may_create_one(api, campaign, chair):
    world.build(campaign)
    wanted = {"name": "Next year", "jury": False}
    wanted["offers_end"] = (timezone.now() + timedelta(400)).isoformat()
    chair.creates_campaigns = False
    chair.save()
    api.post("copy/", wanted, 403)
    chair.creates_campaigns = True
    chair.save()
    made = Campaign.objects.get(pk=api.post("copy/", wanted, 201)["id"])
    assert made.name == "Next year"
    assert (made.topics.count(), made.members.count(), made.students.count()) == (3, 1, 0)


def test_the_api_has_every_setting_of_a_campaign(api):
    own_doing = {"draw_seed", "conditions_version", "created_at", "anonymised_at"}
    assert {f.name for f in Campaign._meta.fields} - api.get("settings/").keys() == own_doing
