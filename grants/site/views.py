from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    """Answers are stored as long as the database works, so that is all this asks."""
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return HttpResponse("The database does not answer.", "text/plain", status=503)
    return HttpResponse("ok", "text/plain")


def site_context(request: HttpRequest) -> dict[str, object]:
    host = urlsplit(settings.SITE_URL).hostname
    return {
        "demo": settings.DEMO,
        "local_only": host in ("127.0.0.1", "localhost", "::1") and not settings.DEMO,
        "sends_mail": settings.SENDS_MAIL,
    }
