"""The real settings, and an application that shortens the product's waits."""

from grants.site.settings import *  # noqa: F403
from grants.site.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "benchmarks.soak.hurrying.Hurry"]
