"""A page left open never undoes what was saved meanwhile."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Campaign
from jury.preparation.services import set_ranking
from jury.scoring import services
from jury.scoring.models import Rules
from jury.scoring.order import choose_order, move_student
from jury.supervision.services import give_opinion
from protocols import changes
from students.models import Opinion
from students.rankings import ranks_of
from students.services import send_application
from tests import runs
from tests.factories import add_pairs, make_student, make_supervisor, make_user
from tests.jury.scoring.panel import Panel
from tests.support import Tab, text_of


def url(name, *rows):
    return reverse(name, args=[row.pk for row in rows])


@pytest.mark.parametrize(
    ("newer", "told"),
    [("14", "you gave 14"), ("abstain", "you abstained"), ("-", "you cleared this score")],
)
def test_newer_scores_are_shown_and_replaced_only_on_purpose(campaign, juror, newer, told):
    panel = Panel(campaign)
    panel.score(juror, "Record Ana 10")
    tab = Tab(juror, panel.url("score-student", panel["Ana"]))
    panel.score(juror, f"Record Ana {newer}")
    stored = list(juror.scores.values())
    typed = {
        f"score-{panel['Record'].pk}-0": "12",
        f"score-{panel['Fit'].pk}-{panel['Optics'].pk}": "7",
    }

    page = tab.save(typed)
    assert told in text_of(page)
    assert 'value="12"' in page.text
    assert list(juror.scores.values()) == stored
    assert tab.save(typed).status_code == 302
    assert sorted(juror.scores.values_list("points", flat=True)) == [7, 12]
    assert tab.save(typed).status_code == 302  # a second click


def test_a_score_is_compared_by_the_service(campaign, juror):
    panel = Panel(campaign)
    box = panel.box("Record", "Ana")
    panel.score(juror, "Record Ana 14")
    with pytest.raises(services.Outdated):
        services.set_scores(juror, campaign, {box: Decimal(1)}, seen={box: None})
    assert juror.scores.get().points == 14


def test_an_opinion(campaign):
    named, supervisor = add_pairs(campaign, "Ana Optics 1 -"), make_supervisor(campaign)
    campaign.topics.update(supervisor=supervisor)
    tab = Tab(
        supervisor.user, url("supervision:applicant", campaign, named["Optics"], named["Ana"])
    )
    pair = named["Ana"].candidacies.get()
    give_opinion(supervisor.user, pair, verdict="favourable", comment="Newer")
    assert "You sent: “Older”" in text_of(tab.save({"verdict": "reserved", "comment": "Older"}))
    assert Opinion.objects.get().comment == "Newer"


def test_a_topic_added_to_a_ranking_is_not_dropped_unseen(campaign, chair):
    named = add_pairs(campaign, "Ana Optics 1 -\nBen Proofs 1 -")
    ana, optics, proofs = named["Ana"], named["Optics"].pk, named["Proofs"].pk
    tab = Tab(chair, url("preparation:rank", campaign, ana) + f"?ticked=1&t={optics}")
    set_ranking(chair, ana, ranks={optics: 1, proofs: 2})
    page = text_of(tab.save({f"rank-{optics}": "1"}))
    assert "changed while this page was open" in page
    assert "are deleted: Proofs" in page
    assert len(ranks_of(ana)) == 2
    tab.save({f"rank-{optics}": "1"})
    assert ranks_of(ana) == {optics: 1}


def test_the_tie_break_order(campaign, chair):
    named = add_pairs(campaign, "Ana Optics 1 -\nBen Optics 1 -")
    choose_order(chair, campaign, tie_break="entry")
    tab = Tab(chair, url("scoring:order", campaign))
    move_student(chair, named["Ben"], place=1)
    assert "changed while this page was open" in text_of(tab.save({"tie_break": "draw"}))
    assert campaign.students.get(position=0) == named["Ben"]
    tab.save({"tie_break": "draw"})
    assert Rules.of(campaign).tie_break == "draw"


def test_an_account(db):
    user = make_user("Old")
    tab = Tab(user, reverse("accounts:account"))
    type(user).objects.update(name="Newer")
    assert tab.save({"name": "Old", "language": "en"}).status_code == 400
    user.refresh_from_db()
    assert user.name == "Newer"


@pytest.mark.parametrize("kind", ["settings", "topic", "supervisor", "student", "criterion"])
def test_a_save_that_wins_the_lock_is_not_undone(campaign, chair, kind):
    route, row, field, others = {
        "settings": ("campaign-settings", campaign, "name", {}),
        "topic": (
            "preparation:edit-topic",
            campaign.topics.create(title="A"),
            "title",
            {"places": 1},
        ),
        "supervisor": ("preparation:edit-supervisor", make_supervisor(campaign), "name", {}),
        "student": ("preparation:edit-student", make_student(campaign, "Ana"), "name", {}),
        "criterion": (
            "scoring:criterion",
            campaign.criteria.create(name="Fit", about="pair"),
            "name",
            {"about": "pair", "weight": 1},
        ),
    }[kind]
    tab = Tab(chair, url(route, *dict.fromkeys([campaign, row])))
    if kind == "settings":
        shown = {field.name: field.value() for field in tab.page.context["form"]}
        others = {name: value for name, value in shown.items() if value is not None}
    stored, waiting = type(row).objects.filter(pk=row.pk), [True]

    def theirs_comes_first(execute, sql, *arguments):
        if connection.in_atomic_block and 'FROM "campaigns_campaign"' in sql and waiting:
            waiting.clear()
            stored.update(**{field: "Theirs"})
        return execute(sql, *arguments)

    with connection.execute_wrapper(theirs_comes_first):
        page = tab.save(others | {field: "Mine"})
    assert getattr(stored.get(), field) == "Theirs"
    assert "You sent: “Mine”" in text_of(page)


def test_a_student_replaces_only_the_ranking_that_was_read(campaign, chair):
    named = add_pairs(campaign, "Ana Optics 1 -\nBen Proofs 1 -")
    now, ana = timezone.now(), named["Ana"]
    Campaign.objects.update(applications_open=now, applications_close=now + timedelta(1))
    with pytest.raises(ValidationError, match="changed while"):
        send_application(ana.user, ana, ranks={named["Proofs"].pk: 1}, seen={})
    assert ranks_of(ana) == {named["Optics"].pk: 1}


def test_a_change_to_the_run_is_previewed_again_after_another(campaign, chair):
    add_pairs(campaign, "Ana Optics 1 5")
    runs.launch(campaign)
    tab = Tab(chair, reverse("changes:change", args=[campaign.pk, "grants"]))
    tab.save({"grants": 3, "reason": "Older"})
    changes.set_grants(chair, campaign, grants=5, reason="Newer")
    assert "Another change was made" in text_of(tab.save({"confirm": ""}))
    assert Campaign.objects.get().grants == 5
    tab.save({"confirm": ""})
    assert Campaign.objects.get().grants == 3
