from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from jury.results import tasks
from jury.results.explanations import why_of
from jury.results.reasons import Reason, Unused
from protocols import answering, changes, engine
from tests.factories import add_pairs, chair_of, make_campaign, make_student, make_supervisor
from tests.runs import TABLE, finish, launch, reply
from tests.support import signed_in, text_of


def reasons(user, campaign):
    tasks.sweep()
    students = why_of(user, campaign).students
    return {str(campaign.students.get(pk=pk)): reason.value for pk, reason in students.items()}


def page(user, campaign, **query):
    return signed_in(user).get(reverse("results:why", args=[campaign.pk]), query)


def test_each_of_the_engines_reasons_has_a_sentence():
    assert set(engine.Why) <= set(Reason.values)
    assert set(engine.Unused) <= set(Unused.values)


def test_a_student_kept_out_of_the_run_is_not_said_never_to_have_applied(campaign, chair):
    named = add_pairs(
        campaign,
        """
        Barred   Algae  1 9
        Unfit    Algae  1 9
        Unlucky  Dreams 1 9
        Both     Algae  1 9
        Both     Dreams 2 9
        Winner   Algae  1 5
        Partly   Bees   1 9
        Partly   Algae  2 1
        """,
    )
    make_student(campaign, "Idle")
    make_student(campaign, "Gone", retracted_at=timezone.now())
    campaign.students.filter(name="Barred").update(eligible=False)
    campaign.topics.filter(title="Dreams").update(status="proposed")
    for student, topic in [("Unfit", "Algae"), ("Both", "Algae"), ("Partly", "Bees")]:
        named[student].candidacies.filter(topic=named[topic]).update(eligible=False)
    launch(campaign)
    finish(campaign)
    assert reasons(chair, campaign) == {
        "Barred": "ineligible",
        "Unfit": "pairs-ineligible",
        "Unlucky": "not-approved",
        "Both": "ineligible-or-not-approved",
        "Partly": "topic-full",
        "Idle": "never-applied",
        "Gone": "retracted",
    }
    assert "1 grant. The students who remain want only topics" in text_of(page(chair, campaign))


def test_answers_caps_and_the_least_value_each_give_their_reason(db):
    campaign = make_campaign(grants=5, least_value=Decimal(2))
    named = add_pairs(campaign, "No A 1 9\nOut B 1 9\nLost C 1 9\nIn D 1 9\nCap E 1 8\nLow F 1 1")
    make_supervisor(campaign, cap=1).topics.add(named["D"], named["E"])
    launch(campaign)
    reply(named["No"], "decline")
    reply(named["Out"], "withdraw")
    changes.revoke(chair_of(campaign), named["Lost"], reason="No degree")
    finish(campaign)
    assert reasons(chair_of(campaign), campaign) == {
        "No": "declined",
        "Out": "withdrew",
        "Lost": "revoked",
        "Cap": "supervisor-full",
        "Low": "not-fundable",
    }


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, TABLE)
    launch(campaign)
    return named


def test_a_live_run_shows_its_reasons_and_says_when_they_are_old(campaign, chair, named):
    assert page(chair, campaign)["Refresh"]
    tasks.sweep()
    assert "Cleo The grants go to other candidates" in text_of(page(chair, campaign))
    assert "may change with any answer" in text_of(page(chair, campaign))
    reply(named["Ben"], "withdraw")
    assert "The run has moved on" in text_of(page(chair, campaign))
    assert reasons(chair, campaign)["Ben"] == "withdrew"
    assert "The run has moved on" not in text_of(page(chair, campaign))


def test_a_closed_run_never_shows_old_reasons(campaign, chair, named):
    finish(campaign)
    tasks.sweep()
    answering.withdraw(named["Ben"].user, named["Ben"])
    assert "being worked out" in text_of(page(chair, campaign))
    assert reasons(chair, campaign)["Cleo"] == "offers-ended"


def test_the_list_is_searched_and_filtered(campaign, chair, named):
    answering.withdraw(named["Dan"].user, named["Dan"])
    tasks.sweep()

    def found(**query):
        return [str(student) for student, _ in page(chair, campaign, **query).context["rows"]]

    assert found() == ["Cleo", "Dan"]
    assert found(q="cle\0") == found(reason="outvalued") == ["Cleo"]
    assert found(q="Ana") == found(reason="unheard-of") == []


def test_a_recused_juror_learns_no_reason_that_rests_on_values(campaign, juror, named):
    campaign.conflicts.create(juror=juror, student=named["Ana"])
    finish(campaign)
    answering.withdraw(named["Ben"].user, named["Ben"])
    assert reasons(juror, campaign) == {"Ben": "withdrew", "Cleo": "hidden", "Dan": "hidden"}
    assert why_of(juror, campaign).unused == {Unused.HIDDEN: 1}
    assert page(juror, campaign, reason="offers-ended").context["rows"] == []
    assert "next in line" not in text_of(page(juror, campaign)).lower()


def test_a_topic_is_not_full_of_a_student_who_was_never_offered_it(campaign, chair):
    named = add_pairs(campaign, TABLE)
    launch(campaign)
    changes.close_early(chair, campaign, reason="Enough")
    reply(named["Ana"])
    reply(named["Ben"], "withdraw")
    assert reasons(chair, campaign) == {
        "Ben": "withdrew",
        "Cleo": "offers-ended",
        "Dan": "outvalued",
    }
