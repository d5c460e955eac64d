"""The pages tell a juror what is left to do, and where a mistake is."""

from jury.dashboard.checklist import checklist
from jury.scoring.search import students_like
from tests.factories import make_student
from tests.support import signed_in, text_of


def test_others_scores_do_not_make_a_juror_look_finished(panel, juror):
    panel.score_all(panel.chair, 10)
    client = signed_in(juror)
    values = text_of(client.get(panel.url("home")))
    assert "You still have scores to give" in values
    assert "Every eligible pair" not in values
    assert "Students and topics you have finished: 0 of 6" in text_of(
        client.get(panel.url("queue"))
    )
    assert panel.url("queue") in [step.url for step in checklist(juror, panel.campaign)]
    panel.score_all(juror, 10)
    assert "still have scores" not in text_of(client.get(panel.url("home")))


def test_a_pair_without_a_value_is_not_marked_as_disputed(panel, juror):
    panel.score(panel.chair, "Merit Optics 1")
    panel.score(juror, "Merit Optics 19")
    assert "No value ≠" not in text_of(signed_in(juror).get(panel.url("home")))


def test_an_error_names_the_topic(panel, juror):
    fields = {f"score-{panel['Fit'].pk}-{panel['Proofs'].pk}": "x"}
    refused = signed_in(juror).post(panel.url("score-student", panel["Ana"]), fields)
    assert "Fit, Proofs — This is not a number" in text_of(refused)


def test_the_search_finds_accented_capitals(campaign):
    student = make_student(campaign, "Élodie")
    assert list(students_like(campaign, "élo")) == [student]
