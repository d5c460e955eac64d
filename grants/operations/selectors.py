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
    """Those refused most often first, then in the order in which they leave."""
    mails = Mail.objects.exclude(status=Mail.Status.SENT).select_related("recipient", "campaign")
    for word in search.replace("\0", "").split()[:10]:
        mails = mails.filter(
            Q(recipient__email__icontains=word)
            | Q(recipient__name__icontains=word)
            | Q(subject__icontains=word)
        )
    return mails.order_by("-attempts", "-urgent", "id")
