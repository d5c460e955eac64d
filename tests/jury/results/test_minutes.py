from decimal import Decimal

import pytest

from grants.campaigns.models import Action
from jury.results import documents, services
from jury.results.documents.course import SENTENCES
from jury.scoring.models import Criterion
from protocols import changes
from tests.factories import add_pairs, make_supervisor
from tests.funding import make_fund, make_group, make_limit
from tests.pdfs import shaped_text
from tests.runs import TABLE, accept_all, launch


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, TABLE)


def minutes_of(campaign, chair):
    accept_all(campaign)
    services.close(chair, campaign)
    return shaped_text(documents.minutes(chair, campaign), "-layout")


def test_the_minutes_tell_of_criteria_stages_and_recusals(campaign, chair, juror, named):
    launch(campaign)
    campaign.scoring = "criteria"
    campaign.save(update_fields=["scoring"])
    files = campaign.stages.create(name="Files", weight=2, lets_through=3)
    campaign.criteria.create(name="Record", about=Criterion.About.PAIR, weight=3, stage=files)
    for name, result in {"Ana": "through", "Dan": "not-shortlisted"}.items():
        files.passages.create(student=named[name], result=result)
    campaign.conflicts.create(juror=juror, student=named["Ana"])
    campaign.conflicts.create(juror=juror, topic=named["Bees"])
    make_supervisor(campaign, "Dr Voss", user=juror).topics.add(named["Comets"])
    text = minutes_of(campaign, chair)
    for sentence in [
        "Stage “Files”. The criteria were “Record” (weight 3). Its mark has weight 2 in the value.",
        "Of 2 students, 1 went through.",
        "Juror declared a conflict of interest, and was recused from Ana and the topic “Bees”.",
        "Dr Voss was recused from the topics that they supervise.",
    ]:
        assert sentence in text


def test_the_minutes_name_funds_and_who_they_pay(campaign, chair, named):
    make_fund(campaign, "School", 1)
    make_fund(campaign, "Region", 1, make_group(campaign, "Coast", named["Algae"]))
    launch(campaign)
    text = minutes_of(campaign, chair)
    assert "Region pays for 1 grant, on Coast topics." in text
    assert "Ana Algae 1 Region 9" in text


def test_the_minutes_tell_nothing_of_a_hidden_group(campaign, chair, named):
    hidden = make_group(campaign, "Refugees", named["Cleo"])
    make_fund(campaign, "School", 1)
    make_fund(campaign, "Sanctuary", 1, hidden)
    make_limit(campaign, "Quota", 1, hidden)
    launch(campaign, "rolling")
    text = minutes_of(campaign, chair)
    assert "groups of students that only the chair may see" in text
    assert not [word for word in ("Refugees", "Sanctuary", "Quota", "Paid by") if word in text]


def test_changes_are_told_in_sentences(campaign, chair, named):
    launch(campaign)
    changes.set_grants(chair, campaign, grants=3, reason="A gift")
    changes.correct_value(chair, named["Dan"].candidacies.get(), value=Decimal(3), reason="A slip")
    changes.switch_protocol(chair, campaign, protocol="rolling", reason="Haste")
    text = minutes_of(campaign, chair)
    for sentence in [
        "Chair changed the number of grants from 2 to 3. On record: “A gift”",
        "Chair corrected the value of Dan on “Comets” from 2 to 3.",
        "Chair changed the protocol from Safe to Rolling.",
        "Chair closed the run.",
    ]:
        assert sentence in text


def test_each_act_upon_a_run_has_a_sentence():
    assert {action for action in Action if action.startswith("run.")} <= SENTENCES.keys()
