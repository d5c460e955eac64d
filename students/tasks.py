"""Anyone may type any address, to sign up or as a referee's. One that has no use is not kept."""

from django.db import models, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from grants.accounts.links import LIFETIME
from grants.accounts.models import User
from grants.campaigns.models import Campaign, Entry
from grants.mail.models import Mail
from students import reminders


def sweep() -> None:
    reminders.remind()
    for user_id in _abandoned().values_list("pk", flat=True):
        if Entry.objects.filter(Q(before__user=user_id) | Q(after__user=user_id)).exists():
            continue
        with transaction.atomic():
            # Asked again, since they may have come back meanwhile.
            if user := _abandoned().select_for_update().filter(pk=user_id).first():
                user.delete()


def _abandoned() -> QuerySet[User]:
    """Asked to sign up or to referee, and never signed in; no link works, and only mail is left."""
    campaign_ids = Campaign.objects.values_list("pk", flat=True)
    starts = [reverse("applications:start", args=[pk]) for pk in campaign_ids]
    references = reverse("applications:reference", args=["-"]).removesuffix("-/")
    since = timezone.now() - LIFETIME
    # A link is made as its mail leaves, which may be long after it was asked for.
    alive = Q(status=Mail.Status.WAITING) | Q(sent_at__gt=since) | Q(next_attempt_at__gt=since)
    mails = Mail.objects.filter(recipient=OuterRef("pk"))
    users = User.objects.filter(
        Exists(mails.filter(Q(path__in=starts) | Q(path__startswith=references))),
        ~Exists(mails.filter(alive)),
        last_login=None,
        is_admin=False,
        creates_campaigns=False,
    )
    for relation in User._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel) and relation.field.model is not Mail:
            rows = relation.field.model._base_manager
            users = users.exclude(Exists(rows.filter(**{relation.field.name: OuterRef("pk")})))
    return users
