"""Everything that staff can open, in campaigns where Zora has a grant reserved for her group."""

import pytest
from django.core import mail

from jury.dashboard.launch import launch
from jury.results import tasks as result_tasks
from protocols import changes
from tests.access import world
from tests.access.routes import addresses
from tests.access.test_walk import ask, client_of, readable
from tests.funding import make_fund, make_group, make_limit

GROUP, FUND, LIMIT, REASON = SECRETS = ("Refugee", "Sanctuary", "Haven", "Her papers came")
# Beside a student, the open fund would tell as much as the reserved one.
NAMING_PAYERS = {"results:home", "api:matching", "supervision:home"}


@pytest.fixture
def stages(db, settings, monkeypatch):
    settings.API_CALLS_A_MINUTE = 10**6

    def launch_with_a_reserve(chair, campaign, _protocol):
        zora, walter = campaign.students.filter(name__in=["Zora", "Walter"])
        campaign.conflicts.all().delete()  # so that recusal hides nothing here
        group = make_group(campaign, GROUP, zora)
        fund = make_fund(campaign, FUND, 1, group)
        make_limit(campaign, LIMIT, 1, group)
        launch(chair, campaign, "rolling")
        changes.resize_fund(chair, campaign, fund=fund, grants=2, reason=REASON)
        changes.correct_student_groups(chair, walter, add=[group], reason=REASON)

    monkeypatch.setattr(world, "launch", launch_with_a_reserve)
    cast = world.make_cast()
    stages = world.make_stages(cast)
    preparing = stages[0].campaign
    group = make_group(preparing, GROUP, preparing.students.get(name="Zora"))
    preparing.conflicts.all().delete()
    stages[0].arguments["group_id"] = group.pk
    stages[0].arguments["fund_id"] = make_fund(preparing, FUND, 1, group).pk
    stages[0].arguments["limit_id"] = make_limit(preparing, LIMIT, 1, group).pk
    result_tasks.sweep()
    return cast, stages


@pytest.mark.slow
def test_no_juror_or_supervisor_learns_a_hidden_group(stages):
    cast, stages = stages
    read = {who: set() for who in ("chair", "juror", "supervisor", "other supervisor")}
    asked = dict.fromkeys(address for stage in stages for address in addresses(stage))
    for who, found in read.items():
        client = client_of(cast[who])
        for name, url in asked:
            text = readable(ask(client, "GET", url)[0])
            secrets = (*SECRETS, "School") if name in NAMING_PAYERS else SECRETS
            found.update((secret, url) for secret in secrets if secret in text)
            if '"student_groups": [{' in text:  # the record
                found.add(("groups", url))
        for message in mail.outbox:
            if message.to == [cast[who].email]:
                found.update((s, message.subject) for s in SECRETS if s in message.body)
    assert {secret for secret, _url in read.pop("chair")} == {*SECRETS, "School", "groups"}
    assert read == {"juror": set(), "supervisor": set(), "other supervisor": set()}
