"""Who may see and do what, over every operation of the document."""

import re

import pytest
from django.test import Client

from grants.campaigns.services import update_campaign
from jury.results import services as results
from jury.scoring.services import declare_conflict
from tests import factories, runs
from tests.access.test_walk import readable
from tests.api import Api, problems
from tests.jury.api import world

ANY_VALUE = re.compile(r"\b\d+\.\d{4}\b")
FOR_ALL = {"read_a_campaign", "list_topics", "read_a_topic"}
FUNDING = ("group", "fund", "limit")
FOR_ANY_STUDENT = FOR_ALL | {"read_your_application", "send_your_application", "list_offers"}
FOR_ANY_STUDENT |= {"list_released_notices", "list_your_interviews"}
FOR_ANY_STUDENT |= {"list_your_places_on_the_reserve"}
INTERVIEW = {"read_an_interview", "list_the_slots_open_to_a_student", "download_an_interview"}
OPINIONS = {"list_opinions", "give_an_opinion"}
APPLYING = {
    *("read_your_dossier", "correct_your_name", "save_your_answers", "attach_your_document"),
    *("name_your_referee", "withdraw_your_application"),
}
FOR_ANY_STUDENT |= APPLYING
OF_THE_CALL = ("requirement", "question")


def walk(client, ids, only=None):
    return {
        name: client.generic(method, path.format(**ids), "{}", "application/json")
        for name, method, path in world.operations()
        if only in (None, method)
    }


def let_in(responses):
    return {name for name, r in responses.items() if r.status_code not in (401, 403, 404)}


def said(responses):
    """Less the time at which a calendar was made."""
    return re.sub(r"DTSTAMP:\w+", "", " ".join(map(readable, responses.values())))


def test_to_outsiders_a_campaign_does_not_exist(campaign):
    _named, ids = world.build(campaign)
    other = factories.make_campaign()
    assert {r.status_code for r in walk(Client(), ids).values()} == {401}
    for user in (factories.chair_of(other), factories.make_student(other, "Zoe").user):
        assert {r.status_code for r in walk(Api(user).client, ids).values()} == {404}
        assert [row["id"] for row in Api(user).list("campaigns/")] == [other.pk]


def test_rows_cannot_be_reached_through_another_campaign(campaign, chair):
    named, ids = world.build(campaign)
    other = factories.make_campaign(chair)
    api = Api(chair, other.pk)
    responses = walk(api.client, ids | {"campaign_id": other.pk})
    with_row = {name for name, _method, path in world.operations() if path.count("{") > 1}
    for person in (factories.make_student(other, "Zoe"), factories.make_supervisor(other, "Sue")):
        theirs = walk(Api(person.user).client, ids | {"campaign_id": other.pk})
        responses |= {name: theirs[name] for name in with_row if responses[name].status_code == 403}
    assert {responses[name].status_code for name in with_row} == {404}
    assert api.list(f"offers/?student={named['Ana'].pk}") == []
    assert api.list(f"candidacies/?student={named['Ana'].pk}") == []
    refusal = api.post("run/changes/revoke/", {"student": named["Ana"].pk, "reason": "x"}, 400)
    assert problems(refusal) == [("not-found", "student")]


def test_the_chair_sees_what_the_others_must_not(campaign, chair):
    """So the searches below can fail."""
    named, ids = world.build(campaign)
    text = said(walk(Api(chair).client, ids, "get"))
    assert {"9.9191", "8.8181"} <= set(ANY_VALUE.findall(text))
    assert all(word in text for word in (named["Ana"].email, '"Ben"', '"rank"'))


@pytest.mark.parametrize("is_admin", [False, True])
def test_a_student_reaches_nothing_of_another(campaign, is_admin):
    named, ids = world.build(campaign)
    ben = named["Ben"].user
    ben.is_admin = is_admin
    ben.save()
    responses = walk(Api(ben).client, ids)
    assert let_in(responses) == FOR_ANY_STUDENT
    assert [o["student"] for o in responses["list_offers"].json()["results"]] == [named["Ben"].pk]
    assert '"Ana"' not in said(responses)
    assert named["Ana"].email not in said(responses)
    assert not ANY_VALUE.search(said(responses))


def test_a_student_sees_no_value_and_no_topic_before_the_close(campaign, chair):
    update_campaign(chair, campaign, least_value="1.1111")
    named, ids = world.build(campaign)
    runs.accept_all(campaign)
    api = Api(named["Ana"].user)
    responses = walk(api.client, ids, "get")
    own = {"read_an_offer", "read_an_outcome", "download_a_document", "download_an_award_letter"}
    assert let_in(responses) == FOR_ANY_STUDENT & responses.keys() | own | INTERVIEW
    assert not ANY_VALUE.search(said(responses))
    offer = responses["read_an_offer"].json()
    assert (len(offer["topics"]), offer["awarded"]) == (2, None)

    # Nothing that she can read depends on which of her two topics is provisionally hers.
    chairs = Api(chair, campaign.pk)
    lowered = {"candidacy": ids["candidacy_id"], "value": "1.5", "reason": "A slip"}
    chairs.post("run/changes/value/", lowered)
    assert chairs.list("results/matching/")[0]["title"] == "Bees"
    assert said(walk(api.client, ids, "get")) == said(responses)


def test_a_student_knows_of_no_draft_and_no_proposal(campaign, chair):
    update_campaign(chair, campaign, chair_approves=True)
    proposal = campaign.topics.create(title="Unapproved", status="proposed")
    named, ids = world.build(campaign)
    api, draft = Api(named["Ana"].user, campaign.pk), f"offers/{ids['offer_id']}/"
    assert Api(chair, campaign.pk).get(draft)["status"] == "draft"
    assert api.list("offers/") == api.list("offers/?status=draft") == []
    assert api.get(f"students/{ids['student_id']}/outcome/")["offer"] is None
    api.get(draft, 404)
    api.post(draft + "answer/", {"answer": "accept"}, 404)
    api.get(f"topics/{proposal.pk}/", 404)
    assert [topic["title"] for topic in api.list("topics/")] == ["Algae", "Bees", "Comets"]


def test_a_supervisor_sees_their_own_applicants_and_no_rank(campaign):
    named, ids = world.build(campaign)
    api = Api(named["Sam"].user, campaign.pk)
    responses = walk(api.client, ids)
    topics = {"add_a_topic", "edit_a_topic", "remove_a_topic", "list_applicants"}
    topics |= {"read_what_came_of_your_topic"}
    dossier = {"read_the_dossier_of_your_applicant", "download_a_document"}
    assert let_in(responses) == FOR_ALL | topics | OPINIONS | dossier
    assert responses["list_applicants"].json()["results"] == [
        {"id": named[name].pk, "name": name, "email": named[name].email} for name in ("Ana", "Ben")
    ]
    assert not any(word in said(responses) for word in ('"rank"', "Bees", "Cleo"))
    assert not ANY_VALUE.search(said(responses))
    assert let_in(walk(api.client, ids | {"topic_id": named["Bees"].pk})) == {
        "read_a_campaign",
        "list_topics",
        "add_a_topic",
        "download_a_document",
        *OPINIONS,
    }


def test_a_juror_is_kept_from_what_is_the_chairs(campaign):
    named, ids = world.build(campaign)
    responses = walk(Api(named["juror"]).client, ids)
    kept_out = responses.keys() - let_in(responses)
    assert kept_out == {name for name in responses if name.startswith("change_")} | {
        *("read_the_settings", "edit_the_settings", "invite_a_member", "remove_a_member"),
        *("decide_on_a_proposal", "launch_the_run", "approve_the_drafts", "close_the_run"),
        *("answer_an_offer", "withdraw", "read_your_application", "send_your_application"),
        *(f"{verb}_a_{thing}" for verb in ("add", "edit", "remove") for thing in FUNDING),
        *("change_the_members_of_a_group", "list_students_who_may_be_entered_twice"),
        *("invite_standing_answers", "give_a_standing_answer", "read_a_standing_answer"),
        "take_back_a_standing_acceptance",
        *(f"{verb}_a_{x}" for verb in ("add", "edit", "remove") for x in ("stage", "criterion")),
        *("list_the_students_of_a_stage", "add_or_remove_a_student", "close_a_stage"),
        *("release_the_notices", "list_released_notices", "list_draft_notices", "reword_a_notice"),
        *("sum_up_a_stage", "edit_the_method", "clear_the_overrides", "lift_a_conflict"),
        *("choose_the_tie_break_order", "move_a_student_in_the_order", "list_disagreements"),
        *(f"{x}_on_a_{y}" for x in ("rule", "read_the_ruling") for y in ("student", "candidacy")),
        *("say_that_students_differ", "merge_two_records", "give_an_opinion"),
        *(f"{verb}_a_panel" for verb in ("add", "read", "edit", "remove")),
        *("list_panels", "list_assignments", "assign_an_application", "clear_the_assignments"),
        *("share_the_applications_out", "list_students_whom_nobody_can_score", "remind_the_jurors"),
        *(f"{verb}_slots" for verb in ("list", "offer", "relocate", "cancel")),
        *("list_the_students_to_interview", "invite_students_to_book", "remind_students_to_book"),
        *("list_your_interviews", "book_an_interview", "cancel_a_booking", *INTERVIEW),
        *(f"{verb}_a_{x}" for verb in ("add", "read", "edit", "remove") for x in OF_THE_CALL),
        *("list_requirements", "list_questions", "read_where_answers_lead", *APPLYING),
        *("set_where_answers_lead", "read_the_terms_of_references", "edit_the_terms_of_references"),
        *("remove_your_document", "replace_your_referee", "remind_your_referee", "allow_more_time"),
        *("ask_for_a_document_again", "stop_asking_for_a_document_again", "copy_a_campaign"),
        *("read_the_dossier_of_your_applicant", "invite_a_supervisor_again", "ask_for_a_forecast"),
        *("write_to_applicants", "preview_a_mail_to_applicants", "read_the_effects_of_the_rules"),
        *("record_a_bounce", "try_failed_mail_again", "list_publications", "publish_the_lists"),
        *(f"{verb}_a_publication" for verb in ("read", "download", "take_down")),
        *("preview_the_lists", "read_the_letter", "edit_the_letter", "set_what_a_fund_pays"),
        *("upload_the_logo", "remove_the_logo", "download_a_specimen", "correct_a_name"),
        *("list_what_holds_letters_back", "release_letters", "download_an_award_letter"),
        *("have_all_letters_prepared", "follow_the_preparing_of_all_letters"),
        *("download_all_letters", "read_what_came_of_your_topic"),
        *("list_your_places_on_the_reserve", "preview_the_printed_lists"),
        *("read_an_import", "discard_an_import", "correct_an_import", "save_an_import"),
    }


def test_a_recused_juror_sees_no_hidden_value_total_or_reason(campaign, chair):
    named, ids = world.build(campaign)
    declare_conflict(named["juror"], named["Ana"])
    runs.accept_all(campaign)
    results.close(chair, campaign)
    assert Api(chair, campaign.pk).get("results/")["verdict"]["best_possible"] == "18.7372"

    responses = walk(Api(named["juror"]).client, ids, "get")
    assert set(ANY_VALUE.findall(said(responses))) == {"6.6161", "8.8181", "5.5151", "2.2121"}
    assert let_in(responses).isdisjoint(
        {"explain_an_offer", "download_the_record", "list_the_reserve"}
    )
    unfunded = responses["list_students_without_a_grant"].json()["results"]
    assert [row["reason"] for row in unfunded] == ["hidden", "hidden"]
    award = responses["list_the_matching"].json()["results"][0]
    assert (award["name"], award["title"], award["value"]) == ("Ana", "Algae", None)


def test_a_recused_juror_cannot_guess_or_change_a_hidden_value(campaign):
    named, ids = world.build(campaign, launched=False)
    declare_conflict(named["juror"], named["Ana"])
    api, path = Api(named["juror"], campaign.pk), f"candidacies/{ids['candidacy_id']}/value/"
    right, wrong = (api.put(path, {"value": "1", "seen": seen}, 403) for seen in ("9.9191", "4"))
    assert right == wrong
    refusal = api.put(f"students/{ids['student_id']}/ranking/", {"ranking": []}, 409)
    assert problems(refusal) == [("recused", None)]
    hidden = [(pair["hidden"], pair["value"]) for pair in api.list("candidacies/")[:3]]
    assert hidden == [(True, None), (True, None), (False, "6.6161")]
