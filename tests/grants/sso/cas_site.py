"""django-cas-server as a site of its own: `python -m tests.grants.sso.cas_site FOLDER PORT`."""

import sys

import django
from django.conf import settings
from django.core.management import call_command
from django.urls import include, path

from tests.grants.sso.servers import ADDRESS, HOST, PASSWORD, USER

folder, port = sys.argv[1:]
CONTRIB = ("auth", "contenttypes", "messages", "sessions", "staticfiles")
settings.configure(
    SECRET_KEY="of the tests",
    ALLOWED_HOSTS=[HOST],
    ROOT_URLCONF=__name__,
    STATIC_URL="/static/",
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": f"{folder}/db"}},
    INSTALLED_APPS=[*(f"django.contrib.{name}" for name in CONTRIB), "cas_server"],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
    ],
    TEMPLATES=[{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}],
    CAS_AUTH_CLASS="cas_server.auth.TestAuthUser",
    CAS_TEST_USER=USER,
    CAS_TEST_PASSWORD=PASSWORD,
    CAS_TEST_ATTRIBUTES={"mail": [ADDRESS, "an.alias@uni.example"]},
    CAS_NEW_VERSION_HTML_WARNING=False,  # each would ask the internet
    CAS_NEW_VERSION_EMAIL_WARNING=False,
)
django.setup()
urlpatterns = [path("cas/", include("cas_server.urls", namespace="cas_server"))]
call_command("migrate", verbosity=0)
service = django.apps.apps.get_model("cas_server", "ServicePattern").objects.create(pattern=".*")
service.attributs.create(name="*")
call_command("runserver", f"{HOST}:{port}", use_reloader=False, skip_checks=True)
