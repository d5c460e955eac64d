from django.urls import reverse

from jury.privacy.archive import data_of
from jury.results import tasks
from jury.results.documents import award_letter, minutes
from tests.factories import add_pairs
from tests.funding import make_fund, make_group
from tests.pdfs import shaped_text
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
    assert "Paid by Sunset" in shaped_text(award_letter(di.user, di), "-layout")
    [application] = data_of(di.user)["applications"]
    assert application["groups"] == ["West", "Part-time"]
    assert application["offers"][0]["paid_by"] == "Sunset"


def test_the_jurys_main_pages_name_no_hidden_group_and_no_fund_of_it(campaign, chair, juror):
    """tests/access/test_hidden_groups.py does this for the whole site, slowly."""
    di = add_pairs(campaign, "Ada A 1 90\nBo B 1 80\nDi D 1 65")["Di"]
    make_fund(campaign, "School", 1)
    make_fund(campaign, "Sunset", 1, make_group(campaign, "West", di))
    launch(campaign, "rolling")
    finish(campaign)
    tasks.sweep()
    pages = "dashboard:home funding:rules results:home results:why results:lists log:entries"
    urls = [reverse(page, args=[campaign.pk]) for page in pages.split()]
    urls.append(reverse("dashboard:offer", args=[campaign.pk, di.offers.get().pk]))

    def secrets(user):
        client = signed_in(user)
        text = " ".join(text_of(client.get(url)) for url in urls)
        return [word for word in ("West", "Sunset") if word in text]

    assert (secrets(chair), secrets(juror)) == (["West", "Sunset"], [])
    assert "Sunset" not in shaped_text(minutes(chair, campaign))
