"""Columns that hold the folded key of another column, and searching through them.

Neither database folds as `grants.names` does, so the key is stored, and every way of writing
its source writes it too.
"""

import re
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from django.db import models, transaction
from django.db.models import Q

from grants.names import fold

Row = TypeVar("Row", bound=models.Model)
Rows = TypeVar("Rows", bound=models.QuerySet[Any])

MOST_WORDS = 8


class FoldedField(models.TextField[str, str]):
    def __init__(self, source: str, **options: Any) -> None:
        self.source = source
        options.update(blank=True, default="", editable=False)
        super().__init__(**options)

    def deconstruct(self) -> Any:
        name, path, _args, _options = super().deconstruct()
        return name, path, [self.source], {}

    def db_parameters(self, connection: Any) -> Any:
        """PostgreSQL's usual collations skip spaces, and so would not sort as SQLite does."""
        collation = "C" if connection.vendor == "postgresql" else None
        return {**super().db_parameters(connection), "collation": collation}

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        key = fold(getattr(model_instance, self.source))
        setattr(model_instance, self.attname, key)
        return key


def keys_of(model: type[models.Model], sources: Collection[str]) -> list[FoldedField]:
    return [f for f in model._meta.fields if isinstance(f, FoldedField) and f.source in sources]


def _with_keys(model: type[models.Model], options: dict[str, Any]) -> dict[str, Any]:
    if not (named := list(options.get("update_fields") or ())):
        return options
    keys = [key.name for key in keys_of(model, named) if key.name not in named]
    return options | {"update_fields": named + keys}


class Folding(models.Model):
    """For a model with a `FoldedField`. Its manager must come from `FoldingQuerySet`."""

    class Meta:
        abstract = True

    def save_base(self, *args: Any, **options: Any) -> None:
        # Not in `save`, which itself narrows the fields of a row that was read in part.
        super().save_base(*args, **_with_keys(type(self), options))


class FoldingQuerySet(models.QuerySet[Row]):
    def bulk_create(self, *args: Any, **options: Any) -> list[Row]:
        return super().bulk_create(*args, **_with_keys(self.model, options))

    def update(self, **values: Any) -> int:
        """Also serves `bulk_update`."""
        computed = []
        for key in keys_of(self.model, values):
            if isinstance(values[key.source], str):
                values[key.name] = fold(values[key.source])
            else:
                computed.append(key)
        if not computed:
            return super().update(**values)
        with transaction.atomic():
            ids = list(self.values_list("pk", flat=True))
            count = super().update(**values)
            refold(self.model._base_manager.filter(pk__in=ids), computed)
        return count


def refold(rows: models.QuerySet[Any], keys: Iterable[FoldedField]) -> None:
    for key in keys:
        for pk, text, stored in rows.values_list("pk", key.source, key.name):
            if (folded := fold(text)) != stored:
                rows.model._base_manager.filter(pk=pk).update(**{key.name: folded})


def words_of(query: str) -> list[str]:
    return query[:200].replace("\0", " ").split()[:MOST_WORDS]


def matching(rows: Rows, query: str, *fields: str) -> Rows:
    """The rows in which each word of the query is found in one of the fields, or in its key."""
    for word in words_of(query):
        found = [each for field in fields for each in _lookups(rows.model, field, word)]
        rows = rows.filter(Q(*found, _connector=Q.OR))
    return rows


def _lookups(model: Any, path: str, word: str) -> list[tuple[str, str]]:
    *relations, field = path.split("__")
    for relation in relations:
        model = model._meta.get_field(relation).related_model
    # Not icontains: on SQLite that would not find "Šárka" for "šárka".
    as_typed = (f"{path}__iregex", re.escape(word))
    folded = fold(word)
    if not folded or (len(folded) == 1 and len(word) > 1):
        return [as_typed]  # folded, "%" would match everything, and "C++" nearly so
    if keys := keys_of(model, [field]):
        return [("__".join([*relations, keys[0].name, "contains"]), folded)]
    return [as_typed, (f"{path}__icontains", folded)]
