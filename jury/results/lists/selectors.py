"""The main list and the reserve list, for the jury's page, its files and the API."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from grants import sheets
from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Campaign, Role
from jury.results.selectors import launched_run
from jury.scoring.recusal import require_whole_sight
from protocols.outcome.lists import Lists, lists_of
from students.funding.models import Fund
from students.funding.selectors import discretion_of
from students.models import Student

COLUMNS = ("position", "student", "email", "student_id", "fund")
EXTENSIONS = ("csv", "xlsx", "json")


class Place(NamedTuple):
    fund: Fund | None
    position: int
    student_id: int


class Row(NamedTuple):
    fund: Fund | None
    position: int
    student: Student


def seen_by(user: User, campaign: Campaign) -> Lists:
    require_whole_sight(user, campaign)
    return lists_of(launched_run(campaign), discretion_of(user, campaign))


def numbered(students: Iterable[int], fund: Fund | None = None) -> list[Place]:
    return [Place(fund, position, pk) for position, pk in enumerate(students, 1)]


def reserve_places(lists: Lists) -> list[Place]:
    """One fund's list after another's."""
    return [place for fund, students in lists.reserves for place in numbered(students, fund)]


def named(campaign: Campaign, places: Iterable[Place]) -> list[Row]:
    listed = list(places)
    students = campaign.students.select_related("user").in_bulk({p.student_id for p in listed})
    return [Row(fund, position, students[pk]) for fund, position, pk in listed]


def reserve_rows(campaign: Campaign, lists: Lists) -> list[dict[str, sheets.Cell]]:
    return [
        {
            "position": position,
            "student": str(student),
            "email": student.email or None,
            "student_id": student.reference or None,
            "fund": fund.name if fund else None,
        }
        for fund, position, student in named(campaign, reserve_places(lists))
    ]


def reserve_file(user: User, campaign: Campaign, extension: str) -> bytes:
    require(user, campaign, Role.CHAIR)
    lists = seen_by(user, campaign)
    rows = reserve_rows(campaign, lists)
    if extension == "json":
        document = {"campaign": campaign.name, "exact": lists.exact, "reserve": rows}
        return json.dumps(document, ensure_ascii=False, indent=2).encode()
    write = sheets.write_csv if extension == "csv" else sheets.write_xlsx
    return write(COLUMNS, ([row[column] for column in COLUMNS] for row in rows))
