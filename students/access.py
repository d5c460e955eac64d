from functools import wraps
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from grants.accounts.access import Request, View
from grants.site.database.moments import moment_of
from grants.site.refusals import just_removed


def for_student(view: View) -> View:
    """Turn a view's `campaign_id` into the signed-in person's own record in that campaign."""

    @wraps(view)
    def guarded(request: Request, campaign_id: int, **kwargs: Any) -> HttpResponse:
        own = request.user.students.select_related("campaign")
        with moment_of(request):
            student = get_object_or_404(own, campaign__pk=campaign_id)
            with timezone.override(student.campaign.zone):
                return view(request, student, **kwargs)

    return guarded


def read_again(record: Model) -> None:
    """Under the lock: someone may have changed or removed it since the request began."""
    try:
        record.refresh_from_db()
    except ObjectDoesNotExist:
        raise just_removed() from None
