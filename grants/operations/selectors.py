from importlib import import_module

from django.conf import settings
from django.db.models import Q

from grants.mail.models import Mail, MailQuerySet
from grants.names import fold
from grants.site.database.folding import words_of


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
    if words := [fold(word) for word in words_of(search)]:
        rows = mails.values_list("pk", "recipient__email", "recipient__name", "subject")
        texts = ((pk, fold(" ".join(texts))) for pk, *texts in rows)
        mails = mails.filter(
            pk__in=[pk for pk, text in texts if all(w and w in text for w in words)]
        )
    return mails.alias(never_refused=Q(error="")).order_by("never_refused", "id")
