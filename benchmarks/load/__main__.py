"""The production stack under load: `python -m benchmarks.load [PART ...]` prints Markdown tables.

It starts its own PostgreSQL, Redis, gunicorn, workers and SMTP server, laid out as in the compose
file. Times are the clock's, so run it on a quiet machine.
"""

import argparse
import os
import platform
import tempfile
from importlib import import_module

import django

from tests.drill.production import production

PARTS = {
    "pages": "pages",
    "crowd": "answers",
    "answer": "answers",
    "next_offer": "answers",
    "in_advance": "in_advance",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default all")
    chosen = parser.parse_args().parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores.")
    workers = [("--queues", queue) for queue in ("offers", "mail", "slow")]
    with (
        tempfile.TemporaryDirectory() as data,
        production(data, webs=[("--workers", 2)], workers=workers) as site,
    ):
        # This process joins the instance, to set campaigns up; only then can models be imported.
        os.environ.clear()
        os.environ.update(site.env, DJANGO_SETTINGS_MODULE="grants.site.settings")
        django.setup()
        for part, module in PARTS.items():
            if part in chosen:
                getattr(import_module(f"benchmarks.load.{module}"), part)(site)


if __name__ == "__main__":
    main()
