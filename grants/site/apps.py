from django.apps import AppConfig

from grants.site.database.sqlite import allow_long_lists


class SiteConfig(AppConfig):
    name = "grants.site"

    def ready(self) -> None:
        allow_long_lists()
