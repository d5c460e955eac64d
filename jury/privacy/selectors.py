"""Finding a person to erase."""

from typing import NamedTuple

from django.db.models import Q

from grants.accounts.models import User
from grants.accounts.services import require_admin
from grants.campaigns.models import Supervisor
from grants.site.database.folding import matching
from students.models import Student

MOST_FOUND = 30  # of each kind


class Found(NamedTuple):
    kind: str
    pk: int
    name: str
    detail: str
    """What tells them from a namesake: their address, or else their campaign."""
    has_role: bool = True


def find_people(actor: User, search: str) -> list[Found]:
    require_admin(actor)
    if not search.strip():
        return []
    students = matching(Student.objects.all(), search, "name", "reference")
    supervisors = matching(Supervisor.objects.all(), search, "name")
    accounts = User.objects.filter(
        Q(pk__in=matching(User.objects.all(), search, "name", "email"))
        | Q(pk__in=students.values("user"))
        | Q(pk__in=supervisors.values("user")),
        is_active=True,
    ).prefetch_related("students", "supervisors")
    found = [
        Found(
            "account",
            user.pk,
            name_of(user),
            user.email,
            bool(user.students.all() or user.is_staff),
        )
        for user in accounts.order_by("email")[:MOST_FOUND]
    ]
    for kind, rows in (("student", students), ("supervisor", supervisors)):
        unlinked = rows.filter(user=None, campaign__anonymised_at=None).select_related("campaign")
        found += [Found(kind, row.pk, str(row), str(row.campaign)) for row in unlinked[:MOST_FOUND]]
    return found


def name_of(user: User) -> str:
    """Most students' accounts have no name of their own."""
    return user.name or str(next(iter([*user.students.all(), *user.supervisors.all()]), user))
