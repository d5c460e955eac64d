"""One set of settings for both ways to run; the environment chooses (docs/operating.md)."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
from environ import Env

from grants.site import connections, environment

django_stubs_ext.monkeypatch()  # lets `ModelForm[Topic]` be written as it is type-checked

DEBUG = False
DATA_DIR = environment.data_folder()
SECRET_KEY = environment.secret_key(DATA_DIR)
# A file that only `phdgrants demo` makes, so that no stray variable opens up a real instance.
DEMO = (DATA_DIR / environment.DEMO_MARK).exists()

# The address

SITE_URL = (
    environment.url("PHDGRANTS_URL", "https://grants.uni.example", "http", "https")
    or "http://127.0.0.1:8000"
).rstrip("/")
_site = urlsplit(SITE_URL)
if _site.path or not _site.hostname:
    environment.stop("PHDGRANTS_URL", "give a host with no path, like https://grants.uni.example")
ALLOWED_HOSTS = [_site.hostname, "localhost", "127.0.0.1"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_FAILURE_VIEW = "grants.accounts.views.unsent.stale_form"

# Our servers speak plain HTTP, so an https address means at least one proxy.
PROXIES = environment.whole_number("PHDGRANTS_PROXIES", 1 if _site.scheme == "https" else 0)
if PROXIES:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if _site.scheme == "https":
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
if DEMO:  # cookies ignore ports, and the real instance may be on the same host
    SESSION_COOKIE_NAME = "demo_sessionid"

# The application

INSTALLED_APPS = [
    "grants.site",
    "grants.accounts",
    "grants.mail",
    "grants.campaigns",
    "grants.operations",
    "grants.sso",
    "students",
    "students.funding",
    "students.documents",
    "students.questions",
    "students.referees",
    "students.selection",
    "students.interviews",
    "protocols",
    "jury.preparation",
    "jury.applications",
    "jury.comments",
    "jury.scoring",
    "jury.doubles",
    "jury.imports",
    "jury.dashboard",
    "jury.letters",
    "jury.results",
    "jury.publications",
    "jury.privacy",
    "jury.api",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "drf_spectacular",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "grants.site.middleware.protective_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "grants.accounts.middleware.own_language",
    "grants.accounts.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "grants.site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries them inside grants.site, where APP_DIRS finds them.
        "DIRS": [environment.CHECKOUT / "templates"] if environment.IN_CHECKOUT else [],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "grants.site.templatetags",
                "grants.accounts.templatetags",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "grants.site.views.site_context",
                "grants.sso.ways.context",
                "grants.campaigns.views.open_calls",
                "grants.operations.views.mail_context",
            ],
        },
    }
]
FORM_RENDERER = "grants.site.forms.Renderer"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # a handful of files: no collectstatic step
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
FORMAT_MODULE_PATH = "grants.site.formats"
TIME_ZONE = "UTC"

# The database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, dict[str, Any]]
if _database := environment.url(
    "DATABASE_URL", "postgres://user:password@host/name", "postgres", "postgresql"
):
    DATABASES = {"default": Env.db_url_config(_database)}
    DATABASES["default"].update(CONN_MAX_AGE=60, CONN_HEALTH_CHECKS=True)
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "phdgrants.sqlite3",
            "OPTIONS": {
                # SQLite has no row locks: a transaction takes the one write lock as it starts.
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
                "init_command": (
                    "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON"
                ),
            },
        }
    }

# Signing in

AUTH_USER_MODEL = "accounts.User"
SESSION_ENGINE = "grants.accounts.sessions"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "accounts:sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "accounts:sign-in"

OIDC_ISSUER = environment.url("OIDC_ISSUER", "https://login.uni.example", "http", "https")
OIDC_CLIENT_ID = os.environ.get("OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = os.environ.get("OIDC_CLIENT_SECRET", "")
if OIDC_ISSUER and not (OIDC_CLIENT_ID and OIDC_CLIENT_SECRET):
    environment.stop("OIDC_ISSUER", "set OIDC_CLIENT_ID and OIDC_CLIENT_SECRET with it")
CAS_URL = environment.url("CAS_URL", "https://cas.uni.example/cas", "http", "https")
CAS_EMAIL_ATTRIBUTE = os.environ.get("CAS_EMAIL_ATTRIBUTE") or "mail"
SAML_METADATA, SAML_KEY, SAML_CERTIFICATE = environment.saml_files()

# Mail

_smtp = connections.mail_server()
SENDS_MAIL = bool(_smtp) or DEMO
EMAIL_STARTTLS_PORT: int | None = None
if DEMO:  # its mails are read on a page
    EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
else:
    vars().update(_smtp)
# RFC 5321, 4.5.3.2.6. Giving up sooner on a server that has kept the mail would send it again.
EMAIL_TIMEOUT = 600
MAILS_A_MINUTE = environment.whole_number("PHDGRANTS_MAILS_A_MINUTE", 0)
DEFAULT_FROM_EMAIL = connections.sender(f"PhD Grants <grants@{_site.hostname}>")
BOUNCE_ADDRESS = connections.bounce_address()
if _smtp and not (BOUNCE_ADDRESS or os.environ.get("PHDGRANTS_FROM")):
    environment.warn(
        "PHDGRANTS_BOUNCES",
        f"bounces go to grants@{_site.hostname}; give a mailbox that someone reads",
    )
# What the outbox asks of the packages that use it, as each mail leaves.
MAIL_KEY = "grants.accounts.links.sign_in_link"
MAIL_FRAME = "grants.campaigns.courtesy.frame_for"

# The API

API_CALLS_A_MINUTE = max(1, environment.whole_number("PHDGRANTS_API_CALLS_A_MINUTE", 600))
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["jury.api.policies.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["jury.api.policies.CallsAMinute"],
    "DEFAULT_PARSER_CLASSES": ["jury.api.policies.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "jury.api.policies.AlwaysJSON",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "jury.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "PhD Grants",
    "VERSION": "1",
    "DESCRIPTION": "A token acts as its owner. `x-roles` names the roles that an operation is for.",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "GET_LIB_DOC_EXCLUDES": "jury.api.schema.unpublished",
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",
        "jury.api.schema.tighten",
    ],
}

INTERVIEW_RECUSALS = "jury.interviews.recusal.recused"  # for bookings, a floor below

# Background work

REDIS_URL = connections.redis_url()
TASK_RUNNER = "grants.site.background." + ("send_to_worker" if REDIS_URL else "run_in_thread")
SWEEP_SECONDS = max(1, environment.whole_number("PHDGRANTS_SWEEP_SECONDS", 15))
SWEEPS = [  # each finds, from the database alone, the work that is owed
    "protocols.sweep.sweep",
    "grants.mail.tasks.sweep",
    "grants.accounts.tasks.sweep",
    "students.tasks.sweep",
    "students.interviews.tasks.sweep",
    "jury.imports.tasks.sweep",
    "jury.dashboard.tasks.sweep",
    "jury.results.tasks.sweep",
]

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # Refused requests are routine, and their paths may hold sign-in tokens.
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
