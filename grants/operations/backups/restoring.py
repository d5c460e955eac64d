from collections.abc import Iterator
from datetime import datetime
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import Field, JSONField, Model

from grants.operations import uptime
from grants.operations.backups import archive, schema, sequences
from grants.operations.backups.archive import BackupError, Block, Header

MOST_PARAMETERS = 999  # in one statement, on an old SQLite
REFUSALS = (DataError, IntegrityError, ArithmeticError, TypeError, ValueError, ValidationError)
# A site that has only been started holds rows in these, and nothing worth keeping.
UPTIME = ("operations_pulse", "operations_outage")


def restore(stream: IO[bytes]) -> Header:
    """Fill an empty database as it was when the archive was made, then upgrade it."""
    _require_no_data()
    with archive.reading(stream) as (header, blocks):
        models = schema.models_at(header.migrations)
        # SQLite migrates only with foreign keys off, and cannot switch them in a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic():
            schema.migrate_to(header.migrations)
            _defer_foreign_keys()
            _forget_uptime(models)
            _load(models, blocks)
    call_command("migrate", verbosity=0)
    uptime.note_restore(datetime.fromisoformat(header.made_at))
    return header


def _require_no_data() -> None:
    with connection.cursor() as cursor:
        for table in filter(schema.is_carried, connection.introspection.table_names()):
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone() and table not in UPTIME:
                raise BackupError(
                    "This instance already holds data, so nothing was restored or changed. "
                    "Point PHDGRANTS_DATA at a new folder, or DATABASE_URL at a new database."
                )


def _forget_uptime(models: dict[str, type[Model]]) -> None:
    for table in models.keys() & UPTIME:
        models[table]._default_manager.all().delete()


def _defer_foreign_keys() -> None:
    """A migration that adds one leaves it immediate for the rest of the transaction."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def _load(models: dict[str, type[Model]], blocks: Iterator[Block]) -> None:
    missing = set(models)
    try:
        for block in blocks:
            _insert(block, _fields(models.get(block.table), block))
            if block.table in missing:
                sequences.continue_after(models[block.table], block.last_id)
                missing.remove(block.table)
    except REFUSALS as error:
        raise BackupError(f"The database refuses a row of {block.table}: {error}") from error
    if missing:
        raise BackupError(f"This archive lacks the table {min(missing)}.")
    try:
        connection.check_constraints()
    except IntegrityError as error:
        raise BackupError(f"This archive points to a row that it lacks: {error}") from error


def _fields(model: type[Model] | None, block: Block) -> list[Field[Any, Any]]:
    fields = {field.column: field for field in model._meta.local_concrete_fields} if model else {}
    if not fields or set(fields) != set(block.columns):
        raise BackupError(
            f"The table {block.table} of this archive is not as its migrations describe it."
        )
    return [fields[column] for column in block.columns]


def _insert(block: Block, fields: list[Field[Any, Any]]) -> None:
    """In plain SQL, since the ORM would stamp `auto_now` fields with today's date."""
    quote = connection.ops.quote_name
    start = f"INSERT INTO {quote(block.table)} ({', '.join(map(quote, block.columns))}) VALUES "
    slots = f"({', '.join(['%s'] * len(fields))})"
    step = MOST_PARAMETERS // len(fields)
    with connection.cursor() as cursor:
        for first in range(0, len(block.rows), step):
            rows = block.rows[first : first + step]
            values = [_stored(*cell) for row in rows for cell in zip(fields, row, strict=True)]
            cursor.execute(start + ", ".join([slots] * len(rows)), values)


def _stored(field: Field[Any, Any], value: object) -> Any:
    if value is None and isinstance(field, JSONField) and not field.null:
        return "null"  # JSON's, which Python reads as None too
    return field.get_db_prep_save(field.to_python(value), connection)
