"""A stock SQLite takes 32,766 variables in a statement, so a long `IN` list goes as one.

This covers every `__in`, also those that Django writes to prefetch and to delete.
"""

import json
from typing import Any

from django.db.models.lookups import In

LONG = 100  # Django may join many lists of 500 in one statement


def _as_one_variable(lookup: Any, compiler: Any, connection: Any) -> Any:
    if lookup.rhs_is_direct_value() and len(lookup.rhs) > LONG:
        places, values = lookup.process_rhs(compiler, connection)
        plain = places == f"({', '.join(['%s'] * len(values))})"
        if plain and all(isinstance(value, int | str) for value in values):
            column, params = lookup.process_lhs(compiler, connection)
            sql = f"{column} IN (SELECT value FROM json_each(%s))"
            return sql, [*params, json.dumps(list(values))]
    return lookup.as_sql(compiler, connection)


def allow_long_lists() -> None:
    In.as_sqlite = _as_one_variable  # type: ignore[attr-defined]
