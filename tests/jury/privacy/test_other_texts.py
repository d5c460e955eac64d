"""What an erasure does to texts that are not the person's own."""

import re

from django.db import transaction
from django.urls import reverse

from grants.campaigns.audit import log
from grants.campaigns.models import Action, Note
from jury.privacy.erasure import erase
from jury.privacy.retention import anonymise
from students.models import Opinion
from tests.factories import add_pairs, chair_of, make_campaign, make_student
from tests.funding import make_group
from tests.runs import TABLE, finish, launch
from tests.support import signed_in, text_of


def mail_in(campaign, body):
    return chair_of(campaign).mails.create(campaign=campaign, body=body, status="sent")


def test_another_campaign_keeps_its_names_and_terms_also_in_its_mails(admin, campaign):
    jean, university = make_student(campaign, "Jean Monnet"), "Université Jean Monnet"
    other = make_campaign(name=university, conditions=f"Enrol at {university}.")
    topic = other.topics.create(title="Europe after Jean Monnet")
    mail = mail_in(other, f"An offer from {university}")
    erase(admin, jean)
    for row in (other, topic, mail):
        row.refresh_from_db()
    assert (other.name, other.conditions) == (university, f"Enrol at {university}.")
    assert (topic.title, mail.body) == ("Europe after Jean Monnet", f"An offer from {university}")
    assert not other.entries.exists()


def test_a_remark_in_another_campaign_loses_the_name_and_its_log_says_so(admin, campaign):
    other = make_campaign()
    with transaction.atomic():
        log(other, None, Action.CAMPAIGN_CHANGED, note="Rose Martin called, said Martin.")
    erase(admin, make_student(campaign, "Rose Martin"))
    assert Note.objects.get().text == "[…] called, said Martin."
    assert other.entries.first().action == Action.PERSON_ERASED


def test_the_admin_reads_each_text_and_keeps_those_that_mean_something_else(admin, campaign):
    campaign.name = "Université Jean Monnet"
    campaign.save()
    jean = make_student(campaign, "Jean Monnet")
    jean.user.mails.create(campaign=campaign, body="Dear Jean Monnet", status="sent")
    mails = [mail_in(campaign, f"To {n}\nJean Monnet has accepted.") for n in range(3)]
    client, url = signed_in(admin), reverse("privacy:erase", args=["account", jean.user_id])

    page = client.get(url)
    assert "Mail × 3 Jean Monnet has accepted." in text_of(page)
    assert "Université <del>Jean Monnet</del>" in page.text
    assert "Dear" not in page.text
    seen = re.search(r'name="seen" value="(\w+)"', page.text)[1]
    _mails, name = re.findall(r'name="keep" value="(\w+)"', page.text)

    late = mail_in(campaign, "Ask Jean Monnet")
    sent = {"understood": "on", "seen": seen, "keep": name}
    assert "Read this page again" in text_of(client.post(url, sent))
    late.delete()
    assert client.post(url, sent).status_code == 302
    campaign.refresh_from_db()
    mails[0].refresh_from_db()
    assert (campaign.name, mails[0].body) == ("Université Jean Monnet", "To 0\n[…] has accepted.")


def test_opinions_and_groups_go_with_the_student_and_with_the_campaign(admin, campaign):
    """The comments name nobody, so that only wiping can empty them."""
    campaign.retention_months = 0
    campaign.save()
    named = add_pairs(campaign, TABLE)
    group = make_group(campaign, "Disability", named["Ana"], named["Ben"])
    for name in ("Ana", "Ben"):
        Opinion.objects.create(student=named[name], topic=named["Algae"], comment="often ill")
    launch(campaign)
    finish(campaign)

    erase(admin, named["Ana"])
    assert list(Opinion.objects.order_by("pk").values_list("comment", flat=True)) == [
        "",
        "often ill",
    ]
    assert list(group.students.all()) == [named["Ben"]]

    anonymise(admin, campaign)
    assert not Opinion.objects.exclude(comment="").exists()
    assert not group.students.exists()
