from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from grants.campaigns.services import remove_member
from jury.assignments import services
from jury.scoring import services as scoring
from jury.scoring.progress import scoring_progress
from jury.scoring.queue import queue_of
from tests.factories import make_juror
from tests.jury.scoring.panel import Panel
from tests.support import Tab, mails_to, signed_in, text_of

TABLE = "\n".join(f"S{n} T{n % 2} 1 -" for n in range(6))


@pytest.fixture
def panel(campaign):
    return Panel(campaign, TABLE, {"Record": ("student", 1)})


@pytest.fixture
def jurors(campaign):
    return [make_juror(campaign, name) for name in ("Ida", "Jo", "Kim")]


def seat(user):
    return user.memberships.get()


def keys(*users):
    return [f"juror-{seat(user).pk}" for user in users]


def work(user, panel):
    names = dict(panel.campaign.students.values_list("pk", "name"))
    return [names[item.id] for item in queue_of(user, panel.campaign) if item.kind == "student"]


def page(name, campaign, *rows):
    return reverse(name, args=[campaign.pk, *(row.pk for row in rows)])


def test_sharing_is_even_goes_round_conflicts_and_keeps_work_begun(panel, campaign, chair, jurors):
    ida, jo, _kim = jurors
    scoring.declare_conflict(ida, panel["S0"])
    scoring.declare_conflict(ida, panel["S1"])
    scoring.declare_conflict(jo, panel["S1"])
    panel.score(jo, "Record S5 10\nRecord S4 10")
    fields = {"readers": keys(*jurors), "each": 2}
    done = signed_in(chair).post(page("assignments:share", campaign), fields, follow=True)
    assert "1 application has fewer readers" in text_of(done)
    assert sorted(len(work(user, panel)) for user in jurors) == [3, 4, 4]
    assert {"S0", "S4", "S5"} <= set(work(jo, panel))
    before = [work(user, panel) for user in jurors]
    services.share_out(chair, campaign, None, **fields)
    assert [work(user, panel) for user in jurors] == before
    assert work(chair, panel) == []
    with pytest.raises(ValidationError, match="from 1 to 3"):
        services.share_out(chair, campaign, None, readers=keys(*jurors), each=4)
    with pytest.raises(PermissionDenied):
        services.share_out(ida, campaign, None, **fields)


def test_a_juror_scores_only_their_own_until_the_assignments_go(panel, campaign, chair, jurors):
    ida, jo, _kim = jurors
    scoring.declare_conflict(jo, panel["S0"])
    tab = Tab(chair, page("assignments:student", campaign, panel["S0"]))
    assert "Recused from this application: Jo" in text_of(tab.save({"readers": keys(ida, jo)}))
    tab.save({"readers": keys(ida)})
    panel.score(ida, "Record S0 10")
    with pytest.raises(ValidationError, match="not assigned"):
        panel.score(ida, "Record S1 10")
    services.clear_assignments(chair, campaign, None)
    assert len(work(ida, panel)) == 6


def test_a_panels_applications_go_with_it(panel, campaign, chair, jurors):
    ida, jo, kim = jurors
    a = services.save_panel(chair, campaign, name="A", members=[seat(ida)])
    b = services.save_panel(chair, campaign, name="B", members=[seat(jo), seat(chair)])
    scoring.declare_conflict(jo, panel["T0"])
    services.share_out(chair, campaign, None, readers=[f"panel-{a.pk}", f"panel-{b.pk}"], each=1)
    assert work(ida, panel) == ["S0", "S2", "S4"]
    Tab(chair, page("assignments:panel", campaign, a)).save(
        {"name": "A", "members": [seat(kim).pk]}
    )
    assert (work(ida, panel), work(kim, panel)) == ([], ["S0", "S2", "S4"])
    services.remove_panel(chair, a)
    assert work(kim, panel) == ["S0", "S2", "S4"]


def test_progress_counts_and_names_what_was_assigned(panel, campaign, chair, jurors):
    ida, jo, kim = jurors
    panel.score(ida, "Record S3 10")
    for name, user in {"S0": ida, "S1": ida, "S2": jo, "S3": kim}.items():
        services.assign(chair, panel[name], None, readers=keys(user))
    panel.score(ida, "Record S0 abstain")
    panel.score(jo, "Record S2 1")
    remove_member(chair, seat(kim))
    assert [(p.done, p.due) for p in scoring_progress(chair, campaign)] == [(0, 0), (1, 2), (1, 1)]
    text = text_of(signed_in(chair).get(panel.url("progress")))
    assert "Ida 1 of 2 scores Not finished: S1 Jo Done" in text
    assert "3 applications have no juror" in text


def test_a_juror_is_reminded_of_their_own_work_and_lands_on_it(panel, campaign, chair, jurors):
    ida, jo, _kim = jurors
    scoring.set_rules(chair, campaign, scores_due=date(2099, 5, 3))
    panel.score(ida, "Record S0 10")
    panel.score_all(jo, 10)
    for _click in range(2):
        signed_in(chair).post(page("assignments:remind", campaign))
    [mail] = mails_to(ida)
    assert "5 applications to score by 3 May 2099" in mail.subject
    assert not mails_to(jo) + mails_to(chair)
    home = signed_in(ida).get(page("dashboard:home", campaign))
    assert "5 applications to score by 3 May 2099" in text_of(home)
    assert panel.url("score-student", panel["S1"]) in home.text
