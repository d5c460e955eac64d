"""Dropping a topic and taking it again sheds nothing that others have said of the pair."""

from decimal import Decimal

import pytest

from jury.scoring.services import override_value, set_eligibility, set_rules
from jury.supervision.selectors import own_topics_with_progress
from jury.supervision.services import give_opinion
from students import services
from tests.factories import make_student, make_supervisor
from tests.jury.imports.uploading import save
from tests.students.applying import open_call, url
from tests.support import signed_in, text_of


@pytest.fixture
def ana(campaign):
    return make_student(campaign, "Ana")


@pytest.fixture
def topics(campaign, ana):
    topics = open_call(campaign, "ice", "peat")
    campaign.topics.update(supervisor=make_supervisor(campaign))
    send(ana, *topics)
    return topics


def send(student, *topics):
    services.send_application(student.user, student, ranks={topic.pk: 1 for topic in topics})


@pytest.mark.parametrize("withdraws", [False, True])
def test_the_opinion_and_the_ruling_come_back_with_the_pair(
    campaign, chair, ana, topics, withdraws
):
    ice, peat = topics
    supervisor, pair = campaign.supervisors.get().user, ana.candidacies.get(topic=ice)
    give_opinion(supervisor, pair, verdict="reserved", comment="No field work")
    set_eligibility(chair, pair, eligible=False, reason="Wrong degree")
    if withdraws:
        services.withdraw_application(ana.user, ana)
    else:
        send(ana, peat)
    client, page = signed_in(chair), url("preparation:student", campaign, ana)
    assert "No field work" not in text_of(client.get(page))

    send(ana, ice, peat)
    text = text_of(client.get(page))
    assert "ice With reservations Supervisor No field work" in text
    assert dict(ana.candidacies.values_list("topic", "eligible")) == {ice.pk: False, peat.pk: True}
    progress = own_topics_with_progress(supervisor, campaign)
    assert [(topic.applicants, topic.awaited) for topic in progress] == [(1, 0), (1, 1)]


def test_a_ruling_that_was_lifted_stays_lifted(chair, ana, topics):
    for eligible in (False, True):
        set_eligibility(chair, ana.candidacies.get(topic=topics[0]), eligible=eligible, reason="x")
    send(ana, topics[1])
    send(ana, *topics)
    assert not ana.candidacies.filter(eligible=False).exists()


def test_a_file_that_brings_a_pair_back_does_not_lift_its_ruling(campaign, chair, ana, topics):
    set_eligibility(chair, ana.candidacies.get(topic=topics[0]), eligible=False, reason="x")
    send(ana, topics[1])
    save(chair, campaign, "name,topic,rank\nAna,ice,1\nAna,peat,2")
    assert ana.candidacies.get(eligible=False).topic == topics[0]


def override(chair, student, topic, value):
    set_rules(chair, student.campaign, scoring="criteria")
    value = None if value is None else Decimal(value)
    override_value(chair, student.candidacies.get(topic=topic), value=value, reason="Plagiarism")


@pytest.mark.parametrize("values", [["0"], ["3", "1.2345"], ["3", None]])
def test_the_latest_override_comes_back_with_the_pair(chair, ana, topics, values):
    ice, peat = topics
    for value in values:
        override(chair, ana, ice, value)
    before = dict(ana.candidacies.values_list("topic", "value"))
    send(ana, peat)
    send(ana, ice, peat)
    assert dict(ana.candidacies.values_list("topic", "value")) == before


@pytest.mark.parametrize(("in_file", "value"), [("", 3), ("8", 8)])
def test_a_file_brings_the_override_back_unless_it_gives_another(
    campaign, chair, ana, topics, in_file, value
):
    override(chair, ana, topics[0], "3")
    send(ana, topics[1])
    text = f"name,topic,rank,value\nAna,ice,1,{in_file}\nAna,peat,2,"
    save(chair, campaign, text, reason="After the interview")
    assert ana.candidacies.get(topic=topics[0]).value == value
