from django.apps import AppConfig
from django.db.backends.signals import connection_created

from grants.site.database.postgresql import turn_jit_off
from grants.site.database.sqlite import allow_long_lists


class SiteConfig(AppConfig):
    name = "grants.site"

    def ready(self) -> None:
        allow_long_lists()
        connection_created.connect(turn_jit_off)
