import re
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from grants.campaigns.services import remove_member
from jury.scoring import services
from jury.scoring.recusal import sight_of
from jury.scoring.values import pairs_of
from tests.factories import make_juror
from tests.jury.scoring.panel import Panel
from tests.support import signed_in, text_of


def everything_shown_to(user, panel):
    """Every page and export of this app, with the checklist and the log."""
    campaign, client = panel.campaign, signed_in(user)
    pages = ["home", "queue", "progress", "disagreements", "method", "conflicts", "order"]
    urls = [panel.url(name) for name in [*pages, "export-csv"]]
    urls += [f"{urls[0]}?show={show}" for show in ("unvalued", "overridden", "ineligible")]
    urls += [panel.url("pair", pair) for pair in pairs_of(campaign).order_by("pk")]
    urls += [panel.url("score-topic", topic) for topic in campaign.topics.all()]
    urls += [panel.url(n, s) for s in campaign.students.all() for n in ("student", "score-student")]
    urls += [reverse(name, args=[campaign.pk]) for name in ("dashboard:home", "log:entries")]
    return {
        url: re.sub(rb'(token|form-of)" value="[^"]+', b"", client.get(url).content) for url in urls
    }


@pytest.mark.parametrize(
    ("conflict", "hidden"),
    [
        ("Ana", "Record Ana {0}\nFit Ana Optics {0}\nFit Ana Proofs {0}"),
        ("Optics", "Merit Optics {0}\nFit Ana Optics {0}\nRecord Ana {0}"),
    ],
    ids=["student", "topic"],
)
@pytest.mark.slow
def test_a_hidden_score_changes_nothing_that_the_recused_juror_sees(
    panel, chair, juror, other, conflict, hidden
):
    panel.score_all(other, 10)
    panel.score(chair, "Record Ben 12\nRecord Cleo 19")
    services.declare_conflict(juror, panel[conflict])
    leaver = make_juror(panel.campaign, "Leaver")
    panel.score(leaver, hidden.format(3))
    remove_member(chair, panel.campaign.members.get(user=leaver))
    before = everything_shown_to(juror, panel)
    assert b"Leaver" not in before[panel.url("export-csv")]

    panel.score(chair, hidden.format(20))  # moves the means, and the jurors now disagree
    assert everything_shown_to(juror, panel) == before
    panel.score(chair, hidden.format("-"))
    panel.score(other, hidden.format("abstain"))
    assert panel.value("Ana", "Optics") is None
    assert everything_shown_to(juror, panel) == before
    pair = panel.pair("Ana", "Optics")
    services.override_value(chair, pair, value=Decimal(9000), reason="Outstanding")
    assert everything_shown_to(juror, panel) == before


def test_a_hidden_entered_value_changes_nothing_that_its_supervisor_sees(direct, chair, juror):
    direct.supervise(juror, "Optics")
    before = everything_shown_to(juror, direct)
    for value in (Decimal(9000), None):
        services.set_value(chair, direct.pair("Ana", "Optics"), value)
        assert everything_shown_to(juror, direct) == before


def test_a_hidden_value_can_be_neither_written_nor_guessed(direct, juror):
    services.declare_conflict(juror, direct["Ana"])
    pk, client = direct.pair("Ana", "Optics").pk, signed_in(juror)
    for name in ("home", "save"):
        for guess in ("7", "8"):
            response = client.post(direct.url(name), {f"value-{pk}": "1", f"seen-{pk}": guess})
            assert response.status_code == 403
    refused = client.post(direct.url("home"), {f"value-{pk}": "bad"})
    assert "Recused" in text_of(refused)
    assert b"data-stored" not in refused.content
    assert direct.value("Ana", "Optics") == 7


def test_recusal_from_a_topic_covers_its_applicants_only_where_students_are_scored(
    panel, chair, juror
):
    panel.supervise(juror, "Optics")
    assert sight_of(juror, panel.campaign).hidden_students == {panel["Ana"].pk}
    with pytest.raises(PermissionDenied):
        panel.score(juror, "Record Ana 20")
    services.remove_criterion(chair, panel["Record"])
    sight = sight_of(juror, panel.campaign)
    assert sight.sees(panel["Ana"].pk, panel["Proofs"].pk)
    assert not sight.sees(panel["Ana"].pk, panel["Optics"].pk)


def test_the_chair_may_let_supervisors_score_their_own_topics(panel, chair, juror):
    panel.supervise(juror, "Optics")
    services.set_rules(chair, panel.campaign, recuse_supervisors=False)
    assert sight_of(juror, panel.campaign).whole


def test_no_score_of_a_recused_juror_counts_in_that_pair(panel, chair, juror, other):
    panel.score_all(other, 10)
    panel.score_all(juror, 20)
    conflict = services.declare_conflict(juror, panel["Ana"])
    assert panel.value("Ana", "Proofs") == 10  # not even their score for the topic
    assert panel.value("Ben", "Proofs") == 15
    with pytest.raises(PermissionDenied):
        services.lift_conflict(juror, conflict)
    services.lift_conflict(chair, conflict)
    assert panel.value("Ana", "Proofs") == 15


def test_the_scores_of_a_removed_juror_stop_counting(panel, chair, juror, other):
    panel.score_all(other, 10)
    panel.score_all(juror, 20)
    remove_member(chair, panel.campaign.members.get(user=juror))
    assert panel.value("Ben", "Proofs") == 10


def test_a_recused_chair_sees_all_but_does_not_score(panel, chair, juror):
    panel.score_all(juror, 10)
    panel.score_all(chair, 20)
    panel.supervise(chair, "Optics")
    assert sight_of(chair, panel.campaign).whole
    page = text_of(signed_in(chair).get(panel.url("pair", panel.pair("Ana", "Optics"))))
    assert "The value is 10." in page
    assert "Chair Recused: not counted" in page
    with pytest.raises(PermissionDenied):
        panel.score(chair, "Merit Optics 19")


def test_only_a_chair_declares_somebody_elses_conflict(panel, chair, juror, other):
    with pytest.raises(PermissionDenied):
        services.declare_conflict(other, panel["Ana"], juror)
    url = panel.url("conflict-student", panel["Ana"])
    signed_in(other).post(url, {"juror": juror.pk})
    assert sight_of(juror, panel.campaign).whole
    for _twice in range(2):
        signed_in(chair).post(url, {"juror": juror.pk})
    assert [conflict.juror for conflict in panel.campaign.conflicts.all()] == [other, juror]


def test_scoring_changes_no_students_page_or_mailbox(campaign, chair, juror, mailoutbox):
    panel = Panel(campaign)
    client = signed_in(panel["Ana"].user)

    def pages():
        names = ("answers:status", "applications:application")
        urls = ["/", *(reverse(name, args=[campaign.pk]) for name in names)]
        return [text_of(client.get(url, follow=True)) for url in urls]

    before = pages()
    panel.score_all(juror, 17)
    services.override_value(chair, panel.pair("Ana", "Optics"), value=Decimal(3), reason="Weak")
    services.set_eligibility(chair, panel.pair("Ana", "Proofs"), eligible=False, reason="Field")
    services.set_eligibility(chair, panel["Ana"], eligible=False, reason="No degree")
    services.declare_conflict(juror, panel["Ana"])
    assert pages() == before
    assert mailoutbox == []
    assert client.get(panel.url("home")).status_code == 404
