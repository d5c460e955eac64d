import pytest

from grants.sheets import limits

from .files import only_problem, pairs, read_text, remarks

HEADER = "student,topic,rank,value\n"


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("15,5", "15.5"),
        ("1 234,5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1.250", "1.25"),
        ("0,125", "0.125"),
        ("1E+02", "100"),
        ("10000.00", "10000"),
        ("-0", "0"),
        ("", None),
    ],
)
def test_values_are_read_as_people_write_them(cell, value):
    assert pairs(read_text(f'{HEADER}s1,A,1,"{cell}"')) == [("s1", "A", 1, value)]


def test_a_fifth_decimal_is_rounded_with_a_remark():
    reading = read_text(f"{HEADER}s1,A,1,0.12345")
    assert pairs(reading) == [("s1", "A", 1, "0.1235")]
    assert "Row 2, column D (value): 0.12345 was rounded" in remarks(reading)


def test_the_rest_of_the_column_settles_a_mark_that_could_set_off_thousands():
    assert "ambiguous" in only_problem(read_text(f'{HEADER}s1,A,1,"1,250"'))
    assert "ambiguous" in only_problem(read_text(f'{HEADER}s1,A,1,1.250\ns1,B,1,"2,5"'))
    assert pairs(read_text(f'{HEADER}s1,A,1,"1,250"\ns1,B,1,"2,5"'))[0][3] == "1.25"


def test_ranks_with_gaps_and_halves_are_renumbered():
    reading = read_text(f"{HEADER}s1,A,10,1\ns1,B,2.5,1\ns2,A,3rd,1\ns1,C,2.5,1")
    assert [pair.rank for pair in reading.pairs] == [2, 1, 1, 1]


def test_spellings_of_one_student_or_topic_are_joined():
    reading = read_text(
        "student,email,topic,value\n1.0,,The\u0301orie,1\n1,Ana@X.example,B,2\n"
        "2,,\u200bTHÉORIE\xa0,3"
    )
    assert pairs(reading) == [
        ("ana@x.example", "Théorie", None, "1"),
        ("ana@x.example", "B", None, "2"),
        ("2", "Théorie", None, "3"),
    ]
    assert "“THÉORIE” was read as “Théorie” of row 2" in remarks(reading)


def test_namesakes_with_addresses_stay_apart():
    assert len(read_text("name,email\nAna,a@x.example\nAna,b@x.example").students) == 2


def test_a_pair_repeated_alike_is_read_once():
    assert pairs(read_text(f"{HEADER}s1,A,1,2\ns1,A,1,2.0")) == [("s1", "A", 1, "2")]


def test_acceptable_defaults_to_yes():
    reading = read_text("student,topic,rank,acceptable\ns1,A,1,\ns1,B,2,Non")
    assert [pair.acceptable for pair in reading.pairs] == [True, False]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{HEADER}s1,A,1,-2", "Row 2, column D (value): The value -2 is negative"),
        (f"{HEADER}s1,A,1,NaN", "Row 2, column D (value): The value “NaN” is not a number"),
        (f"{HEADER}s1,A,1,1e999", "Row 2, column D (value): The value 1e999 is above the limit"),
        (f"{HEADER}s1,A,0,1", "Row 2, column C (rank): “0” is not a rank"),
        (f"{HEADER},A,1,1", "Row 2, column A (student): The student is missing"),
        (f"{HEADER}s1,,1,1", "Row 2, column B (topic): The topic is missing"),
        (f"{HEADER}s1,{'x' * 301},1,1", "longer than 300 characters"),
        (f"{HEADER}s1,A,1,2\ns1,A,1,0", "Row 3, column D (value): This pair is given twice"),
        (f"{HEADER}s1,A,1,2\ns1,A,2,2", "Row 3, column C (rank): This pair is given twice"),
        (f"{HEADER}s1,A,1,15,5", "Row 2, column E: This row has more cells than the header"),
        (f'{HEADER}s1,"A,1,1\ns2,B,1,1', "Row 2: A quotation mark is not closed"),
        (HEADER, "Row 1: There are no rows under the header"),
        ("student,rank,value\ns1,1,1", "Row 1: The column “topic” is missing"),
        ("topic,rank,value\nA,1,1", "Row 1: The column “student” is missing"),
        ("student,topic\ns1,A", "Row 1: The column “rank” or “value” is missing"),
        ("id,email\n1,ana", "Row 2, column B (email): “ana” is not an e-mail address"),
        ("id,email\n1,a@x.example\n1,b@x.example", "has the address a@x.example in row 2"),
        ("id,email\n1,a@x.example\n2,A@x.example", "This address belongs to “1” in row 2"),
        ("id,name\n,Ana\nAna,Bo", "Row 3: Several students are called “Ana”"),
        (f"{HEADER}Total,,,3", "There are no rows under the header"),
        ("topic,places\nA,1.5", "Row 2, column B (places): “1.5” is not a whole number"),
        ("topic,places\nA,1\nA,2", "Row 3, column B (places): Row 2 says “1” for “A”"),
        ("topic,supervisor,cap\nA,Kim,1\nB,Kim,2", "Row 2 says “1” for “Kim”"),
        ("topic,supervisor,cap\nA,,1", "A cap needs a supervisor"),
    ],
)
def test_a_problem_names_its_place_and_cause(text, expected):
    assert expected in only_problem(read_text(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("student,topic,rank\ns1,A,1", "Row 1: The column “value” is missing."),
        (f"{HEADER}s1,A,,0", "Row 2, column C (rank): The rank is missing."),
        (f"{HEADER}s1,A,1,", "Row 2, column D (value): The value is missing."),
        ("topic\nA", "The file has no pairs"),
    ],
)
def test_a_complete_table_can_be_demanded(text, expected):
    assert expected in only_problem(read_text(text, complete=True))


def test_every_problem_is_listed_up_to_a_bound():
    rows = "".join(f"s{n},A,1,bad\n" for n in range(2 * limits.MAX_PROBLEMS))
    *listed, last = read_text(HEADER + rows).problems
    assert [problem.row for problem in listed] == list(range(2, limits.MAX_PROBLEMS + 2))
    assert "Reading stopped" in str(last)


@pytest.mark.parametrize(
    ("limit", "word"),
    [
        ("MAX_BYTES", "larger than"),
        ("MAX_CELLS", "cells"),
        ("MAX_COLUMNS", "columns"),
        ("MAX_ROWS", "rows"),
        ("MAX_STUDENTS", "students"),
        ("MAX_TOPICS", "topics"),
        ("MAX_PAIRS", "pairs"),
    ],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, word):
    monkeypatch.setattr(limits, limit, 2)
    assert word in only_problem(read_text(f"{HEADER}s1,A,1,1\ns2,B,1,1\ns3,C,1,1"))


def test_an_id_that_a_spreadsheet_formatted_as_a_number_is_one_id():
    reading = read_text("student;topic;value\n1002;A;１\n1,002;B;2\n1 002,00;C;3")
    assert [(pair[0], pair[3]) for pair in pairs(reading)] == [("1002", v) for v in "123"]
