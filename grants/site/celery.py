"""The Celery application: `celery -A grants.site worker`, and `beat` for the sweep."""

import os

from celery import Celery
from django.conf import settings
from kombu.transport.redis import QoS

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grants.site.settings")

# Apart, so that neither a forecast nor a slow mail server can delay an offer.
QUEUES = ("offers", "mail", "slow")

# A worker that loses Redis tries to hand its waiting tasks back, and dies of it (kombu 5.7).
# It need not try: the sweep finds them.
QoS.restore_at_shutdown = False

app = Celery("phdgrants")
app.conf.update(
    broker_url=settings.REDIS_URL or "memory://",
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_queues={name: {"routing_key": name} for name in QUEUES},
    task_default_queue="offers",
    task_routes={"grants.mail.*": {"queue": "mail"}, "jury.*": {"queue": "slow"}},
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    beat_schedule_filename=str(settings.DATA_DIR / "beat-schedule"),
    beat_schedule={
        "sweep": {
            "task": "grants.operations.tasks.sweep",
            "schedule": settings.SWEEP_SECONDS,
            "options": {"expires": 4 * settings.SWEEP_SECONDS},
        }
    },
)
app.autodiscover_tasks()
