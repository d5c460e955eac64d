"""What a campaign holds before its launch, and what still stands in the way."""

from dataclasses import dataclass
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Count, Q, Sum
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.campaigns.models import Campaign, Topic
from grants.site.templatetags import moment
from jury.applications.following import promised_until
from jury.doubles.selectors import competing_doubles
from jury.scoring.recusal import WHOLE, Sight
from jury.scoring.values import by_criteria, count_unvalued, pairs_in_play
from jury.stages.launching import stage_to_close
from protocols import engine
from protocols.deadlines import require_time_to_answer
from protocols.launching import competing_pairs, outline, without_address
from students.funding.selectors import has_rules


@dataclass(frozen=True)
class Stock:
    """Counted by the database, so that it is quick at any size."""

    topics: int
    places: int
    proposals: int
    students: int
    competing: int
    """The students who have a pair in play."""
    without_address: int
    pairs: int
    unvalued: int
    """Like `pairs` and `overridden`, only among those that the reader may see."""
    overridden: int
    """Where jurors score on criteria, the pairs whose entered value replaces their mean."""


class Obstacle(NamedTuple):
    code: str
    message: str
    url: str
    remedy: str
    for_chair: bool = False
    warning: bool = False
    """It holds up the launch page, where the chair can settle it, but not the API."""


def stock_of(campaign: Campaign, sight: Sight = WHOLE) -> Stock:
    approved = Q(status=Topic.Status.APPROVED)
    topics = campaign.topics.aggregate(
        approved=Count("pk", filter=approved),
        room=Sum("places", filter=approved, default=0),
        proposed=Count("pk", filter=Q(status=Topic.Status.PROPOSED)),
    )
    pairs = pairs_in_play(campaign, sight)
    return Stock(
        topics=topics["approved"],
        places=topics["room"],
        proposals=topics["proposed"],
        students=campaign.students.count(),
        competing=pairs_in_play(campaign).values("student").distinct().count(),
        without_address=without_address(campaign).count(),
        pairs=pairs.count(),
        unvalued=count_unvalued(campaign, sight),
        overridden=pairs.exclude(value=None).count() if by_criteria(campaign) else 0,
    )


def obstacles(campaign: Campaign, stock: Stock) -> dict[str, Obstacle]:
    """Everything that stops the launch, by code, in the order of the checklist."""
    found = (
        _proposals(campaign, stock.proposals),
        _applications(campaign) or _more_time(campaign),
        _addresses(campaign, stock.without_address),
        _doubles(campaign),
        _stages(campaign),
        _values(campaign, stock.unvalued),
        _size(campaign),
        _end_date(campaign),
    )
    return {obstacle.code: obstacle for obstacle in found if obstacle}


def last_change(campaign: Campaign) -> int:
    """Every change is logged, so the latest entry tells whether a page is out of date."""
    # Students may answer in advance by the minute, as they will after the launch.
    changes = campaign.entries.exclude(action__startswith="standing.")
    return changes.values_list("pk", flat=True).first() or 0


def _proposals(campaign: Campaign, count: int) -> Obstacle | None:
    if not count:
        return None
    message = ngettext(
        "%(count)s proposed topic awaits the chair’s decision.",
        "%(count)s proposed topics await the chair’s decision.",
        count,
    ) % {"count": count}
    url = reverse("preparation:topics", args=[campaign.pk], query={"show": Topic.Status.PROPOSED})
    return Obstacle("proposals", message, url, _("Review the proposals"))


def _applications(campaign: Campaign) -> Obstacle | None:
    """Applicants were told that they can edit until that date."""
    closes = campaign.applications_close
    if closes is None or closes < timezone.now():
        return None
    message = _("Applications do not close until %(date)s.")
    message %= {"date": moment(closes, campaign.time_zone)}
    url = reverse("campaign-settings", args=[campaign.pk]) + "#id_applications_open"
    return Obstacle("applications-open", message, url, _("Change the dates"), for_chair=True)


def _more_time(campaign: Campaign) -> Obstacle | None:
    if not (promise := promised_until(campaign)):
        return None
    if promise.student:
        message = _("%(name)s has until %(date)s to complete their application.")
        url = reverse("preparation:student", args=[campaign.pk, promise.student.pk])
    else:
        message = _("Referees have until %(date)s to send the letters that are awaited.")
        url = reverse("dossiers:references", args=[campaign.pk])
    message %= {"name": promise.student, "date": moment(promise.until, campaign.time_zone)}
    return Obstacle("more-time", message, url, _("Wait, or change that date"), for_chair=True)


def _addresses(campaign: Campaign, count: int) -> Obstacle | None:
    if not count:
        return None
    message = ngettext(
        "%(count)s student has no e-mail address.",
        "%(count)s students have no e-mail address.",
        count,
    ) % {"count": count}
    url = reverse("preparation:students", args=[campaign.pk], query={"show": "no-address"})
    hint = _("Importing one spreadsheet of student ids and addresses adds them all.")
    return Obstacle("no-address", f"{message} {hint}", url, _("Add the addresses"))


def _doubles(campaign: Campaign) -> Obstacle | None:
    count = len(competing_doubles(campaign))
    if not count:
        return None
    message = ngettext(
        "%(count)s student may be entered twice, and could win two grants.",
        "%(count)s students may be entered twice, and could each win two grants.",
        count,
    ) % {"count": count}
    url, remedy = reverse("doubles:list", args=[campaign.pk]), _("Check who they are")
    return Obstacle("doubles", message, url, remedy, for_chair=True, warning=True)


def _stages(campaign: Campaign) -> Obstacle | None:
    if found := stage_to_close(campaign):
        stage, message = found
        url = reverse("stages:stage", args=[campaign.pk, stage.pk])
        return Obstacle("stage-open", message, url, _("See who goes through"), for_chair=True)
    return None


def _values(campaign: Campaign, count: int) -> Obstacle | None:
    if not count:
        return None
    message = ngettext(
        "%(count)s pair has no value yet.", "%(count)s pairs have no value yet.", count
    ) % {"count": count}
    url = reverse("scoring:home", args=[campaign.pk])
    return Obstacle("unvalued", message, url, _("Complete the values"))


def _size(campaign: Campaign) -> Obstacle | None:
    most = engine.MAX_CROSSING_PAIRS
    if not has_rules(campaign) or (count := competing_pairs(campaign).count()) <= most:
        return None
    if not engine.crossings(outline(campaign)):
        return None
    message = _(
        "Where rules cross, there can be at most %(most)s student/topic pairs. There are %(count)s."
    ) % {"most": most, "count": count}
    url = reverse("funding:rules", args=[campaign.pk])
    return Obstacle("too-many-pairs", message, url, _("Change the rules"), for_chair=True)


def _end_date(campaign: Campaign) -> Obstacle | None:
    try:
        require_time_to_answer(campaign, campaign.offers_end)
    except ValidationError as error:
        url = reverse("campaign-settings", args=[campaign.pk]) + "#id_offers_end"
        return Obstacle("too-soon", error.messages[0], url, _("Move the end date"), for_chair=True)
    return None
