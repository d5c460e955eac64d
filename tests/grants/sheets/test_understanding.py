"""What a column holds is told by its heading and its cells. Where both leave doubt, it is asked."""

import pytest

from grants.sheets import Layout, Options, Role, read
from grants.sheets.cli import main

from .files import only_problem, pairs, read_text, remarks, xlsx

IDA = [("Ida", "Tides", 1, None), ("Ida", "Moss", 2, None)]
BOTH = [*IDA, ("Omar", "Moss", 1, None), ("Omar", "Frost", 2, None)]
NUMBERS = [("Ida", "12", 1, None), ("Ida", "7", 2, None)]
NUMBERS += [("Omar", "7", 1, None), ("Omar", "30", 2, None)]


def lines(text, **options):
    return read_text(text.replace(" / ", "\n"), **options)


def asked(reading):
    """The columns that the user is asked about."""
    assert {problem.option for problem in reading.problems} == {"columns"}
    return "".join(problem.column for problem in reading.problems)


@pytest.mark.parametrize(
    "text",
    [
        "student,1st choice,Why is this your first choice?,2nd choice / Ida,Tides,I love it,Moss",
        "student,1st choice supervisor,1st choice,2nd choice / Ida,Dr Voss,Tides,Moss",
        "Nom,Choix 1,Motivation du choix 1,Choix 2,Motivation du choix 2 / Ida,Tides,Oui,Moss,Oui",
        "Nom,3. Vœu 1,4. Encadrant du vœu 1,5. Vœu 2 / Ida,Tides,Dr Voss,Moss",
        "name,Choice 1,Score for choice 1,Choice 2 / Ida,Tides,14,Moss",
        "name,Choice 1,Have you met your first choice?,Choice 2 / Ida,Tides,Yes,Moss",
        "name,Rank 1,Why is this your first choice?,Rank 2 / Ida,Tides,I love it,Moss",
    ],
)
def test_what_is_said_about_a_choice_is_no_topic(text):
    reading = lines(text)
    assert pairs(reading) == IDA
    assert "This column was not read" in remarks(reading)


def test_cells_settle_two_headings_for_one_choice_and_else_the_user_does():
    text = "name,Tell us of your 1st choice,1st choice,2nd choice / Ida,The sea!,Tides,Moss"
    assert asked(lines(text)) == "BC"
    assert pairs(lines(text, topics=["Tides", "Moss"])) == IDA
    assert pairs(lines(text, columns={"C": Role.CHOICE})) == IDA
    assert pairs(lines(text, columns={"B": Role.IGNORED})) == IDA
    assert pairs(lines(f"{text} / Omar,Green,Moss,Frost")) == BOTH


def test_a_choice_may_have_two_columns_for_ties_or_for_a_forms_branches():
    branches = "name,Choice 1,Choice 2,Choice 1,Choice 2 / Ida,Tides,Moss,, / Omar,,,Moss,Frost"
    assert pairs(lines(branches)) == BOTH
    ties = lines("name,Choice 1,Choice 1,Choice 2 / Ida,A,B,C / Omar,C,A,B / Bo,B,C,A")
    assert [pair.rank for pair in ties.pairs] == [1, 1, 2] * 3


@pytest.mark.parametrize(
    "header",
    [
        "Full Name,Rank 1,Rank 2",
        "name,preference1,preference2",
        "name,P1,P2",
        "name,Your 1st preferred topic,Your 2nd preferred topic",
        "Nom,Sujet n°1,Sujet n°2",
        "Nom,Premier souhait,Deuxième souhait",
        "student,project_1,project_2",
        "name,Option 1,Option 2",
        "name,First,Second",
        "name,1,2",
        "name,1st choice,Second preferred project",
        "name,Your topics [Rank 1],Your topics [Rank 2]",
        "Who are you?,Priority 1,Priority 2",
        ",Rank 1,Rank 2",
    ],
)
def test_numbered_columns_of_titles_are_choices(header):
    assert pairs(lines(f"{header} / Ida,Tides,Moss")) == IDA
    assert pairs(lines(f"{header} / Ida,Tides,Moss / Omar,Moss,Frost")) == BOTH


@pytest.mark.parametrize("cells", [None, "ranks"])
@pytest.mark.parametrize("header", ["Rank 1,Rank 2", "project_1,project_2", "1er,2e"])
def test_choices_may_be_the_numbers_of_topics(header, cells):
    assert pairs(lines(f"student,{header} / Ida,12,7 / Omar,7,30", cells=cells)) == NUMBERS


def test_numbers_under_titles_are_asked_about_unless_the_topics_are_known():
    text = "student,Project 1,Project 2 / Ida,12,7 / Omar,7,30"
    assert [problem.option for problem in lines(text).problems] == ["cells"]
    assert pairs(lines(text, cells="topics")) == pairs(lines(text, cells="ranks")) == NUMBERS
    assert pairs(lines(text, topics=["7", "12", "30"])) == NUMBERS
    assert pairs(lines(text, cells="values"))[0] == ("Ida", "Project 1", None, "12")


@pytest.mark.parametrize("header", ["Topic 1,Topic 2", "P1,P2", "Tides,Social choice 2"])
def test_a_matrix_may_have_numbered_titles(header):
    reading = lines(f"student,{header} / Ida,2,1 / Omar,1,2", cells="ranks")
    assert pairs(reading)[0] == ("Ida", header.split(",")[1], 1, None)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Please rank the topics / Ida,Tides;Moss; / Omar,Moss;Frost;",
        "Name,Ranking / Ida,Tides; Moss / Omar,Moss; Frost",
        'Nom;Classez les sujets / Ida;"Tides;Moss;" / Omar;"Moss;Frost;"',
        'Name,Preferences / Ida,"Tides, Moss" / Omar,"Moss, Frost"',
        "Name,Languages,Your choices / Ida,French;Welsh;,Tides > Moss / Omar,Thai;,Moss > Frost",
    ],
)
def test_one_cell_may_hold_a_whole_ranking(text):
    assert pairs(lines(text)) == BOTH


def test_lists_in_no_evident_order_are_asked_about():
    assert pairs(lines("Name,Q4 / Ida,Tides;Moss; / Omar,Moss;Tides;"))[:2] == IDA
    text = "Name,Which topics interest you? / Ida,Tides;Moss; / Omar,Moss;Frost;"
    assert asked(lines(text)) == "B"
    assert pairs(lines(text, columns={"B": Role.RANKING})) == BOTH


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Name,Q1,Q2 / Ida,Tides,Moss", "BC"),
        ("Name,Top,Otherwise / Ida,Tides,Moss / Omar,Moss,Frost", "BC"),
        ("Name,Favourite,Backup / Ida,Tides,Moss", "BC"),
        ("Name,Preferences,, / Ida,Tides,Moss,Frost", "BCD"),
        ("Name,Which project do you like most?,Which project next? / Ida,Tides,Moss", "BC"),
        ("Name,Choice 1,Last choice / Ida,Tides,Moss / Omar,Moss,Tides", "C"),
        ("Nom,Vœu / Ida,Tides", "B"),
        ("Name,Dream topic,2nd choice / Ida,Tides,Moss", "B"),
        ("Name,Why is this your first choice? / Ida,I love the sea", "B"),
        ("Name,Topic 1,Rank 1,Topic 2,Rank 2 / Ida,Tides,2,Moss,1", "BCDE"),
    ],
)
def test_a_file_that_may_hold_choices_never_passes_for_less(text, columns):
    assert asked(lines(text)) == columns


def test_known_topics_show_choices_under_any_heading():
    assert pairs(lines("Name,Top,Otherwise / Ida,Tides,Moss", topics=["Moss", "Tides"])) == IDA


@pytest.mark.parametrize(
    "text",
    [
        "Name,Referee 1,Referee 2 / Ida,Kim,Lee / Omar,Lee,Kim",
        "Name,Email,Supervisor,Preferred language / Ida,i@x.example,Kim,French",
        "Name,Programme,Campus / Ida,Biology,Brest / Omar,Physics,Brest",
        "Name,Email,GPA,ECTS / Ida,i@x.example,3.7,120",
        "Name,Enrolled,Funded / Ida,yes,no / Omar,no,yes",
    ],
)
def test_a_list_of_students_stays_one(text):
    reading = lines(text)
    assert (pairs(reading), reading.tables[0].layout) == ([], Layout.STUDENTS)


@pytest.mark.parametrize(
    "header",
    [
        "code,capacity,supervisor",
        "Name,Places,Supervisor",
        "Réf.,Capacité d’accueil,Encadrant",
        "Offer,Number of positions,Advisor",
        "Project,Max number of students,Supervisor",
        "Project,Max. Students,Supervisor",
        "Project,No. of students,Supervisor",
        "Project,MaxStudents,Supervisor",
        "Sujet,Nb max d’étudiants,Encadrant",
        "Sujet,Nombre d’étudiants maximum,Encadrant",
        "Sujet,Places disponibles,Encadrant",
    ],
)
def test_a_list_of_topics_with_places(header):
    reading = lines(f"{header} / T1,3,Dr Voss")
    assert (pairs(reading), reading.students) == ([], [])
    assert [(t.title, t.places, t.supervisor) for t in reading.topics] == [("T1", 3, "Dr Voss")]


def test_a_list_that_could_be_of_students_or_of_topics_is_asked_about():
    text = "code,supervisor / T1,Dr Voss"
    assert asked(lines(text)) == "A"
    assert lines(text, columns={"A": Role.TOPIC}).topics[0].supervisor == "Dr Voss"
    assert lines(text, topics=["T1"]).topics[0].supervisor == "Dr Voss"
    assert lines(text, columns={"A": Role.STUDENT}).students[0].reference == "T1"


def test_small_numbers_beside_topics_may_be_places():
    assert asked(lines("Project,Intake / Tides,3")) == "B"
    assert lines("Project,Intake / Tides,3", columns={"B": Role.PLACES}).topics[0].places == 3
    assert lines("Project,Level / Tides,3").problems == []


@pytest.mark.parametrize("cells", [None, "ranks"])
@pytest.mark.parametrize(
    ("heading", "ida", "omar"),
    [
        ("GPA", "3.7", "3.2"),
        ("Moyenne M1", "14", "12"),
        ("Year of study", "2", "1"),
        ("Score", "71", "64"),
        ("Standing", "3.5", "3"),
        ("Locker", "48", "31"),
    ],
)
def test_an_odd_column_beside_a_matrix_is_named(heading, ida, omar, cells):
    text = f"student,{heading},Tides,Moss / Ida,{ida},1,2 / Omar,{omar},2,1"
    assert f"column B ({heading}): This column is unlike" in only_problem(lines(text, cells=cells))
    assert pairs(lines(text, cells="ranks", columns={"B": Role.IGNORED}))[:2] == IDA
    assert len(pairs(lines(text, cells="values", columns={"B": Role.MATRIX}))) == 6


def test_a_column_that_dwarfs_the_values_is_named():
    assert asked(lines("name,Badge,Tides,Moss / Ida,4411,12.25,9 / Omar,4502,14,11")) == "B"


def test_tied_and_last_ranks_are_not_odd():
    assert len(pairs(lines(",A,B,C,D / Ida,1,2,3.5,3.5 / Omar,2,1,3,4", cells="ranks"))) == 8


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("101,12,7,30 / 102,7,30,12", ("101", "12", 1, None)),
        ("s1 t1 t3 / s2 t2 t1", ("s1", "t1", 1, None)),
        ("s1 t1 / s2 t2 t1 t3 t4", ("s1", "t1", 1, None)),
        ("Ida Tides Moss / Omar Moss Tides", IDA[0]),
        ("Ida;Tides;Moss / Omar;Moss;Frost", IDA[0]),
        ("Ida,12,7 / Omar,7,30", NUMBERS[0]),
        ("i@x.example,T1,T2 / o@x.example,T3,T4", ("i@x.example", "T1", 1, None)),
        ("Ida,Tides,1,15.5 / Ida,Moss,2,12 / Omar,Moss,1,9", ("Ida", "Tides", 1, "15.5")),
        ("1,12,1,15 / 1,7,2,14 / 2,7,1,9 / 2,12,2,11", ("1", "12", 1, "15")),
    ],
)
def test_a_file_without_a_header_says_so_and_can_be_read(text, first):
    assert "seems to have no header" in only_problem(lines(text))
    assert pairs(lines(text, header_row=0))[0] == first


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("101,Ida Voss,Tides,Moss / 102,Omar Ba,Moss,Tides", "B"),
        ("Tides,3 / Moss,2", "AB"),
        ("Ida,Tides,14 / Omar,Moss,12", "C"),
    ],
)
def test_without_a_header_an_unclear_column_is_asked_about(text, columns):
    assert asked(lines(text, header_row=0)) == columns


@pytest.mark.parametrize("corner", ["", "student", "Ranks"])
def test_numbers_may_head_a_matrix(corner):
    reading = lines(f"{corner},1,2 / s1,2,1 / s2,1,2", cells="ranks")
    assert pairs(reading)[0] == ("s1", "2", 1, None)


def test_preview_reads_without_a_header_when_told(tmp_path, capsys):
    path = tmp_path / "choices.txt"
    path.write_text("s1 t1 t3\ns2 t2 t1\n")
    assert main([str(path)]) == 1
    assert "--no-header" in capsys.readouterr().err
    assert main([str(path), "--no-header"]) == 0
    assert capsys.readouterr().out.split()[1:] == ["s1,t1,1,", "s1,t3,2,", "s2,t2,1,", "s2,t1,2,"]


TOPICS = [["topic", "places"], ["Tides", 2], ["Moss", 1]]


@pytest.mark.parametrize(
    "helper",
    [
        [["Band", "Weighting"], ["High", 3], ["Low", 1]],
        [["Yes", 1], ["No", 0]],
        [["Lab", "Floor", "Desks"], ["Marine", 1, 12], ["Forest", 2, 7]],
        [["Supervisor", "Capacity"], ["Dr Voss", 2]],
    ],
)
def test_a_helper_sheet_is_passed_over(helper):
    reading = read(xlsx(Topics=TOPICS, Lists=helper), "x")
    assert (pairs(reading), reading.students, len(reading.topics)) == ([], [], 2)
    assert "Sheet “Lists”: This sheet was not read." in remarks(reading)


@pytest.mark.parametrize(
    "other",
    [
        [["code", "meaning"], ["A", "Approved"]],
        [["student", "T1", "T2"], ["Ida", 1, 2]],
        [["Ida", "Tides", "Moss"], ["Omar", "Moss", "Tides"]],
    ],
)
def test_a_sheet_that_may_be_more_than_a_helper_is_asked_about(other):
    assert "Several sheets could be meant" in only_problem(read(xlsx(A=TOPICS, B=other), "x"))


def test_the_sheet_of_topics_shows_what_another_holds():
    matrix = xlsx(A=TOPICS, B=[["", "Tides", "Moss"], ["Ida", 1, 2]])
    assert pairs(read(matrix, "x", Options(cells="ranks"))) == IDA
    choices = xlsx(A=TOPICS, B=[["name", "Top", "Otherwise"], ["Ida", "Tides", "Moss"]])
    assert pairs(read(choices, "x")) == IDA
