"""The tables as a given set of migrations leaves them, which may be behind today's models."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.exceptions import IrreversibleError
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from grants.operations.backups.archive import BackupError

# What the site makes again by itself. Sessions also stay out because they are keys to it.
LEFT_OUT = (
    "django_",
    "auth_",
    "accounts_attempt",
    "accounts_unsentform",
    "mail_mailserver",
    "operations_sweep",
)


def is_carried(table: str) -> bool:
    return not table.startswith(LEFT_OUT)


def applied_migrations() -> list[str]:
    return sorted(".".join(key) for key in MigrationRecorder(connection).applied_migrations())


def models_at(migrations: Collection[str]) -> dict[str, type[Model]]:
    """By table."""
    loader = MigrationLoader(None)
    known = {".".join(key): key for key in loader.graph.nodes}
    if unknown := sorted(set(migrations) - set(known)):
        raise BackupError(
            f"This data comes from a newer release: this one lacks the migration {unknown[0]}. "
            "Upgrade first."
        )
    state = loader.project_state([known[name] for name in migrations])
    return {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if is_carried(model._meta.db_table) and not model._meta.proxy
    }


def migrate_to(migrations: Collection[str]) -> None:
    """Leave exactly these applied, in a database that holds no data."""
    executor = MigrationExecutor(connection)
    applied = set(applied_migrations())
    every = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    undo = [(m, True) for m, _ in reversed(every) if str(m) in applied and str(m) not in migrations]
    do = [(m, False) for m, _ in every if str(m) in migrations and str(m) not in applied]
    try:
        for plan in filter(None, [undo, do]):
            MigrationExecutor(connection).migrate([], plan=plan)
    except IrreversibleError:
        raise BackupError(
            "This archive is older than the database's tables. Restore it into a new database."
        ) from None
