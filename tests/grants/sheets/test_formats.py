from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grants.sheets import Options, Role, read

from .files import declaring_size, ods, only_problem, pairs, read_text, remarks, repacked, xlsx

ROWS = [["student", "topic", "rank", "value"], [1, "Théorie", 1, 15.5], [1, "Šachy", 2, 0]]
PAIRS = [("1", "Théorie", 1, "15.5"), ("1", "Šachy", 2, "0")]
XLS = (Path(__file__).parent / "pairs.xls").read_bytes()
WORKBOOKS = {"xlsx": xlsx(Pairs=ROWS), "ods": ods(ROWS), "xls": XLS}


def text_table(delimiter=",", newline="\n"):
    return newline.join(delimiter.join(map(str, row)) for row in ROWS)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(("delimiter", "newline"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_text_files_read_alike(encoding, delimiter, newline):
    assert pairs(read(text_table(delimiter, newline).encode(encoding), "x")) == PAIRS


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Lefèvre – Œuvre à 5 €", "windows-1252"),
        ("Šťastná", "windows-1250"),
        ("Dvořák", "windows-1250"),
        ("Łukasz Wałęsa", "windows-1250"),
        ("Теория графов", "windows-1251"),
        ("Théorie", "macintosh"),
    ],
)
def test_a_code_page_is_guessed_aloud(title, encoding):
    reading = read(f"topic\n{title}".encode(encoding), "x")
    assert reading.topics[0].title == title
    assert f"read as {encoding}" in remarks(reading)


def test_the_encoding_can_be_chosen():
    data = "topic\nErdős".encode("cp1250")
    assert read(data, "x", Options(encoding="windows-1250")).topics[0].title == "Erdős"
    assert "Row 2: The text is not valid" in only_problem(read(data, "x", Options(encoding="utf8")))
    assert "not a known encoding" in only_problem(read(data, "x", Options(encoding="zip")))


def test_one_stray_byte_does_not_garble_a_utf8_file():
    assert "Row 3: The text is not valid utf-8" in only_problem(
        read("topic\nThéorie\n".encode() + b"\xe9", "x")
    )


def test_excels_declared_separator_and_spaces_around_quotes():
    reading = read_text('sep=;\nstudent;topic;value\ns1; "A; B" ;1,5')
    assert pairs(reading) == [("s1", "A; B", None, "1.5")]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbooks_read_alike_whatever_their_name(kind):
    assert pairs(read(WORKBOOKS[kind], "table.csv")) == PAIRS


def test_a_table_away_from_the_corner_keeps_its_rows_and_columns():
    rows = [[], [], [None, "student", "topic", "value"], [None, "s1", "A", -1]]
    assert "row 4, column D (value)" in only_problem(read(xlsx(Pairs=rows), "x"))


def test_a_merged_cell_speaks_for_each_of_its_rows():
    data = xlsx(lambda sheet: sheet.merge_range("A2:A3", "s1"), Pairs=ROWS)
    assert [pair.student for pair in read(data, "x").pairs] == ["s1", "s1"]


def test_a_broken_formula_is_not_taken_for_a_blank():
    failed = xlsx(lambda sheet: sheet.write_formula("D2", "=1/0", None, "#DIV/0!"), Pairs=ROWS)
    assert "“#DIV/0!” is not a number" in only_problem(read(failed, "x"))
    fresh = xlsx(lambda sheet: sheet.write_formula("D2", "=3+4", None, 77), Pairs=ROWS)
    assert pairs(read(fresh, "x"))[0][3] == "77"
    uncomputed = repacked(fresh, b"<v>77</v>", b"<v/>")
    assert "“=3+4” is not a number" in only_problem(read(uncomputed, "x"))


def test_a_broken_formula_in_ods_is_not_taken_for_a_blank():
    cell = b'office:value-type="float" office:value="15.5"/>'
    broken = (
        b'office:value-type="string" office:string-value="" calcext:value-type="error">'
        b"<text:p>#N/A</text:p></table:table-cell>"
    )
    assert "“#N/A” is not a number" in only_problem(read(repacked(ods(ROWS), cell, broken), "x"))


def test_sheets_of_topics_students_and_pairs_are_read_together():
    data = xlsx(
        Notes=[["Please fill in by Friday"]],
        Pairs=ROWS,
        Topics=[["topic", "places"], ["Théorie", 2], ["Šachy", 1]],
        Students=[["id", "email"], [1, "ana@x.example"]],
    )
    reading = read(data, "x")
    assert pairs(reading) == [("ana@x.example", *pair[1:]) for pair in PAIRS]
    assert [topic.places for topic in reading.topics] == [2, 1]
    assert "Sheet “Notes”: This sheet was not read." in remarks(reading)


def test_a_topic_missing_from_the_sheet_of_topics_is_unknown():
    reading = read(xlsx(Pairs=ROWS, Topics=[["topic"], ["Théorie"]]), "x")
    assert "row 3, column B (topic): The topic “Šachy” is unknown" in only_problem(reading)


def test_between_two_like_sheets_the_user_chooses():
    data = xlsx(Draft=ROWS[:2], Final=ROWS)
    assert "Several sheets could be meant: Draft, Final" in only_problem(read(data, "x"))
    assert pairs(read(data, "x", Options(sheet="final"))) == PAIRS
    assert "There are: Draft, Final" in only_problem(read(data, "x", Options(sheet="Other")))


def test_a_hidden_sheet_is_passed_over():
    assert pairs(read(xlsx(lambda sheet: sheet.hide(), Final=ROWS, Old=ROWS[:2]), "x")) == PAIRS


@pytest.mark.parametrize(
    "data",
    [
        xlsx(lambda sheet: sheet.write("XFD1048576", "x"), Pairs=ROWS),
        xlsx(lambda sheet: sheet.write("Z500000", "x"), Pairs=ROWS),
        declaring_size(WORKBOOKS["xlsx"], 2**31),
    ],
    ids=["farthest cell", "far cell", "huge when unpacked"],
)
def test_an_oversized_workbook_is_refused(data):
    assert "The workbook is too large" in only_problem(read(data, "x"))


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7\nstudent,topic", "not a table"),
        (bytes(range(128)), "not a table"),
        (WORKBOOKS["xlsx"][:900], "damaged"),
        (XLS[:900], "damaged"),
    ],
    ids=["empty", "pdf", "binary", "cut xlsx", "cut xls"],
)
def test_other_files_are_named_for_what_they_are(data, expected):
    assert expected in only_problem(read(data, "x"))


def assert_result_or_clear_error(reading):
    assert reading.problems or reading.students or reading.topics or reading.rules
    assert all(len(str(note)) > 10 for note in reading.problems + reading.remarks)
    if not reading.problems:
        keys = {student.key for student in reading.students}
        assert len(keys) == len(reading.students)
        assert {pair.student for pair in reading.pairs} <= keys
        assert {pair.topic for pair in reading.pairs} <= {topic.title for topic in reading.topics}
        assert all(0 <= (pair.value or 0) <= 10_000 for pair in reading.pairs)


HEADINGS = [*Role, "Choice 1", "Choice 2", "Rank [A]", "Rank [ ]", "A", "a@x.example", "id", ""]
CELLS = ["s1", "S1", "A", "a@x.example", "1", "0", "2.5", "1e999", "-", "Total", "", '"', "\u200b"]
tables = st.builds(
    lambda header, rows: "\n".join(map(",".join, [header, *(r[: len(header)] for r in rows)])),
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=5),
    st.lists(st.lists(st.sampled_from(CELLS) | st.text(max_size=3), min_size=3), max_size=4),
)
options = st.builds(
    Options,
    cells=st.sampled_from([None, "ranks", "values"]),
    columns=st.dictionaries(st.sampled_from("ABCDZ"), st.sampled_from(Role)),
    complete=st.booleans(),
)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.binary() | tables.map(str.encode), options)
def test_any_bytes_give_a_result_or_a_clear_error(data, options):
    assert_result_or_clear_error(read(data, "x", options))


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.sampled_from(list(WORKBOOKS)), st.randoms(use_true_random=False))
def test_a_corrupted_workbook_gives_a_result_or_a_clear_error(kind, random):
    data = bytearray(WORKBOOKS[kind])
    for _ in range(8):
        data[random.randrange(4, len(data))] = random.randrange(256)
    assert_result_or_clear_error(read(bytes(data), "x"))
