from django.urls import reverse

from jury.privacy.archive import data_of
from tests.factories import add_pairs
from tests.funding import make_fund, make_group
from tests.runs import finish, launch
from tests.support import signed_in, text_of


def test_a_student_sees_their_own_groups_and_who_pays(campaign, chair, juror):
    named = add_pairs(campaign, "Ada A 1 90\nDi D 1 65")
    ada, di = named["Ada"], named["Di"]
    make_fund(campaign, "School", 1)
    make_fund(campaign, "Sunset", 1, make_group(campaign, "West", di))
    make_group(campaign, "Part-time", di, visible=True)

    def read(user, page, *ids):
        return text_of(signed_in(user).get(reverse(page, args=[campaign.pk, *ids])))

    assert "West (known only to you and the chair)" in read(di.user, "applications:application")
    assert "groups" not in read(ada.user, "applications:application")
    assert "Groups West Hidden from jurors Part-time" in read(chair, "preparation:student", di.pk)
    assert "Groups Part-time Application" in read(juror, "preparation:student", di.pk)

    launch(campaign, "rolling")
    finish(campaign)
    assert "Paid by: Sunset" in read(di.user, "answers:status")
    [application] = data_of(di.user)["applications"]
    assert application["groups"] == ["West", "Part-time"]
    assert application["offers"][0]["paid_by"] == "Sunset"
