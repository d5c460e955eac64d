"""The next id of each table. The log names deleted rows by id, so none may be given twice."""

from django.db import connection
from django.db.models import Max, Model

POSTGRESQL = "pg_get_serial_sequence(quote_ident(%s), %s)"


def last_id(model: type[Model]) -> int:
    table, field = model._meta.db_table, model._meta.auto_field
    if field is None:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            cursor.execute(f"SELECT pg_sequence_last_value({POSTGRESQL})", [table, field.column])
        given = cursor.fetchone()[0]
    return max(given or 0, model._base_manager.aggregate(last=Max("pk"))["last"] or 0)


def continue_after(model: type[Model], last: int) -> None:
    table, field = model._meta.db_table, model._meta.auto_field
    if field is None or not last:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
        else:
            cursor.execute(f"SELECT setval({POSTGRESQL}, %s)", [table, field.column, last])
