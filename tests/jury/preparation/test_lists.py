from jury.preparation.selectors import students_of
from tests.factories import add_pairs, make_student
from tests.students.applying import url
from tests.support import signed_in, text_of


def test_students_are_listed_as_entered(campaign):
    names = [make_student(campaign, f"s{n}").name for n in (1, 2, 10)]
    assert [student.name for student in students_of(campaign)] == names


def test_a_recused_juror_is_told_why_there_is_no_button(campaign, juror):
    named = add_pairs(campaign, "Ana ice 1 1\nBen sand 1 1\nCleo ice 1 1")
    campaign.conflicts.create(juror=juror, student=named["Ana"])
    campaign.conflicts.create(juror=juror, topic=named["sand"])
    client, buttons = signed_in(juror), ("Edit the student", "Change the topics", "Remove")
    for name, shown in {"Ana": (), "Ben": buttons[:2], "Cleo": buttons}.items():
        text = text_of(client.get(url("preparation:student", campaign, named[name])))
        assert tuple(button for button in buttons if button in text) == shown
        assert ("You are recused" in text) == (name != "Cleo")
    topics = text_of(client.get(url("preparation:topics", campaign)))
    assert "Edit ice" in topics
    assert "Edit sand" not in topics
    assert "You are recused" in topics
