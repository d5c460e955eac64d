import pytest

from grants.sheets import Layout, Role

from .files import only_problem, pairs, read_text, remarks


@pytest.mark.parametrize(
    "header",
    [
        "student,topic,rank,value",
        "STUDENT , Topic,Rank ,Value (0-20)",
        "Étudiant(e),Sujet de thèse,Classement,Note /20",
        "student_id,project title,Preference,Score",
        "N° étudiant,Intitulé du sujet,Vœu,Valeur",
    ],
)
def test_headers_are_known_in_english_and_french(header):
    assert pairs(read_text(f"{header}\ns1,Graphs,1,12.5")) == [("s1", "Graphs", 1, "12.5")]


def test_titles_empty_rows_extra_columns_and_totals_are_passed_over():
    reading = read_text(
        "Competition 2027\nExported,yesterday\n\nvalue,room,topic,student\n\n3,B12,Graphs,s1\n"
        "value,room,topic,student\nTotal,,,\n"
    )
    assert pairs(reading) == [("s1", "Graphs", None, "3")]
    assert reading.tables[0].header_row == 4
    assert reading.pairs[0].row == 6
    assert "Column B (room): This column was not read." in remarks(reading)


def test_an_english_note_is_no_value():
    assert pairs(read_text("student,topic,rank,note\ns1,A,1,keen")) == [("s1", "A", 1, None)]


def test_of_two_like_columns_the_user_chooses():
    text = "student,topic,score,grade\ns1,A,3,4"
    assert "Row 1, column D (grade): Column C seems" in only_problem(read_text(text))
    assert pairs(read_text(text, columns={"D": Role.VALUE})) == [("s1", "A", None, "4")]


def test_unknown_headers_can_be_mapped():
    columns = {"A": Role.STUDENT, "B": Role.TOPIC, "C": Role.VALUE}
    assert pairs(read_text("wer,was,wieviel\ns1,A,3", columns=columns)) == [("s1", "A", None, "3")]


def test_the_header_row_can_be_chosen():
    text = "student,topic,value\nstudent,topic,rank\ns1,A,3"
    assert pairs(read_text(text, header_row=2)) == [("s1", "A", 1, None)]


def test_choices_are_ranked_by_their_headings():
    reading = read_text("Name,Vœu 3,Vœu n°1,Deuxième choix\nAna,C,A,aucun\nBo,B,B,-")
    assert pairs(reading) == [("Ana", "A", 1, None), ("Ana", "C", 2, None), ("Bo", "B", 1, None)]
    assert "chosen twice" in remarks(reading)


@pytest.mark.parametrize(
    ("first", "second", "topic"),
    [
        ("5/2/2027 9:01:12", "5/13/2027 8:00:00", "B"),
        ("5/13/2027 8:00:00", "5/2/2027 9:01:12", "A"),
        ("2027-05-13 08:00:00", "2027-05-02 09:00:00", "A"),
        ("5/2/2027 9:00:00", "2/5/2027 9:00:00", "B"),
    ],
)
def test_the_later_answer_to_a_form_counts(first, second, topic):
    reading = read_text(
        f"Timestamp,ID,Email,Choice 1\n{first},1,a@x.example,A\n{second},2,A@x.example,B"
    )
    assert pairs(reading) == [("a@x.example", topic, 1, None)]
    assert [t.title for t in reading.topics] == [topic]
    assert "answered more than once" in remarks(reading)


def test_a_forms_grid_names_its_topics_in_brackets():
    reading = read_text("Email,Rank these [A [new]],Rank these [B]\na@x.example,2,1")
    assert pairs(reading) == [("a@x.example", "B", 1, None), ("a@x.example", "A [new]", 2, None)]


def test_a_matrix_of_whole_numbers_is_asked_about():
    text = ",A,B,Total\ns1,2,,2\ns2,1,5,6"
    assert [problem.option for problem in read_text(text).problems] == ["cells"]
    assert pairs(read_text(text, cells="ranks"))[2] == ("s2", "B", 2, None)
    assert pairs(read_text(text, cells="values"))[2] == ("s2", "B", None, "5")


def test_in_a_matrix_zero_is_a_value_and_blank_is_none():
    reading = read_text("Values\n\nStudent \\ Topic,A,B\ns1,0,\ns2,,1.25")
    assert pairs(reading) == [("s1", "A", None, "0"), ("s2", "B", None, "1.25")]
    assert "read as values" in remarks(reading)


@pytest.mark.parametrize("corner", ["Topic", "Topic \\ Student", ""])
def test_a_matrix_may_have_a_row_a_topic(corner):
    reading = read_text(f"{corner},a@x.example,b@x.example\nA,1,\nB,2,1", cells="ranks")
    assert pairs(reading) == [
        ("a@x.example", "A", 1, None),
        ("a@x.example", "B", 2, None),
        ("b@x.example", "B", 1, None),
    ]


def test_a_file_may_hold_only_students():
    reading = read_text("id,Prénom,Nom,Courriel,Promotion\n7.0,Ana,Šťastná,Ana@X.example,2027")
    assert reading.tables[0].layout is Layout.STUDENTS
    assert [(s.reference, s.name, s.email) for s in reading.students] == [
        ("7", "Ana Šťastná", "ana@x.example")
    ]


def test_a_file_may_hold_only_topics():
    reading = read_text(
        'id,title,supervisor,email,cap,places,abstract\n1,A,Kim,K@x.example,2,3,"One\r\nTwo"\n'
        "2,B,kim,,,,"
    )
    assert [
        (t.title, t.supervisor, t.supervisor_email, t.supervisor_cap, t.places, t.description)
        for t in reading.topics
    ] == [("A", "Kim", "k@x.example", 2, 3, "One\nTwo"), ("B", "Kim", "k@x.example", 2, None, "")]


def test_a_single_column_is_a_list():
    assert [t.title for t in read_text("Our list\nTopic\nA\nB").topics] == ["A", "B"]
