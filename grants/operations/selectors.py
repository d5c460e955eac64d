import re
from importlib import import_module

from django.conf import settings
from django.db.models import Q

from grants.mail.models import Mail, MailQuerySet


def waiting_work() -> dict[str, int]:
    """Label and count, from each module of settings.SWEEPS that has a `waiting()`."""
    modules = [import_module(name.rpartition(".")[0]) for name in settings.SWEEPS]
    return {
        label: count
        for module in modules
        if hasattr(module, "waiting")
        for label, count in module.waiting().items()
    }


def unsent_mail(search: str = "") -> MailQuerySet:
    """The refused first, and then by age, so that a person's mails are passed on in order."""
    mails = Mail.objects.unsent().select_related("recipient", "campaign")
    # Not icontains: on SQLite that would not find "École" for "école".
    for word in map(re.escape, search[:200].replace("\0", "").split()[:10]):
        mails = mails.filter(
            Q(recipient__email__iregex=word)
            | Q(recipient__name__iregex=word)
            | Q(subject__iregex=word)
        )
    return mails.alias(never_refused=Q(error="")).order_by("never_refused", "id")
