"""PostgreSQL takes a list's many subqueries for heavy work, and compiles them to machine code.

That lasts ten times as long as the query, at every page.
"""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper


def turn_jit_off(connection: BaseDatabaseWrapper, **signal: Any) -> None:
    """By a statement, since a pooler refuses options that come with the connection."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET jit = off")
