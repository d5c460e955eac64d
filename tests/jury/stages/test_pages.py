from django.db import connection
from django.test.utils import CaptureQueriesContext

from jury.assignments.readers import readers_of
from jury.assignments.services import share_out
from jury.scoring import services as scoring
from tests.factories import add_pairs
from tests.jury.stages.contest import FILES, INTERVIEWS
from tests.support import Tab, signed_in, text_of


def test_the_chair_reads_the_list_amends_it_and_closes(contest, chair, juror):
    contest.score(chair, FILES)
    client = signed_in(chair)
    page = text_of(client.get(contest.page("stages:stage", "Files")))
    assert "3 Cy T3 4 Goes through" in page
    assert "4 Di T4 3.9 Not shortlisted" in page
    assert "leaves 1 topic with no applicant: T4" in page

    tab = Tab(chair, contest.page("stages:close", "Files"))
    client.post(contest.page("stages:decide", "Files", "Di", "add"), {"reason": "Close call"})
    assert "changed while this page was open" in text_of(tab.save({"regardless": "on"}))
    assert "Close it although 4 scores are missing" in text_of(tab.save({}))
    assert not contest["Files"].passages.exists()
    assert tab.save({"regardless": "on"}).status_code == 302
    assert contest["Files"].passages.filter(result="through").count() == 4
    assert "Stage closed" in text_of(client.get(contest.page("log:entries")))


def test_a_stage_and_its_criterion_are_made_on_the_pages(campaign, chair):
    client, root = signed_in(chair), f"/campaigns/{campaign.pk}/values/"
    fields = {"name": "Files", "weight": 0, "pass_mark": "2,5", "scores_due": "2099-05-03"}
    assert "Its mark is no part of the value. The pass mark is 2.5." in text_of(
        client.post(root + "stages/new/", fields, follow=True)
    )
    criterion = {
        "name": "Record",
        "about": "student",
        "weight": 1,
        "guidance": "Look at the thesis",
    }
    assert client.post(root + "method/criteria/new/", criterion).status_code == 400
    client.post(root + "method/criteria/new/", criterion | {"stage": campaign.stages.get().pk})
    ana = add_pairs(campaign, "Ana Optics 1 -")["Ana"]
    assert "1 application to score by 3 May 2099" in text_of(client.get(root + "queue/"))
    assert "Look at the thesis" in text_of(client.get(root + f"queue/students/{ana.pk}/"))


def test_scores_sent_after_the_close_are_refused_and_not_lost(contest, juror):
    tab = Tab(juror, contest.url("score-student", contest["Ada"]) + f"?stage={contest['Files'].pk}")
    contest.close("Files", FILES)
    page = text_of(tab.save({f"score-{contest['Record'].pk}-0": "1", "comment": "Typed at length"}))
    assert "is closed" in page
    assert "Typed at length" in page
    assert not juror.scores.exists()
    assert not juror.comments.exists()


def test_the_page_of_a_pair_works_through_the_stages(contest, chair):
    contest.close("Files", FILES)
    contest.close("Interview", INTERVIEWS)
    client = signed_in(chair)
    assert "(1 × 4 + 1 × 3.7) ÷ 2 = 3.85" in text_of(
        client.get(contest.url("pair", contest.pair("Cy", "T3")))
    )
    assert "Ada, T1: Out" in text_of(client.get(contest.url("home")))


def test_launching_with_scores_missing_needs_a_tick(contest, campaign, chair, juror):
    contest.close("Files", FILES)
    contest.score(chair, INTERVIEWS)
    tab = Tab(chair, contest.page("dashboard:launch"))
    assert "Launching closes the stage “Interview”" in text_of(tab.page)
    assert "1 student is out and has not been told" in text_of(tab.page)
    assert "although 3 scores are missing" in text_of(tab.save({"protocol": "safe"}))
    campaign.refresh_from_db()
    assert not campaign.launched_at
    tab.save({"protocol": "safe", "regardless": "on"})
    campaign.refresh_from_db()
    assert campaign.launched_at


def test_lists_take_a_flat_number_of_queries(contest, campaign, chair, juror):
    pages = [contest.page(name) for name in ("meeting:home", "assignments:home", "notices:home")]
    pages += [contest.url("queue"), contest.url("progress"), contest.page("stages:stage", "Files")]

    def counts(names):
        contest.named |= add_pairs(campaign, "\n".join(f"{name} Of-{name} 1 -" for name in names))
        share_out(chair, campaign, contest["Files"], readers=readers_of(campaign), each=2)
        scoring.set_eligibility(chair, contest[names[0]], eligible=False, reason="No degree")
        for name in names[1:]:
            for user in (chair, juror):
                contest.score(user, f"Record {name} 9")
                scoring.review(user, contest[name], contest["Files"], {}, comment="Fine")
        client, found = signed_in(chair), []
        for page in pages:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(page).status_code == 200
            found.append(len(queries))
        return found

    assert counts(["Ed", "Fay"]) == counts([f"S{n}" for n in range(8)])
