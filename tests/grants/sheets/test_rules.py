import pytest

from grants.sheets import Layout, limits, read
from grants.sheets.cli import main, read_rules

from .files import only_problem, read_text, xlsx

HEADER = "rule,name,grants,topics,students,funds\n"
RULES = f"""{HEADER}\
fund,School,6,,,
fund,Region,2,Coast; Forest,,
limit,Marine lab,3,Marine lab,,school
limit,International,0,,International,
"""
READ = [
    ("fund", "School", 6, (), (), ()),
    ("fund", "Region", 2, ("Coast", "Forest"), (), ()),
    ("limit", "Marine lab", 3, ("Marine lab",), (), ("School",)),
    ("limit", "International", 0, (), ("International",), ()),
]


def rules(reading):
    assert reading.problems == []
    return [(r.kind, r.name, r.grants, r.topics, r.students, r.funds) for r in reading.rules]


@pytest.mark.parametrize(
    "text",
    [
        RULES,
        "Funding 2027\n\n" + RULES.replace(",6,", ",6.0,").replace("fund,", " FUND ,"),
        RULES.replace(HEADER, "Règle,Nom,Nombre de contrats,Sujets,Étudiants,Financements\n")
        .replace("fund,", "Financement,")
        .replace("limit,", "Plafond,"),
        RULES + "Total,,11,,,",
        RULES.replace("rule,", "What it is,"),
    ],
)
def test_a_table_of_rules_is_recognised(text):
    reading = read_text(text)
    assert rules(reading) == READ
    assert reading.tables[0].layout is Layout.RULES


def test_only_three_columns_are_needed():
    assert rules(read_text("grants;rule;name\n6;fund;School")) == READ[:1]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("limit,Lab,1,,,Nowhere", "Row 3, column F (funds): The fund “Nowhere” is unknown"),
        ("limit,Lab,1,,,Lab", "Row 3, column F (funds): The fund “Lab” is unknown"),
        ("fund,Region,0,,,", "Row 3, column C (grants): A fund needs at least one grant"),
        ("limit,school,1,,,", "Row 3, column B (name): The rule in row 2 is also called “School”"),
        ("limit,Lab,-1,,,", "Row 3, column C (grants): “-1” is not a whole number"),
        ("fund,Region,1.5,,,", "Row 3, column C (grants): “1.5” is not a whole number"),
        ('fund,Region,"1,000",,,', "Row 3, column C (grants): “1,000” is ambiguous"),
        ("fund,Region,,,,", "Row 3, column C (grants): The number of grants is missing"),
        ("fund,,1,,,", "Row 3, column B (name): The rule has no name"),
        ("fund,A; B,1,,,", "Row 3, column B (name): A name cannot contain a semicolon"),
        ("quota,Lab,1,,,", "Row 3, column A (rule): “quota” is neither"),
        ("fund,Region,1,,,School", "Row 3, column F (funds): Only a limit can name funds"),
    ],
)
def test_a_bad_rule_is_named_by_row_and_column(row, expected):
    assert expected in only_problem(read_text(f"{HEADER}fund,School,6,,,\n{row}"))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (f"{HEADER}limit,Lab,1,,,", {"rules": True}, "The rules have no fund"),
        ("rule,name\nfund,School", {}, "The column “grants” is missing"),
        ("rule,name,grants,labs\nfund,School,1,Coast", {}, "column D (labs): This column"),
        ("student,topic,rank\ns1,A,1", {"rules": True}, "This is not a table of rules"),
    ],
)
def test_a_table_that_cannot_stand_for_the_rules_is_refused(text, options, expected):
    assert expected in only_problem(read_text(text, **options))


def test_the_number_of_rules_is_limited():
    rows = [f"limit,L{n},1\n" for n in range(limits.MAX_RULES + 1)]
    assert len(read_text("rule,name,grants\n" + "".join(rows[1:])).rules) == limits.MAX_RULES
    assert "more than 2,000 rules" in only_problem(read_text("rule,name,grants\n" + "".join(rows)))
    funds = "".join(rows[: limits.MAX_FUNDS + 1]).replace("limit", "fund")
    assert "more than 100 funds" in only_problem(read_text("rule,name,grants\n" + funds))


def test_pairs_and_lists_state_groups():
    reading = read_text(
        "student,topic,rank,topic_groups,student_groups\n"
        "s1,A,1,Coast; Forest;,West\ns1,B,2,,\ns2,A,1,forest;coast,\ns3,C,1,COAST,none"
    )
    assert [topic.groups for topic in reading.topics] == [("Coast", "Forest"), None, ("Coast",)]
    assert [student.groups for student in reading.students] == [("West",), None, ()]
    assert read_text("Sujet,Groupes du sujet\nA,Coast").topics[0].groups == ("Coast",)
    assert read_text("name,student_groups\nAna,NA").students[0].groups == ("NA",)
    assert read_text("email,student_groups\na@x.example,West").students[0].groups == ("West",)


def test_two_rows_must_agree_on_groups():
    reading = read_text("student,topic,rank,student_groups\ns1,A,1,West\ns1,B,2,East")
    assert "Row 3, column D (student_groups): Row 2 says “West” for “s1”" in only_problem(reading)


def test_a_workbook_holds_rules_beside_pairs():
    data = xlsx(
        Pairs=[["student", "topic", "rank"], ["s1", "A", 1]],
        Rules=[line.split(",") for line in RULES.splitlines()],
    )
    reading = read(data, "x")
    assert (rules(reading), len(reading.pairs)) == (READ, 1)


def test_rules_for_a_pairs_table_name_only_its_groups(tmp_path):
    path = tmp_path / "rules.csv"
    path.write_text(f"{HEADER}fund,Region,2,coast,West,")
    header = "student,topic,rank,topic_groups,student_groups\n"
    found = read_rules(path, read_text(f"{header}s1,A,1,Coast,West"))
    assert rules(found) == [("fund", "Region", 2, ("Coast",), ("West",), ())]
    assert only_problem(read_rules(path, read_text(f"{header}s1,A,1,Coast;West,"))) == (
        "Row 2, column E (students): The group “West” is unknown: no student is in it."
    )


def test_preview_prints_the_rules(tmp_path, capsys):
    path = tmp_path / "rules.csv"
    path.write_text(RULES)
    assert main([str(path)]) == 0
    assert capsys.readouterr() == (RULES.replace("school", "School"), "")
