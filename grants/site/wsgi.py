"""What gunicorn serves: `gunicorn grants.site.wsgi`."""

import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from django.utils.module_loading import import_string

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grants.site.settings")
application = get_wsgi_application()
get_resolver().check()  # loads every view now, rather than while the first student waits
gc.freeze()  # or each full collection would walk all that was loaded, while requests wait
import_string("grants.operations.uptime.beat_in_thread")()
