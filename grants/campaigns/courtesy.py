"""The greeting and the signature, which no template has to repeat."""

from urllib.parse import urlsplit

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from grants.mail.models import Frame


def frame_for(recipient: User, campaign: Campaign | None, language: str) -> Frame:
    with translation.override(language):
        if campaign is None:
            host = urlsplit(settings.SITE_URL).hostname
            return Frame(_greeting(recipient.name), _signed(f"PhD Grants ({host})"))
        student = campaign.students.filter(user=recipient).first()
        known_as = student or campaign.supervisors.filter(user=recipient).first()
        signature = _signed(campaign.institution or _("The jury"), campaign.name)
        notes = []
        if student:
            notes.append(_("Your application number: %(number)s") % {"number": student.number})
        if (contact := campaign.contact_address) not in ("", recipient.email):
            notes.append(_("Questions? Write to %(address)s") % {"address": contact})
        return Frame(
            _greeting((known_as and known_as.name) or recipient.name),
            "\n\n".join(filter(None, [signature, "\n".join(notes)])),
        )


def _greeting(name: str) -> str:
    name = " ".join(name.split())
    if not name or "@" in name:
        return _("Hello,")
    return pgettext("mail", "Dear %(name)s,") % {"name": name}


def _signed(*lines: str) -> str:
    return "\n".join([_("Kind regards,"), *lines])
