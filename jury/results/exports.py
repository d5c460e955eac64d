"""The final matching as a file, and the record from which anyone can check it."""

import json
from collections import Counter
from collections.abc import Callable, Iterator

from django.core.exceptions import PermissionDenied

from grants import sheets
from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Campaign, Role
from jury.results.lists.selectors import reserve_rows
from jury.results.selectors import Result, closed_run, launched_run, seen_with
from jury.scoring.recusal import WHOLE, require_whole_sight
from protocols import history
from protocols.outcome.lists import lists_of
from students.funding.selectors import Discretion, discretion_of

COLUMNS = ("student", "email", "topic", "supervisor", "rank", "value", "student_id")


def matching_file(user: User, campaign: Campaign, extension: str) -> bytes:
    require(user, campaign, Role.CHAIR)
    return WRITERS[extension](seen_with(WHOLE, closed_run(campaign), discretion_of(user, campaign)))


def record_file(user: User, campaign: Campaign) -> bytes:
    """For `phdgrants verify`. It names nobody, but holds every value."""
    require_whole_sight(user, campaign)
    if discretion_of(user, campaign).lacks_rules():
        raise PermissionDenied  # it holds each student's groups, under ids that jurors know
    return json.dumps(history.record_of(launched_run(campaign))).encode()


def _columns(result: Result) -> tuple[str, ...]:
    return (*COLUMNS, "fund") if result.run.campaign.funds.exists() else COLUMNS


def _rows(result: Result) -> Iterator[tuple[sheets.Cell, ...]]:
    bearers = Counter(sheets.match_key(str(award.student)) for award in result.awards)
    width = len(_columns(result))
    for student, topic, rank, value, _fixed, fund in result.awards:
        name, reference = str(student), student.reference or None
        # An import would take namesakes without an id for one person.
        if bearers[sheets.match_key(name)] > 1 and not reference:
            name = f"{name} ({student.pk})"
        supervisor = topic.supervisor.name if topic.supervisor else None
        row = (name, student.email or None, topic.title, supervisor, rank, value, reference)
        yield (*row, fund.name if fund else None)[:width]


def _json(result: Result) -> bytes:
    columns = _columns(result)
    rows = [dict(zip(columns, row, strict=True)) for row in _rows(result)]
    campaign = result.run.campaign
    reserve = lists_of(result.run, Discretion(campaign, whole=True, names_payers=True))
    document = {
        "campaign": campaign.name,
        "protocol": result.run.protocol,
        "grants": result.grants,
        "value": result.value,
        "matching": rows,
        "reserve": reserve_rows(campaign, reserve),
    }
    return json.dumps(document, ensure_ascii=False, indent=2, default=str).encode()


WRITERS: dict[str, Callable[[Result], bytes]] = {
    "csv": lambda result: sheets.write_csv(_columns(result), _rows(result)),
    "xlsx": lambda result: sheets.write_xlsx(_columns(result), _rows(result)),
    "json": _json,
}
