from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from grants.accounts import links, unsent
from grants.accounts.limits import WINDOW
from grants.accounts.models import Attempt, SpentLink, UnsentForm


def sweep() -> None:
    Attempt.objects.filter(at__lt=timezone.now() - WINDOW).delete()
    SpentLink.objects.filter(at__lt=timezone.now() - links.LIFETIME).delete()
    UnsentForm.objects.filter(at__lt=timezone.now() - unsent.KEPT_FOR).delete()
    SessionStore.clear_expired()
