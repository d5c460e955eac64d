"""The table of rules: a row for each fund and each limit."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from grants.sheets import groups, limits, numbers, text
from grants.sheets.cursor import Cursor
from grants.sheets.model import Names, Reading, Role, Rule, RuleKind
from grants.sheets.notes import BadCell, Note, Unreadable, gettext_noop, note, shorten

KINDS: dict[str, RuleKind] = {
    **dict.fromkeys(["fund", "funds", "funding", "fonds", "financement", "enveloppe"], "fund"),
    **dict.fromkeys(["limit", "limits", "cap", "limite", "limites", "plafond"], "limit"),
}
_HEADINGS = {
    Role.RULE: "rules?|regles?|(kind|type|nature)( (of|de|de la) (rule|regle))?|rule (kind|type)",
    Role.RULE_NAME: "(rule )?(name|label|title)|(nom|libelle|intitule)( de la regle)?",
    Role.GRANTS: (
        "((number|no|nb|nombre)( of| de)? )?(grants?|contrats?( doctora\\w+)?|bourses?"
        "|allocations?)|number|nombre|size"
    ),
    Role.TOPIC_GROUPS: "topics?( groups?)?|groups? of topics|(groupes? d(e|u|es) )?sujets?",
    Role.STUDENT_GROUPS: (
        "students?( groups?)?|groups? of students"
        "|(groupes? (d|de|des|du|de l) )?(etudiant|candidat)e?s?( e s)?"
    ),
    Role.FUNDS: "funds?|fonds|financements?|enveloppes?",
}
ROLES = frozenset(_HEADINGS)
HEADER = ("rule", "name", "grants", "topics", "students", "funds")
NEEDED = {Role.RULE: "rule", Role.RULE_NAME: "name", Role.GRANTS: "grants"}
SCOPE = (Role.TOPIC_GROUPS, Role.STUDENT_GROUPS, Role.FUNDS)

NO_KIND = gettext_noop("“%(text)s” is neither “fund” nor “limit”.")
NO_NAME = gettext_noop("The rule has no name.")
NO_NUMBER = gettext_noop("The number of grants is missing.")
SEMICOLON = gettext_noop("A name cannot contain a semicolon, which separates names.")
EMPTY_FUND = gettext_noop("A fund needs at least one grant.")
FUND_OF_FUNDS = gettext_noop("Only a limit can name funds. Leave this cell blank for a fund.")
SAME_NAME = gettext_noop("The rule in row %(row)s is also called “%(name)s”.")
UNKNOWN_FUND = gettext_noop("The fund “%(name)s” is unknown: no row of this table states it.")
NO_FUND = gettext_noop("The rules have no fund, so there would be no grant to give.")
TOO_MANY = gettext_noop("The file has more than %(limit)s rules.")
TOO_MANY_FUNDS = gettext_noop("The file has more than %(limit)s funds.")
UNKNOWN_GROUP = {
    Role.TOPIC_GROUPS: gettext_noop("The group “%(name)s” is unknown: no topic is in it."),
    Role.STUDENT_GROUPS: gettext_noop("The group “%(name)s” is unknown: no student is in it."),
}


def role_of(heading: str) -> Role | None:
    said = text.words(heading.partition("(")[0])
    return next((role for role, form in _HEADINGS.items() if re.fullmatch(form, said)), None)


def roles(headings: Sequence[str], samples: Mapping[int, list[str]]) -> dict[int, Role]:
    """What each column holds, if this is a table of rules. The kinds show under any heading."""
    found = {index: role for index in samples if (role := role_of(headings[index]))}
    if Role.RULE not in found.values():
        found |= {index: Role.RULE for index, cells in samples.items() if _are_kinds(cells)}
    return found


def is_table(headings: Sequence[str], samples: Mapping[int, list[str]]) -> bool:
    found = roles(headings, samples)
    kinds = [index for index, role in found.items() if role is Role.RULE]
    if {Role.RULE_NAME, Role.GRANTS, Role.FUNDS} <= set(found.values()):
        return True
    return len(found) > 1 and any(
        _are_kinds(samples[i]) or text.words(headings[i]) in ("rule", "regle") for i in kinds
    )


def _are_kinds(cells: list[str]) -> bool:
    return 2 * sum(text.words(cell) in KINDS for cell in cells) > len(cells)


def read(cursor: Cursor) -> list[Rule]:
    by_name: dict[str, Rule] = {}
    for count, _ in enumerate(cursor, 1):
        if count > limits.MAX_RULES:
            raise Unreadable(note(TOO_MANY, limit=limits.MAX_RULES).at(cursor.row.number))
        if text.words(cursor.text(Role.RULE)) not in KINDS and cursor.skips_totals():
            continue
        if rule := _of_row(cursor):
            first = by_name.setdefault(text.match_key(rule.name), rule)
            if first is not rule:
                same = note(SAME_NAME, row=first.row, name=first.name)
                cursor.problem(same, cursor.columns[Role.RULE_NAME])
    funds = {key: rule.name for key, rule in by_name.items() if rule.kind == "fund"}
    if len(funds) > limits.MAX_FUNDS:
        raise Unreadable(note(TOO_MANY_FUNDS, limit=limits.MAX_FUNDS))
    return [_with_funds(cursor, rule, funds) for rule in by_name.values()]


def _of_row(cursor: Cursor) -> Rule | None:
    """A rule with a bad number or scope is still returned, so that its name is known."""
    columns = cursor.columns
    kind = KINDS.get(text.words(cursor.text(Role.RULE)))
    if kind is None:
        cursor.problem(note(NO_KIND, text=cursor.text(Role.RULE)), columns[Role.RULE])
    for role, missing in ((Role.RULE_NAME, NO_NAME), (Role.GRANTS, NO_NUMBER)):
        if not text.line(cursor.text(role)):
            cursor.problem(note(missing), columns[role])
    name = cursor.read(columns[Role.RULE_NAME], _name)
    grants = cursor.read(columns[Role.GRANTS], numbers.grants)
    topics, students, funds = (cursor.read(columns.get(r), groups.names) or () for r in SCOPE)
    if kind == "fund" and grants == 0:
        cursor.problem(note(EMPTY_FUND), columns[Role.GRANTS])
    if kind == "fund" and funds:
        cursor.problem(note(FUND_OF_FUNDS), columns[Role.FUNDS])
        funds = ()
    if not kind or not name:
        return None
    row, sheet = cursor.row.number, cursor.sheet.name
    return Rule(kind, name, grants or 0, topics, students, funds, row, sheet)


def _name(cell: str) -> str:
    if ";" in cell:
        raise BadCell(note(SEMICOLON))
    return text.within(text.label(cell), limits.MAX_RULE_NAME)


def _with_funds(cursor: Cursor, rule: Rule, funds: Mapping[str, str]) -> Rule:
    named, unknown = _spelled(rule.funds, funds)
    cursor.row = cursor.row._replace(number=rule.row)
    for name in unknown:
        cursor.problem(note(UNKNOWN_FUND, name=name), cursor.columns[Role.FUNDS])
    return replace(rule, funds=named)


def lack_of_funds(reading: Reading) -> list[Note]:
    """Limits alone make sense only beside a single pool of grants."""
    if any(rule.kind == "fund" for rule in reading.rules):
        return []
    return [
        replace(note(NO_FUND).at(table.header_row, column.letter), sheet=table.sheet)
        for table in reading.tables
        for column in table.having(Role.RULE)
    ]


def with_groups(
    reading: Reading, of_topics: Iterable[str], of_students: Iterable[str]
) -> tuple[list[Rule], list[Note]]:
    """The rules, with each group spelled as it is among these, and a problem for any other."""
    topic_groups = {text.match_key(name): name for name in of_topics}
    student_groups = {text.match_key(name): name for name in of_students}
    rules: list[Rule] = []
    problems: list[Note] = []
    for rule in reading.rules:
        topics, unknown = _spelled(rule.topics, topic_groups)
        problems += _unknown(reading, rule, Role.TOPIC_GROUPS, unknown)
        students, unknown = _spelled(rule.students, student_groups)
        problems += _unknown(reading, rule, Role.STUDENT_GROUPS, unknown)
        rules.append(replace(rule, topics=topics, students=students))
        del problems[limits.MAX_PROBLEMS :]
    return rules, problems


def _spelled(names: Names, known: Mapping[str, str]) -> tuple[Names, Names]:
    """The names that are known, as they are known, and the others."""
    keys = [text.match_key(name) for name in names]
    unknown = tuple(name for name, key in zip(names, keys, strict=True) if key not in known)
    return tuple(known[key] for key in keys if key in known), unknown


def _unknown(reading: Reading, rule: Rule, role: Role, names: Names) -> Iterator[Note]:
    for name in names:
        [column] = next(t for t in reading.tables if t.sheet == rule.sheet).having(role)
        unknown = note(UNKNOWN_GROUP[role], name=name).at(rule.row, column.letter)
        yield replace(unknown, sheet=rule.sheet, heading=shorten(column.heading))
