import re

import pytest
from django.core.exceptions import ValidationError

from jury.dashboard.launch import launch
from jury.notices import services
from jury.privacy.archive import data_of
from jury.privacy.erasure import erase
from jury.scoring.services import review, set_eligibility
from students.selection.models import Notice
from tests import runs
from tests.api import Api
from tests.jury.stages.contest import FILES, INTERVIEWS
from tests.support import Tab, mails_to, signed_in, text_of

APPEAL = "Write to the dean within 15 days."


def all_told_to(contest, name):
    """Their pages, API answers, data and mails, without what names them."""
    student = contest[name]
    client, api = signed_in(student.user), Api(student.user, contest.campaign.pk)
    pages = ["applications:application", "answers:status", "answers:withdraw"]
    told = [text_of(client.get(contest.page(page), follow=True)) for page in pages]
    told += [
        api.send("get", path).text
        for path in ("application/", "offers/", f"students/{student.pk}/outcome/")
    ]
    told += [f"{mail.subject} {mail.body}" for mail in mails_to(student.user)]
    told += [str(data_of(student.user)["applications"])]
    return [re.sub(rf"{name}|{student.number}|https?://\S+|\d+", "", text) for text in told]


def test_until_the_release_who_is_out_reads_what_a_waiting_student_reads(contest, campaign, chair):
    type(campaign).objects.update(grants=1)
    for step in [
        lambda: contest.close("Files", FILES),
        lambda: contest.close("Interview", INTERVIEWS),
        lambda: launch(chair, campaign, "safe"),
        lambda: runs.finish(campaign),
    ]:
        step()
        waiting = all_told_to(contest, "Bo")
        assert all_told_to(contest, "Di") == waiting
        assert all_told_to(contest, "Ada") == waiting
    assert len(mails_to(contest["Di"].user)) == 2


def test_positions_do_not_tell_who_is_out(contest, campaign, chair):
    type(campaign).objects.update(grants=1, shows_positions=True)
    contest.close("Files", FILES)
    contest.close("Interview", INTERVIEWS)
    launch(chair, campaign, "safe")
    assert "reserve list" in all_told_to(contest, "Bo")[1]
    assert "reserve list" not in " ".join(all_told_to(contest, "Di"))


def test_each_is_told_their_own_reason_and_then_nothing_more(contest, campaign, chair):
    set_eligibility(chair, contest.pair("Di", "T4"), eligible=False, reason="No degree in law")
    contest.amend("Files", "Bo", False, reason="The transcript is missing")
    contest.close("Files", FILES)
    contest.close("Interview", "Talk Ada 2.9\nTalk Cy 3.7")
    assert services.release(chair, campaign, appeal=APPEAL) == 3
    assert services.release(chair, campaign, appeal=APPEAL) == 0
    launch(chair, campaign, "safe")
    runs.finish(campaign)
    for name, reason in {
        "Ada": "At the stage “Interview”, you did not reach the pass mark of 3.",
        "Bo": "not to keep your application. Its reason: The transcript is missing",
        "Di": "ineligible for “T4”. Its reason: No degree in law",
    }.items():
        user = contest[name].user
        [mail] = mails_to(user)
        page = text_of(signed_in(user).get(contest.page("answers:status"), follow=True))
        for text in (" ".join(mail.body.split()), page, str(data_of(user)["applications"])):
            assert reason in text
            assert APPEAL in text
            assert "2.9" not in text.replace(":2", "")
        assert "waiting" not in page


def test_the_chair_rewords_and_releases_one_kind_at_a_time(contest, campaign, chair):
    contest.close("Files", FILES)
    set_eligibility(chair, contest["Bo"], eligible=False, reason="For our eyes")
    tab = Tab(chair, contest.page("notices:home"))
    assert "not shortlisted at the stage “Files”: it had 3 places" in text_of(tab.page)
    Tab(chair, contest.page("notices:reword", "Bo")).save({"reason": "You hold no degree."})
    fields = {"causes": "ineligible", "appeal": APPEAL}
    assert "changed while this page was open" in text_of(tab.save(fields))
    assert not mails_to(contest["Bo"].user)
    assert "You hold no degree" not in " ".join(all_told_to(contest, "Bo"))
    tab.save(fields)
    [mail] = mails_to(contest["Bo"].user)
    assert "You hold no degree." in mail.body
    assert "our eyes" not in mail.body
    assert not mails_to(contest["Di"].user)
    with pytest.raises(ValidationError, match="has been told"):
        services.reword(chair, contest["Bo"], reason="Another")


def test_a_student_who_was_told_hears_that_they_are_back_in(contest, campaign, chair):
    contest.close("Files", FILES)
    set_eligibility(chair, contest["Bo"], eligible=False, reason="No degree")
    services.release(chair, campaign, appeal=APPEAL)
    contest.amend("Files", "Di", True)
    set_eligibility(chair, contest["Bo"], eligible=True, reason="It came")
    for name in ("Di", "Bo"):
        assert "back in the competition" in mails_to(contest[name].user)[-1].subject
        assert "no further" not in all_told_to(contest, name)[0]


def test_erasure_takes_the_notice_the_comments_and_the_name_in_others(contest, chair, admin):
    di = contest["Di"]
    type(di).objects.filter(pk=di.pk).update(name="Di Quenneville")
    review(chair, di, contest["Files"], {}, comment="Her health is frail")
    review(chair, contest["Bo"], contest["Files"], {}, comment="Better than Di Quenneville")
    contest.amend("Files", "Di", False, reason="Her health")
    contest.close("Files", FILES)
    services.release(chair, contest.campaign, appeal=APPEAL)
    contest.close("Interview", INTERVIEWS)
    launch(chair, contest.campaign, "safe")
    runs.finish(contest.campaign)
    erase(admin, di.user)
    assert [comment.text for comment in chair.comments.all()] == ["Better than […]"]
    assert Notice.objects.get().reason == ""
