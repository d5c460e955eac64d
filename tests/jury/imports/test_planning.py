"""What a file does to a campaign, and which files are refused."""

import csv
from decimal import Decimal

import pytest
from django.utils import timezone

from grants.accounts.models import User
from grants.campaigns.models import Action, Topic
from jury.imports.selectors import preview_of
from students.models import Candidacy
from tests.factories import add_pairs, make_campaign, make_student, make_supervisor
from tests.grants.sheets.files import xlsx
from tests.jury.imports.uploading import PAIRS, counts, problems, save, start, table
from tests.support import mails_to, public_data

HEADER = "student,topic,rank,value\n"


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, "Ana A 1 10\nAna B 2 -\nBen B 1 7")


def test_a_pairs_table_fills_an_empty_campaign(campaign, chair):
    save(chair, campaign, PAIRS)
    assert table(campaign) == {
        ("s2", "Graphs"): (1, Decimal("15.5")),
        ("s2", "Voting"): (2, 0),
        ("s1", "Voting"): (1, 12),
        ("s1", "Logic"): (1, None),
    }
    assert list(campaign.topics.values_list("title", "places", "supervisor__cap")) == [
        ("Graphs", 2, 1),
        ("Voting", 1, 1),
        ("Logic", 1, None),
    ]
    assert [(s.reference, s.email, s.position) for s in campaign.students.all()] == [
        ("s2", "ben@uni.example", None),
        ("s1", "ana@uni.example", None),
    ]
    [entry] = campaign.entries.all()
    assert (entry.action, entry.actor, entry.note.text) == (Action.FILE_IMPORTED, chair, "file.csv")
    assert entry.after["values_new"] == 3


def test_importing_a_file_again_changes_nothing(campaign, juror):
    save(juror, campaign, PAIRS)
    rows = list(Candidacy.objects.values())
    assert counts(save(juror, campaign, PAIRS)) == {
        "topics": (0, 0, 3),
        "supervisors": (0, 0, 1),
        "students": (0, 0, 2),
        "rankings": (0, 0, 2),
        "values": (0, 0, 3),
    }
    assert list(Candidacy.objects.values()) == rows
    assert campaign.entries.count() == 1


def test_what_a_file_replaces_is_shown_and_logged(campaign, chair, named):
    text = HEADER + "ana,A,2,11\nana,b,1,0"
    [*_, rankings, values] = preview_of(start(chair, campaign, text)).changes
    assert rankings.examples[0]["differences"][0]["after"] == "1. B\n2. A"
    assert (values.new, values.changed, values.examples[0]["subject"]) == (1, 1, "Ana · A")

    save(chair, campaign, text)
    assert table(campaign) == {("Ana", "A"): (2, 11), ("Ana", "B"): (1, 0), ("Ben", "B"): (1, 7)}
    value = campaign.entries.get(action=Action.VALUE_SET)
    assert (Decimal(value.before["value"]), value.after["value"]) == (10, "11")
    assert (value.confidential, value.topic_id) == (True, named["A"].pk)
    ranking = campaign.entries.get(action=Action.RANKING_SAVED)
    assert ranking.before["ranks"] == {str(named["A"].pk): 1, str(named["B"].pk): 2}


def test_a_blank_cell_changes_nothing(campaign, chair, named):
    campaign.topics.update(places=3)
    save(chair, campaign, "student,topic,rank,value,places\nAna,A,1,,\nAna,B,,4,")
    assert table(campaign) == {("Ana", "A"): (1, 10), ("Ana", "B"): (2, 4), ("Ben", "B"): (1, 7)}
    assert {topic.places for topic in campaign.topics.all()} == {3}


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        (HEADER + "Cy,A,1,5\nCy,B,2,-1", 3, "D", "negative"),
        (HEADER + "Cy,A,1,5\nCy,B,2,good", 3, "D", "not a number"),
        (HEADER + "Cy,A,1,5\nCy,Z,2,5", 3, "B", "“Z” is unknown"),
        (HEADER + "Cy,A,1,5\nCy,A,1,6", 3, "D", "given twice"),
        ("student,rank,value\nCy,1,5", 1, "", "“topic” is missing"),
        ("name,choice 1,choice 2\nCy,A,Z", 2, "C", "“Z” is unknown"),
        (",A,Z\nAna,1.25,2", 1, "C", "“Z” is unknown"),
        ("name,email\nCy,šťastná@uni.example", 2, "B", "not an e-mail address"),
    ],
)
def test_bad_input_is_named_by_row_and_column(campaign, chair, named, text, row, column, cause):
    upload = start(chair, campaign, text)
    [problem] = problems(upload)
    assert (upload.status, *problem[:2]) == ("refused", row, column)
    assert cause in problem[2]


def test_problems_of_the_file_and_against_the_campaign_come_together(campaign, chair, named):
    upload = start(chair, campaign, HEADER + "Cy,Z,1,5\nCy,A,2,-1")
    assert [problem[:2] for problem in problems(upload)] == [(2, "B"), (3, "D")]


def test_topics_are_added_by_a_list_or_on_request(campaign, chair, named):
    save(chair, campaign, HEADER + "Cy,C,1,5", unknown_topics="create")
    save(chair, campaign, "topic,places\nD,2\nA,4")
    topics = [("A", 4), ("B", 1), ("C", 1), ("D", 2)]
    assert list(campaign.topics.values_list("title", "places")) == topics


def test_nobody_is_made_to_apply_to_a_topic_that_is_not_approved(campaign, chair):
    campaign.topics.create(title="A", status=Topic.Status.PROPOSED)
    assert "not approved" in problems(start(chair, campaign, HEADER + "Cy,A,1,5"))[0][2]


def test_a_shorter_ranking_is_asked_about(campaign, chair, named):
    text = HEADER + "Ana,B,2,4"
    assert preview_of(start(chair, campaign, text)).questions == ["partial_lists"]
    save(chair, campaign, text, partial_lists="keep")
    assert table(campaign) == {("Ana", "A"): (1, 10), ("Ana", "B"): (2, 4), ("Ben", "B"): (1, 7)}
    assert preview_of(save(chair, campaign, text, partial_lists="replace")).removed == 1
    assert table(campaign) == {("Ana", "B"): (1, 4), ("Ben", "B"): (1, 7)}


def test_a_value_for_a_pair_that_was_not_ranked_is_asked_about(campaign, chair, named):
    text = ",A,B\nBen,1.25,8\nCy,2,"
    upload = start(chair, campaign, text)
    assert preview_of(upload).questions == ["unranked"]
    assert [problem[:2] for problem in problems(upload)] == [(2, "B"), (3, "B")]

    save(chair, campaign, text, unranked="skip")
    assert table(campaign) == {("Ana", "A"): (1, 10), ("Ana", "B"): (2, None), ("Ben", "B"): (1, 8)}
    assert campaign.students.count() == 2
    save(chair, campaign, text, unranked="add")
    assert (table(campaign)["Ben", "A"], table(campaign)["Cy", "A"]) == ((2, 1.25), (1, 2))
    assert not preview_of(start(chair, campaign, text)).changes_anything


def test_a_second_file_adds_addresses(campaign, chair):
    save(chair, campaign, HEADER + "1,A,1,5\n2,A,1,6")
    upload = save(chair, campaign, "id,e-mail\n2.0,ben@uni.example\n1,ana@uni.example")
    assert counts(upload) == {"students": (0, 2, 0)}
    assert [s.email for s in campaign.students.all()] == ["ana@uni.example", "ben@uni.example"]


def test_capitals_in_an_address_make_no_second_account(campaign, chair):
    save(chair, campaign, "email\nAna@Uni.example")
    signed_in = User.objects.get_by_natural_key("ana@uni.example")
    save(chair, campaign, "email\nANA@uni.example")
    other = make_campaign(chair)
    save(chair, other, "email\nana@uni.example")
    assert [student.campaign for student in signed_in.students.all()] == [campaign, other]
    assert (User.objects.count(), campaign.students.count()) == (2, 1)


def test_a_corrected_address_is_logged(campaign, chair):
    save(chair, campaign, "id,email\n1,anna@uni.example")
    old = campaign.students.get().user_id
    save(chair, campaign, "id,email\n1,ana@uni.example")
    assert campaign.students.get().email == "ana@uni.example"
    assert campaign.entries.get(action=Action.STUDENT_SAVED).before == {"user": old}


def test_nobody_becomes_both_student_and_staff(campaign, chair, juror):
    student, supervisor = make_student(campaign, "Ana"), make_supervisor(campaign)
    for address in (juror.email.upper(), supervisor.user.email):
        [problem] = problems(start(chair, campaign, f"id,email\n1,{address}"))
        assert problem == (
            2,
            "B",
            "This address belongs to a jury member or supervisor of this campaign.",
        )
    topics = f"topic,supervisor,supervisor email\nA,Dr X,{student.email}"
    assert "belongs to a student" in problems(start(chair, campaign, topics))[0][2]
    both = "email,topic,rank,supervisor email\nx@uni.example,A,1,x@uni.example"
    assert "jury member or supervisor" in problems(start(chair, campaign, both))[0][2]


def test_only_the_chair_gives_a_supervisor_an_account(campaign, chair, juror):
    text = "topic,supervisor,supervisor email\nA,Dr X,x@uni.example"
    assert "Only the chair" in problems(start(juror, campaign, text))[0][2]
    save(chair, campaign, text)
    assert campaign.topics.get().supervisor.user.email == "x@uni.example"
    assert problems(start(juror, campaign, text)) == []
    renamed = start(chair, campaign, text.replace("Dr X", "Dr Y"))
    assert "belongs to the supervisor “Dr X”" in problems(renamed)[0][2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,email\n2,ana@uni.example", "belongs to another student"),
        ("id,email\n9,ana@uni.example", "belongs to another student"),
        ("id,email\n1,\n,ana@uni.example", "same student as in row 2"),
        ("name\nKim", "Several students are called “Kim”"),
    ],
)
def test_two_students_are_never_mixed_up(campaign, chair, text, cause):
    save(chair, campaign, "id,name,email\n1,Kim,ana@uni.example\n2,Kim,")
    [problem] = problems(start(chair, campaign, text))
    assert cause in problem[2]


def test_a_match_by_name_is_said_and_a_namesake_is_someone_else(campaign, chair):
    save(chair, campaign, "id,name,email\n1,Ana,\n2,Ben,ben@uni.example")
    upload = start(chair, campaign, "name,email\nAna,ana@uni.example\nBen,other@uni.example")
    assert counts(upload) == {"students": (1, 1, 0)}
    by_name, namesake = (remark.text for remark in preview_of(upload).remarks)
    assert by_name == "“Ana” was recognised by name alone."
    assert namesake.startswith("This adds a second “Ben”")


def test_a_problem_in_a_workbook_names_its_sheet(campaign, chair):
    data = xlsx(
        Pairs=[["student", "topic", "rank"], [1, "A", 1]],
        People=[["email", "id"], [chair.email, 1]],
    )
    [problem] = preview_of(start(chair, campaign, data)).problems
    assert (problem.sheet, problem.row, problem.column) == ("People", 2, "A")


def test_more_rows_than_a_query_has_parameters(campaign, chair):
    def text(value):
        rows = (f"s{n}@uni.example,t{n % 1100},1,{value}" for n in range(2000))
        return "\n".join(["email,topic,rank,value", *rows])

    save(chair, campaign, text(1))
    assert counts(save(chair, campaign, text(2)))["values"] == (0, 2000, 0)
    assert table(campaign)["s1999@uni.example", "t899"] == (1, 2)


@pytest.mark.parametrize(
    "ranks",
    [
        "choices-google-forms.csv",
        "choices-microsoft-forms.xlsx",
        "grid-google-forms.csv",
        "long-french-excel.csv",
        "matrix-ranks.xlsx",
    ],
)
def test_real_layouts_of_rankings_and_then_values_make_one_campaign(campaign, chair, ranks):
    save(chair, campaign, public_data(f"layouts/{ranks}").read_bytes(), cells="ranks")
    save(chair, campaign, public_data("layouts/matrix-values.xlsx").read_bytes())
    _, *expected = csv.reader(public_data("layouts/expected.csv").read_text("utf-8").splitlines())
    stored = Candidacy.objects.values_list("student__user__email", "topic__title", "rank", "value")
    assert set(stored) == {(s, t, int(rank), Decimal(value)) for s, t, rank, value in expected}


def test_a_student_whose_own_ranking_is_replaced_is_told(campaign, chair, named):
    campaign.students.filter(name="Ana").update(applied_at=timezone.now())
    text = HEADER + "Ana,B,1,\nAna,A,2,\nBen,A,1,\nBen,B,2,"
    [remark] = preview_of(start(chair, campaign, text)).remarks
    assert "the ranking that Ana sent" in remark.text
    save(chair, campaign, text)
    [mail] = mails_to(named["Ana"].user)
    assert "1. B\n  2. A" in mail.body
    assert not mails_to(named["Ben"].user)


def test_an_old_file_does_not_undo_a_withdrawal(campaign, chair):
    make_student(campaign, "Ana", retracted_at=timezone.now())
    assert "Ana withdrew" in problems(start(chair, campaign, HEADER + "Ana,A,1,5"))[0][2]


def test_a_file_leaves_a_ruling_of_ineligibility_alone(campaign, chair, named):
    Candidacy.objects.update(eligible=False)
    save(chair, campaign, HEADER + "Ben,B,1,9\nBen,A,2,9")
    assert Candidacy.objects.get(eligible=True) == named["Ben"].candidacies.get(topic=named["A"])


def test_titles_that_differ_by_an_accent_get_a_remark_when_one_is_new(campaign, chair):
    text = HEADER + "Ana,Séismes,1,5\nBen,Seismes,1,4\nBen,Volcans,2,4"
    upload = start(chair, campaign, text)
    (remark,) = preview_of(upload).remarks
    assert (remark.row, remark.column) == (3, "B")
    assert remark.text == "“Seismes” will be a topic of its own, apart from “Séismes”."
    save(chair, campaign, text)
    assert not preview_of(start(chair, campaign, text)).remarks


def test_a_known_name_at_another_address_gets_a_remark(campaign, chair):
    kara = make_student(campaign, "Kara Kent")
    text = "name,email,topic,rank,value\nKara Kent,old@uni.example,A,1,10\n"
    (remark,) = preview_of(start(chair, campaign, text)).remarks
    assert f"a second “Kara Kent”, beside the one at {kara.email}" in remark.text
    both = text + f"Kara Kent,{kara.email},A,1,3"
    assert not any("a second" in r.text for r in preview_of(start(chair, campaign, both)).remarks)
