from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from grants.accounts.access import Request
from grants.campaigns.access import for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from jury.circulars.services import Circular, send_circular
from jury.preparation.selectors import students_of

MOST_NAMED = 8
BLANK = {"subject": "", "text": ""}


class CircularForm(forms.Form):
    subject = forms.CharField(label=_("Subject"), max_length=200)
    text = forms.CharField(
        label=_("Message"),
        help_text=_("Plain text. The greeting and the signature are added for you."),
        max_length=10_000,
        widget=forms.Textarea({"rows": 8}),
    )

    def clean_text(self) -> str:
        return "\n".join(self.cleaned_data["text"].splitlines())


@for_roles(Role.CHAIR)
def write(request: Request, campaign: Campaign) -> HttpResponse:
    """It takes the query string of the list of students, and so the same filters."""
    students = students_of(campaign, request.GET.get("q", ""), request.GET.get("show", ""))
    back = f"{reverse('preparation:students', args=[campaign.pk])}?{request.GET.urlencode()}"
    form = CircularForm(posted(request))
    is_written = form.is_valid()
    circular = Circular(campaign, students, **(form.cleaned_data if is_written else BLANK))

    def send(**_fields: str) -> None:
        count = send_circular(request.user, circular, seen=request.POST["send"])
        messages.success(request, _sent(count))

    if is_written and "send" in request.POST and submitted(form, send):
        return redirect(back)
    audience = circular.audience()
    count = audience.count()
    context: dict[str, object] = {
        "count": count,
        "named": audience.select_related("user")[:MOST_NAMED],
        "unnamed": max(0, count - MOST_NAMED),
        "without_address": students.count() - count,
    }
    if is_written:
        recipients = circular.recipients()
        context |= {
            "sample": circular.mail_to(recipients[0]) if recipients else None,
            "to_send": len(recipients),
            "served": count - len(recipients),
            "digest": circular.digest(),
        }
    return form_page(request, form, "circulars/write.html", campaign=campaign, back=back, **context)


def _sent(count: int) -> str:
    if not count:
        return str(_("This mail is already on its way to them. Nothing was sent twice."))
    return ngettext(
        "Your mail to %(count)s applicant is in the outbox.",
        "Your mail to %(count)s applicants is in the outbox.",
        count,
    ) % {"count": count}
