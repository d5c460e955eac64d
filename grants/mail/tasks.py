from django.conf import settings
from django.utils.translation import gettext as _

from grants.mail import delivery, pacing
from grants.mail.models import Mail
from grants.site.background import enqueue
from grants.site.celery import app

BATCH = 50
MOST_ATTEMPTS = delivery.MOST_ATTEMPTS


@app.task(gather_seconds=1)  # in a rush, one connection then carries several mails
def deliver() -> None:
    if settings.SENDS_MAIL and delivery.send_batch(BATCH):
        enqueue(deliver)


def sweep() -> None:
    if settings.SENDS_MAIL and pacing.may_send() and Mail.objects.ready().exists():
        enqueue(deliver)


def waiting() -> dict[str, int]:
    return {_("Mails to send"): Mail.objects.filter(status=Mail.Status.WAITING).count()}
