from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign
from grants.site.http import page_of
from jury.dashboard import explaining, history
from jury.dashboard.drawing import diagram_of
from jury.dashboard.offers import count_by_status, imagine, offers_of, rows_of
from jury.scoring.recusal import sight_of
from protocols.access import run_of
from protocols.models import Offer
from protocols.selectors import still_wanted
from students.funding.selectors import discretion_of, has_rules

MOST_IMAGINED = 10
ANSWERS = {
    "accept": _("If %(name)s accepts"),
    "decline": _("If %(name)s declines"),
    "withdraw": _("If %(name)s withdraws"),
}


@for_roles(*JURY)
def offers(request: Request, campaign: Campaign) -> HttpResponse:
    run = run_of(campaign)
    if run is None:
        return redirect("dashboard:home", campaign.pk)
    counts = count_by_status(run)
    search, status = request.GET.get("q", ""), request.GET.get("status", "")
    status = status if status in counts else ""
    page = page_of(request, offers_of(run, status=status, search=search))
    context = {
        "campaign": campaign,
        "search": search,
        "status": status,
        "statuses": [(value, label, counts[value]) for value, label in Offer.Status.choices],
        "total": sum(counts.values()),
        "page": page,
        "rows": rows_of(page, run.outlook),
    }
    return render(request, "dashboard/offers.html", context)


@for_roles(*JURY)
def offer(request: Request, campaign: Campaign, offer_id: int) -> HttpResponse:
    offer = _offer(campaign, offer_id)
    lacks_rules = discretion_of(request.user, campaign).lacks_rules()
    may_know = sight_of(request.user, campaign).whole and not lacks_rules
    why = explaining.why(request.user, offer) if may_know else None
    context = {
        "campaign": campaign,
        "offer": offer,
        "row": rows_of([offer], offer.run.outlook)[0],
        "kept": still_wanted(offer.student, offer.cut) if offer.cut else [],
        "history": history.of_offer(offer),
        "others": offer.student.offers.exclude(pk=offer.pk),
        "why": why,
        "lacks_rules": lacks_rules,
        "has_rules": has_rules(campaign),
        "diagram": why and diagram_of(why.path),
    }
    return render(request, "dashboard/offer.html", context)


@for_roles(*JURY)
def what_if(request: Request, campaign: Campaign, offer_id: int) -> HttpResponse:
    """Apart from the offer's page, which should not wait for three decisions."""
    offer = _offer(campaign, offer_id)
    context: dict[str, object] = {"campaign": campaign, "offer": offer}
    try:
        result = explaining.what_if(request.user, offer)
    except ValidationError as error:
        context["refusal"] = error.messages[0]
    else:
        context["what_if"] = result
        name = {"name": offer.student}
        context["answers"] = [
            (ANSWERS[answer] % name, imagine(campaign, due, MOST_IMAGINED), len(due))
            for answer, due in result.offers.items()
        ]
    return render(request, "dashboard/what_if.html", context)


def _offer(campaign: Campaign, offer_id: int) -> Offer:
    offers = Offer.objects.select_related("run__campaign", "student__user", "mail", "awarded")
    return get_object_or_404(offers, run__campaign=campaign, pk=offer_id)
