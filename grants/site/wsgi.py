"""What gunicorn serves: `gunicorn grants.site.wsgi`."""

import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from django.utils.module_loading import import_string

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grants.site.settings")
application = get_wsgi_application()
get_resolver().check()  # loads every view now, rather than while the first student waits
import_string("grants.operations.uptime.beat_in_thread")()
