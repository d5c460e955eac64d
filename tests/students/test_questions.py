import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.utils import translation

from jury.applications import call
from jury.privacy.archive import data_of
from students import services
from students.funding.services import change_members, remove_group, save_group
from students.progress import Progress
from students.questions.models import Question
from students.questions.reading import read_answer
from tests.factories import make_student, make_supervisor
from tests.students.applying import open_call, url
from tests.support import Tab, signed_in, text_of


@pytest.fixture
def ana(campaign):
    (topic,) = open_call(campaign, "Ants")
    student = make_student(campaign, "Ana")
    services.send_application(student.user, student, ranks={topic.pk: 1})
    return student


def answer(student, question, text):
    services.save_answers(student.user, student, answers={question.pk: text})


@pytest.mark.parametrize(
    ("kind", "typed", "language", "stored"),
    [
        ("short", "  =1+1 <b> ", "en", "=1+1 <b>"),
        ("long", "a\r\n" * 4999 + "bc", "en", "a\n" * 4999 + "bc"),
        ("choice", "Law", "en", "Law"),
        ("yes-no", "no", "en", "no"),
        ("date", "2001-03-26", "en", "2001-03-26"),
        ("number", "0", "en", "0"),
        ("number", "14,5", "en", "14.5"),
        ("number", "1\u202f250,125", "fr", "1250.125"),
        ("number", "−3", "en", "-3"),
    ],
    ids=lambda value: value[:12],
)
def test_each_kind_of_answer_is_read(kind, typed, language, stored):
    question = Question(kind=kind, choices="Law\nArts" if kind == "choice" else "")
    with translation.override(language):
        assert read_answer(question, typed) == stored


@pytest.mark.parametrize(
    ("kind", "typed", "said"),
    [
        ("short", "x" * 301, "has 301 characters"),
        ("yes-no", "perhaps", "Pick one"),
        ("date", "01/02/2001", "year-month-day"),
        ("date", "2001-02-30", "real date"),
        ("date", "0021-02-03", "Check the year"),
        *(("number", typed, "Write a number") for typed in ["1,250", "14/20", "NaN", "1e99"]),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_answer_is_refused_with_its_cause(kind, typed, said):
    with pytest.raises(ValidationError, match=said):
        read_answer(Question(kind=kind), typed)


def test_a_draft_is_kept_and_a_refusal_loses_nothing_typed(campaign, ana):
    why, mark = (campaign.questions.create(text=kind, kind=kind) for kind in ("long", "number"))
    client, page = signed_in(ana.user), url("applications:answers", campaign)
    typed = {f"question-{why.pk}": "The <sea>", f"question-{mark.pk}": "14/20"}
    refused = client.post(page, typed)
    assert all(text in refused.text for text in ("The &lt;sea&gt;", "14/20", "Write a number"))
    assert not ana.answers.exists()
    saved = text_of(client.post(page, typed | {f"question-{mark.pk}": ""}, follow=True))
    assert "Still missing: An answer to 1 question" in saved
    answer(ana, mark, "0")
    assert not Progress(ana).missing
    assert data_of(ana.user)["applications"][0]["answers"][0]["answer"] == "The <sea>"
    assert "sea" not in str(list(campaign.entries.values()))


def test_answers_sent_after_the_deadline_are_shown_back(campaign, ana):
    why = campaign.questions.create(text="Why?", kind="long")
    with time_machine.travel(campaign.applications_close.timestamp() + 1):
        page = url("applications:answers", campaign)
        late = text_of(signed_in(ana.user).post(page, {f"question-{why.pk}": "My prose"}))
    assert ("Applications are closed" in late, "My prose" in late) == (True, True)
    assert not ana.answers.exists()


def test_an_old_tab_does_not_undo_an_answer(campaign, ana):
    why = campaign.questions.create(text="Why?", kind="long")
    tab = Tab(ana.user, url("applications:answers", campaign))
    answer(ana, why, "Newer")
    tab.save({f"question-{why.pk}": "Older"})
    assert ana.answers.get().value == "Newer"


@pytest.fixture
def group(campaign):
    return campaign.groups.create(kind="students", name="Quota")


@pytest.fixture
def status(campaign, chair, group):
    question = campaign.questions.create(
        text="Your status", kind="choice", choices="Refugee\nOther"
    )
    call.set_placements(chair, question, groups={"Refugee": group, "Other": None})
    return question


def test_a_group_follows_the_answer(ana, group, status):
    for text, inside in [("Refugee", True), ("Other", False), ("Refugee", True)]:
        answer(ana, status, text)
        assert group.students.exists() == inside
    services.withdraw_application(ana.user, ana)
    assert not (group.students.exists())
    assert not (ana.answers.exists())


@pytest.mark.parametrize(("first", "way"), [("Refugee", "?out"), ("Other", "")])
def test_no_later_answer_undoes_the_chairs_correction(
    campaign, chair, ana, group, status, first, way
):
    answer(ana, status, first)
    page = url("dossiers:correct-group", campaign, ana, group) + way
    assert "By the chair’s decision" in text_of(signed_in(chair).post(page, follow=True))
    for text in ["Other", "Refugee", "", "Refugee", "Other"]:
        answer(ana, status, text)
        assert group.students.exists() == (not way)


def test_linking_a_question_places_those_who_have_answered(campaign, chair, ana, group):
    question, ben = (
        campaign.questions.create(text="Abroad?", kind="yes-no"),
        make_student(campaign, "Ben"),
    )
    answer(ana, question, "no")
    change_members(chair, group, add=[ben.pk])
    client, page = signed_in(chair), url("dossiers:placements", campaign, question)
    client.post(page, {"answer-1": group.pk})
    assert set(group.students.all()) == {ana, ben}
    client.post(page, {})
    assert set(group.students.all()) == {ben}


def test_an_answer_is_as_hidden_as_its_group(campaign, chair, juror, ana, group, status):
    topic, supervisor = campaign.topics.get(), make_supervisor(campaign)
    campaign.topics.update(supervisor=supervisor)
    answer(ana, status, "Refugee")
    pages = {
        chair: url("preparation:student", campaign, ana),
        juror: url("preparation:student", campaign, ana),
        supervisor.user: url("supervision:applicant", campaign, topic, ana),
    }

    def readers():
        return [user for user, page in pages.items() if "Refugee" in signed_in(user).get(page).text]

    assert readers() == [chair]
    assert "Quota" not in signed_in(juror).get(url("log:entries", campaign)).text
    assert (
        "Jurors and supervisors do not"
        in signed_in(ana.user).get(url("applications:answers", campaign)).text
    )
    save_group(chair, group, visible=True)
    assert readers() == list(pages)
    remove_group(chair, group)
    assert readers() == [chair]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"kind": "short", "choices": ""}, "kind cannot change"),
        ({"choices": "A\nOther"}, "“Refugee”"),
    ],
)
def test_a_question_does_not_change_under_its_answers(chair, ana, status, change, said):
    answer(ana, status, "Refugee")
    with pytest.raises(ValidationError, match=said):
        call.save_question(chair, status, **change)
