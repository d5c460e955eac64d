"""The chair sets up the call, and follows the applications."""

from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.forms import model_to_dict
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.forms import SettingsForm
from grants.campaigns.models import Campaign
from grants.campaigns.services import update_campaign
from jury.applications import call, following
from jury.dashboard.launch import launch
from jury.preparation import services as preparation
from students import services
from students.documents.models import Requirement
from students.models import Candidacy
from students.progress import Progress, count_states, states_of
from tests import runs
from tests.api import Api
from tests.factories import make_student, make_user
from tests.jury.imports import uploading
from tests.students.applying import open_call, queries_for, upload, url
from tests.support import link_in, mails_to, signed_in, text_of


@pytest.fixture
def topic(campaign):
    return open_call(campaign, "Ants", "Bees")[0]


@pytest.fixture
def cv(campaign, topic):
    return campaign.requirements.create(name="Curriculum")


def applicant(topic, name, cv=None):
    student = make_student(topic.campaign, name)
    services.send_application(student.user, student, ranks={topic.pk: 1})
    if cv:
        services.fill_slot(student.user, student, str(cv.pk), file=upload())
    student.candidacies.update(value=5)
    return student


def after_close(campaign, days=1):
    return time_machine.travel(campaign.applications_close + timedelta(days=days))


def typed(moment):
    return f"{moment:%Y-%m-%dT%H:%M}"


def test_the_call_is_set_up_on_the_pages_and_read_by_the_public(client, campaign, chair, topic):
    browser = signed_in(chair)
    browser.post(url("dossiers:new-requirement", campaign), {"name": "Diploma", "required": "on"})
    page, question = url("dossiers:new-question", campaign), {"text": "Field?", "kind": "choice"}
    assert "at least two" in text_of(browser.post(page, question | {"choices": "Law\n Law \n"}))
    for _ in range(2):
        browser.post(page, question | {"choices": "Law\r\n\r\nArts"})
    assert campaign.questions.get().options == {"Law": "Law", "Arts": "Arts"}
    browser.post(url("dossiers:references", campaign), {"count": 2})
    public = text_of(client.get(url("applications:call", campaign)))
    assert "Diploma The names and addresses of 2 referees An answer to 1 question Field?" in public


def test_asking_for_more_tells_those_who_were_done_and_is_refused_too_late(campaign, chair, topic):
    ana = applicant(topic, "Ana")
    mail.outbox.clear()
    with after_close(campaign):
        with pytest.raises(ValidationError, match="could not supply"):
            call.save_requirement(chair, Requirement(campaign=campaign), name="Diploma")
        call.save_requirement(chair, Requirement(campaign=campaign), name="Photo", required=False)
    for name in ("Diploma", "Passport"):
        call.save_requirement(chair, Requirement(campaign=campaign), name=name)
    (message,) = mail.outbox
    assert (message.to, "- Diploma" in message.body) == ([ana.email], True)


def test_a_document_outlives_its_requirement(chair, topic, cv):
    ana = applicant(topic, "Ana", cv)
    with pytest.raises(ValidationError, match="cannot change"):
        call.save_requirement(chair, cv, per_topic=True)
    call.remove_requirement(chair, cv)
    assert len(Progress(ana).other_documents) == 1


def test_the_list_filters_by_state_in_a_flat_number_of_queries(campaign, chair, topic, cv):
    applicant(topic, "Ana", cv), applicant(topic, "Ben"), make_student(campaign, "Gus")
    browser, page = signed_in(chair), url("preparation:students", campaign)
    for state, name in [("received", "Ana"), ("incomplete", "Ben"), ("draft", "Gus")]:
        assert [str(s) for s in browser.get(f"{page}?show={state}").context["page"]] == [name]
    assert "Not sent (1) Incomplete (1) Received (1)" in text_of(browser.get(page))
    pages = page, f"{page}?show=incomplete"
    few = queries_for(browser, *pages)
    for name in ("Cleo", "Dan", "Eve"):
        applicant(topic, name)
    assert queries_for(browser, *pages) == few


def test_the_launch_says_what_becomes_of_unfinished_applications(campaign, chair, topic, cv):
    ben, _gus = applicant(topic, "Ben"), make_student(campaign, "Gus")
    with after_close(campaign):
        page = text_of(signed_in(chair).get(url("dashboard:launch", campaign)))
        assert "1 student has ranked no topic. They will get no offer" in page
        assert "1 application is incomplete" in page
        assert "competes like any other" in page
        launch(chair, campaign, "safe")
        assert runs.open_offer(ben)


def test_a_document_is_asked_for_again_and_sent_after_the_close(client, campaign, chair, topic, cv):
    ana, other = applicant(topic, "Ana", cv), campaign.requirements.create(name="X", required=False)
    sent = ana.applied_at
    with after_close(campaign):
        page = reverse("dossiers:recall", args=[campaign.pk, ana.pk, cv.pk])
        ask = {"reason": "Page 2 is blank.", "until": typed(timezone.now() - timedelta(1))}
        refused = text_of(signed_in(chair).post(page, ask))
        assert ("has passed" in refused, "Page 2 is blank." in refused) == (True, True)
        signed_in(chair).post(page, ask | {"until": typed(timezone.now() + timedelta(3))})
        assert count_states(campaign)["incomplete"] == 1
        with pytest.raises(ValidationError, match="Ana has until"):
            launch(chair, campaign, "safe")
        assert "Page 2 is blank." in text_of(
            client.post(link_in(mails_to(ana.user)[-1]), follow=True)
        )
        with pytest.raises(ValidationError, match="closed"):
            services.fill_slot(ana.user, ana, str(other.pk), file=upload())
        client.post(Progress(ana).missing[0].url, {"file": upload("whole.pdf")})
        assert "whole.pdf" in mails_to(ana.user)[-1].body
        assert campaign.students.get().applied_at == sent
        with pytest.raises(ValidationError, match="closed"):
            services.fill_slot(ana.user, ana, str(cv.pk), file=upload())
        launch(chair, campaign, "safe")


def test_a_request_ends_on_its_date_or_when_it_is_taken_back(campaign, chair, topic, cv):
    ana, until = applicant(topic, "Ana", cv), campaign.applications_close + timedelta(days=2)
    following.recall_document(chair, ana, str(cv.pk), reason="Blurred", until=until)
    with after_close(campaign, 3), pytest.raises(ValidationError, match="closed"):
        services.fill_slot(ana.user, ana, str(cv.pk), file=upload())
    following.cancel_recall(chair, ana, str(cv.pk))
    assert states_of(campaign, [ana]) == {ana.pk: "received"}
    assert following.promised_until(campaign) is None


def test_one_student_gets_more_time(client, campaign, chair, juror, topic):
    gus, ben = make_student(campaign, "Gus"), make_student(campaign, "Ben")
    with after_close(campaign):
        until = timezone.now() + timedelta(days=3)
        with pytest.raises(PermissionDenied):
            following.allow_more_time(juror, gus, until=until)
        page = url("dossiers:more-time", campaign, gus)
        signed_in(chair).post(page, {"until": typed(until), "reason": "In hospital"})
        (message,) = mails_to(gus.user)
        assert "hospital" not in message.body
        assert "The chair has given you until" in text_of(
            client.post(link_in(message), follow=True)
        )
        services.send_application(gus.user, gus, ranks={topic.pk: 1})
        with pytest.raises(ValidationError, match="closed"):
            services.send_application(ben.user, ben, ranks={topic.pk: 1})
        Candidacy.objects.update(value=1)
        with pytest.raises(ValidationError, match="Gus has until"):
            launch(chair, campaign, "safe")
        signed_in(chair).post(page, {"until": "", "reason": "He is done"})
        assert "has ended the extra time" in mails_to(gus.user)[-1].body
        launch(chair, campaign, "safe")


def test_the_launch_waits_for_letters_that_are_not_yet_due(campaign, chair, topic):
    call.set_references(chair, campaign, count=1, due=campaign.applications_close + timedelta(5))
    applicant(topic, "Ana")
    with after_close(campaign), pytest.raises(ValidationError, match="Referees have until"):
        launch(chair, campaign, "safe")
    with after_close(campaign, 6):
        launch(chair, campaign, "safe")


CHANGES = {
    "name": lambda user, s, t: preparation.save_student(
        user, s.campaign, s, name="X", email=s.email
    ),
    "ranking": lambda user, s, t: preparation.set_ranking(user, s, ranks={}),
    "student": lambda user, s, t: preparation.remove_student(user, s),
    "topic": lambda user, s, t: preparation.remove_topic(user, t),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_only_the_chair_changes_what_a_student_sent(campaign, chair, juror, topic, change):
    ana, bees = applicant(topic, "Ana"), campaign.topics.get(title="Bees")
    update_campaign(chair, campaign, chair_edits_applications=True)
    with pytest.raises(ValidationError, match="Only the chair"):
        change(juror, ana, topic)
    change(juror, make_student(campaign, "Entered"), bees)
    change(chair, ana, topic)


def test_nor_does_a_jurors_import_change_it(campaign, chair, juror, topic):
    ana = applicant(topic, "Ana")
    sheet = f"email,topic,rank\n{ana.email},Bees,1\n"
    assert "Only the chair" not in str(uploading.start(juror, campaign, sheet).preview)
    update_campaign(chair, campaign, chair_edits_applications=True)
    assert "Only the chair" in str(uploading.start(juror, campaign, sheet).preview)


def test_that_setting_is_on_for_the_pages_and_off_for_the_api(db):
    organiser = make_user(creates_campaigns=True)
    data = {"name": "New", "grants": 1, "language": "en", "time_zone": "UTC"}
    signed_in(organiser).post(reverse("campaign-new"), data | {"offers_end": "2099-01-01T12:00"})
    assert Campaign.objects.get().chair_edits_applications
    assert not Api(organiser).post("campaigns/", data, 201)["chair_edits_applications"]


def test_a_minimum_of_topics_that_cannot_be_met_stops_the_chair(campaign, chair, topic):
    stored = model_to_dict(campaign, SettingsForm.Meta.fields)
    data = {name: value for name, value in stored.items() if value is not None}
    browser, said = signed_in(chair), "at least 3 topics, but the campaign has only 2"
    refused = browser.post(url("campaign-settings", campaign), data | {"least_topics": 3})
    assert said in text_of(refused)
    api = Api(chair, campaign.pk)
    assert api.get("settings/")["warnings"] == []
    assert said in api.call("patch", "settings/", {"least_topics": 3})["warnings"][0]["message"]
    assert said in text_of(browser.get(url("dashboard:home", campaign)))
