from functools import wraps
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from grants.accounts.access import Request, View
from grants.campaigns.models import Campaign


def before_launch(view: View) -> View:
    """After the launch, say so in place of a form that could only be refused."""

    @wraps(view)
    def guarded(request: Request, campaign: Campaign, **kwargs: Any) -> HttpResponse:
        if not campaign.launched_at:
            return view(request, campaign, **kwargs)
        return render(request, "preparation/too_late.html", {"campaign": campaign}, status=409)

    return guarded
