from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Campaign, Topic
from grants.campaigns.services import update_campaign
from jury.dashboard.checklist import checklist
from students.models import Candidacy
from tests.factories import make_student, make_user
from tests.jury.dashboard.pages import read


def next_step(user, campaign):
    (step,) = [step for step in checklist(user, campaign) if step.state == "next"]
    return step


def test_it_leads_from_an_empty_campaign_to_the_launch(campaign, chair):
    assert next_step(chair, campaign).action == "Add topics"
    assert read(chair, campaign).count("Import a spreadsheet") == 3

    topic = campaign.topics.create(title="Algae", status=Topic.Status.PROPOSED)
    assert next_step(chair, campaign).action == "Review the proposals"
    campaign.topics.update(status=Topic.Status.APPROVED)
    assert next_step(chair, campaign).action == "Add students"

    student = make_student(campaign, "Ana", user=None)
    assert "have ranked a topic and are in the running: 0 of 1" in next_step(chair, campaign).text
    Candidacy.objects.create(student=student, topic=topic, rank=1)
    assert next_step(chair, campaign).url.endswith("?show=no-address")
    assert "one spreadsheet of student ids and addresses" in next_step(chair, campaign).text
    campaign.students.update(user=make_user())
    assert next_step(chair, campaign).action == "Enter the values"

    Candidacy.objects.update(value=0)
    assert next_step(chair, campaign).action == "Review the launch"
    update_campaign(chair, campaign, offers_end=timezone.now())
    assert next_step(chair, campaign).action == "Move the end date"


def test_it_waits_for_the_applications_to_close(campaign, chair, juror, named, time_machine):
    now, day = timezone.now(), timedelta(days=1)
    update_campaign(chair, campaign, applications_open=now + day, applications_close=now + 3 * day)
    assert next_step(chair, campaign).text.startswith("They open on")
    assert "Change the dates" not in read(juror, campaign)
    time_machine.move_to(now + 2 * day)
    assert next_step(chair, campaign).text.startswith("Students can apply until")
    time_machine.move_to(now + 4 * day)
    assert next_step(chair, campaign).key == "launch"


def test_a_juror_with_scores_to_give_is_sent_to_them(campaign, chair, juror, named):
    update_campaign(chair, campaign, scoring=Campaign.Scoring.CRITERIA)
    criterion = campaign.criteria.create(name="Record", about="student")
    criterion.scores.create(juror=juror, student=named["Ana"], points=12)
    assert next_step(juror, campaign).action == "Score the candidacies"
    assert next_step(chair, campaign).key == "launch"
    assert "Juror 1 of 4 scores" in read(chair, campaign)
    assert "Scoring is not finished for: Chair, Juror. 7 scores are missing" in read(
        chair, campaign, "launch"
    )


def test_a_juror_is_led_to_their_own_queue(campaign, chair, juror, named):
    Candidacy.objects.update(value=None)
    assert "or have each juror score on criteria" in next_step(chair, campaign).text
    update_campaign(chair, campaign, scoring=Campaign.Scoring.CRITERIA)
    assert next_step(chair, campaign).action == "Add the criteria"
    campaign.criteria.create(name="Record", about="student")
    assert next_step(juror, campaign).url == reverse("scoring:queue", args=[campaign.pk])


@pytest.mark.parametrize("page", ["home", "launch"])
def test_values_that_override_the_scores_are_counted(campaign, chair, recused, page):
    assert "scores are ignored" not in read(chair, campaign, page)
    update_campaign(chair, campaign, scoring=Campaign.Scoring.CRITERIA)
    assert "scores are ignored for 6 pairs" in read(chair, campaign, page)
    assert "scores are ignored for 4 pairs" in read(recused, campaign, page)
    Candidacy.objects.update(value=None)
    assert "scores are ignored" not in read(chair, campaign, page)


def test_open_applications_show_the_address_to_give_out(campaign, chair):
    now, day = timezone.now(), timedelta(days=1)
    update_campaign(chair, campaign, applications_open=now - day, applications_close=now + day)
    address = reverse("applications:call", args=[campaign.pk])
    assert "There is no public page" in read(chair, campaign)
    assert address not in read(chair, campaign)
    update_campaign(chair, campaign, is_public=True)
    page = read(chair, campaign)
    assert address in page
    assert "Students appear here as they apply" in page
    assert "Enter each student" not in page
