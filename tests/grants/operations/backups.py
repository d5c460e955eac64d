"""What the tests of backups share."""

import gzip
import io
import json
from contextlib import contextmanager

from django.apps import apps
from django.core.management import call_command
from django.db import connection

from grants.operations.backups.saving import back_up
from tests.servers import Postgres, site_environment

MADE_AGAIN = (
    "auth.",
    "contenttypes.",
    "sessions.",
    "accounts.Attempt",
    "operations.Sweep",
    "operations.Pulse",
)


def everything():
    """The rows of every model, as the product reads them."""

    def plain(row):
        return {k: bytes(v) if isinstance(v, memoryview) else v for k, v in row.items()}

    return {
        model._meta.label: [plain(row) for row in model._base_manager.order_by("pk").values()]
        for model in apps.get_models(include_auto_created=True)
        if not model._meta.label.startswith(MADE_AGAIN)
    }


def archive():
    stream = io.BytesIO()
    back_up(stream)
    return stream.getvalue()


def empty_database():
    call_command("flush", interactive=False, verbosity=0)


def records_of(content):
    return [json.loads(line) for line in gzip.decompress(content).splitlines()]


def archive_of(records):
    return gzip.compress("".join(json.dumps(record) + "\n" for record in records).encode())


def block_of(records, table):
    return next(record for record in records if record.get("table") == table)


@contextmanager
def other_database(folder):
    """The environment of a new instance: on PostgreSQL if the tests run on SQLite, and back."""
    if connection.vendor == "postgresql":
        yield site_environment(folder)
    else:
        with Postgres() as postgres:
            yield site_environment(folder, postgres)
