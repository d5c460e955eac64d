from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from django.db.models import BinaryField, Model
from django.utils import timezone
from django.utils.crypto import salted_hmac

from grants.operations.backups import archive, schema, sequences
from grants.operations.backups.archive import BackupError, Block, Header
from grants.site.database.moments import one_moment

BLOCK_ROWS = 500


def back_up(stream: IO[bytes]) -> int:
    """Write the archive while the site runs on. Returns the number of rows."""
    with one_moment():
        migrations = schema.applied_migrations()
        if not migrations:
            raise BackupError(
                "This database is new, and has nothing to back up. "
                "Are PHDGRANTS_DATA and DATABASE_URL those of the site?"
            )
        header = Header(timezone.now().isoformat(timespec="seconds"), migrations, key_check())
        models = schema.models_at(migrations).values()
        return archive.write(stream, header, (b for model in models for b in _blocks(model)))


def key_check() -> str:
    return salted_hmac("backup", "key check", algorithm="sha256").hexdigest()[:16]


def _blocks(model: type[Model]) -> Iterator[Block]:
    fields = model._meta.local_concrete_fields
    columns, last_id = [str(field.column) for field in fields], sequences.last_id(model)
    size = 1 if any(isinstance(field, BinaryField) for field in fields) else BLOCK_ROWS
    query = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    rows: Iterator[Any] = query.iterator(chunk_size=size)
    yield Block(model._meta.db_table, columns, last_id, list(islice(rows, size)))
    while more := list(islice(rows, size)):
        yield Block(model._meta.db_table, columns, last_id, more)
