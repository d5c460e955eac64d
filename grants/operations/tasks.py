import logging

from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import import_string

from grants.operations.models import Sweep
from grants.site.celery import app

logger = logging.getLogger(__name__)


@app.task
def sweep() -> None:
    """Start whatever is owed. One part failing does not hold back the others."""
    whole = True
    for name in settings.SWEEPS:
        try:
            import_string(name)()
        except Exception:
            logger.exception("%s failed.", name)
            whole = False
    if whole:
        Sweep.objects.update_or_create(pk=1, defaults={"at": timezone.now()})
