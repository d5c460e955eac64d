"""What the author of an upload may correct, and the questions that they may be asked."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrPromise

from grants import sheets
from grants.sheets import Layout, Role

LAST_ROW = 1_048_576


class Question(NamedTuple):
    text: StrPromise
    answers: dict[str, StrPromise]


# No question has a default: a file that raises one waits for the answer.
QUESTIONS = {
    "cells": Question(
        _("What do the cells of this table hold?"),
        {
            "ranks": _("The students’ ranks: 1 is a first choice"),
            "values": _("The jury’s values: higher is better"),
            "topics": _("The numbers of the topics chosen, with a column for each choice"),
        },
    ),
    "unknown_topics": Question(
        _("The file names topics that the campaign does not have. What should happen?"),
        {
            "refuse": _("Treat them as mistakes in the file"),
            "create": _("Create these topics"),
        },
    ),
    "partial_lists": Question(
        _("The file leaves out topics that students have already ranked. Which ranking counts?"),
        {
            "keep": _("The campaign’s: take only values from the file for these students"),
            "replace": _("The file’s: remove the other candidacies, with their values and scores"),
        },
    ),
    "unranked": Question(
        _("The file has pairs that the student has not ranked. What should happen to them?"),
        {
            "skip": _("Leave them out"),
            "add": _("Add them as candidacies, tied at the end of each student’s ranking"),
        },
    ),
}
ROLES = {
    Role.IGNORED: _("Not read"),
    Role.STUDENT: _("Student"),
    Role.EMAIL: _("Student’s address"),
    Role.NAME: _("Student’s name"),
    Role.FIRST_NAME: _("Student’s first name"),
    Role.TOPIC: _("Topic"),
    Role.RANK: _("Rank"),
    Role.VALUE: _("Value"),
    Role.CHOICE: _("A chosen topic"),
    Role.RANKING: _("All the chosen topics, best first"),
    Role.MATRIX: _("Cells of a matrix"),
    Role.PLACES: _("Places"),
    Role.DESCRIPTION: _("Description"),
    Role.SUPERVISOR: _("Supervisor"),
    Role.SUPERVISOR_EMAIL: _("Supervisor’s address"),
    Role.SUPERVISOR_CAP: _("Supervisor’s cap"),
    Role.TIMESTAMP: _("Time of the answer"),
    Role.ACCEPTABLE: _("For simulations only"),
    Role.TOPIC_GROUPS: _("Groups of topics"),
    Role.STUDENT_GROUPS: _("Groups of students"),
    Role.RULE: _("Fund or limit"),
    Role.RULE_NAME: _("Name of the rule"),
    Role.GRANTS: _("Number of grants"),
    Role.FUNDS: _("Funds that a limit counts"),
}
LAYOUTS = {
    Layout.PAIRS: _("A row for each pair of a student and a topic"),
    Layout.CHOICES: _("A row for each student, and a column for each choice"),
    Layout.MATRIX: _("A matrix of students and topics"),
    Layout.STUDENTS: _("A list of students"),
    Layout.TOPICS: _("A list of topics"),
    Layout.RULES: _("A row for each fund and each limit"),
}


def checked(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set. One that cannot be right is refused by name."""
    given = {key: value for key, value in options.items() if value not in (None, "", {})}
    if wrong := [key for key, value in given.items() if not _allows(key, value)]:
        problem = ValidationError(gettext("This is not a possible choice."), code="invalid")
        raise ValidationError(dict.fromkeys(wrong, problem))
    return given


def _allows(key: str, value: object) -> bool:
    match key, value:
        case "sheet", str(name):
            return len(name) <= 200 and name.isprintable()
        case "encoding", str(name):
            return name in sheets.ENCODINGS
        case "header_row", int(row):
            return 0 <= row <= LAST_ROW
        case "columns", dict(roles):
            return all(_is_letter(at) and role in list(Role) for at, role in roles.items())
        case _, str(answer):
            return key in QUESTIONS and answer in QUESTIONS[key].answers
    return False


def _is_letter(column: str) -> bool:
    return len(column) <= 3 and column.isascii() and column.isalpha() and column.isupper()


def for_reader(options: Mapping[str, Any], topics: Collection[str] = ()) -> sheets.Options:
    return sheets.Options(
        cells=options.get("cells"),
        sheet=options.get("sheet"),
        encoding=options.get("encoding"),
        header_row=options.get("header_row"),
        columns={letter: Role(role) for letter, role in options.get("columns", {}).items()},
        topics=topics,
    )
