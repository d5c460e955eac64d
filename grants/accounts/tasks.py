from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from grants.accounts.limits import WINDOW
from grants.accounts.models import Attempt


def sweep() -> None:
    Attempt.objects.filter(at__lt=timezone.now() - WINDOW).delete()
    SessionStore.clear_expired()
