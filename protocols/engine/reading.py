"""Strict readers for JSON that may have been edited by hand."""

import re
import reprlib
from decimal import Decimal
from functools import lru_cache
from typing import Any

from .errors import Refused, gettext_noop
from .values import to_units

DECIMAL = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,4})?")


def unexpected(found: object) -> Refused:
    return Refused(gettext_noop("%(found)s is not expected here."), found=reprlib.repr(found))


def field(data: object, name: str) -> object:
    if not isinstance(data, dict) or name not in data:
        raise Refused(gettext_noop("The field “%(name)s” is missing."), name=name)
    return data[name]


def integer(data: object) -> int:
    # Not isinstance: true would pass for 1.
    if type(data) is not int or data.bit_length() > 64:
        raise unexpected(data)
    return data


def items(data: object, length: int | None = None) -> list[Any]:
    if not isinstance(data, list) or length not in (None, len(data)):
        raise unexpected(data)
    return data


def units(data: object) -> int:
    if not isinstance(data, str):
        raise unexpected(data)
    return _parse(data)


@lru_cache(maxsize=4096)  # a jury uses few distinct values
def _parse(text: str) -> int:
    if not DECIMAL.fullmatch(text):
        raise unexpected(text)
    return to_units(Decimal(text))


def by_id(rows: object, key: str) -> dict[int, object]:
    """A list of objects, indexed by a field that must not repeat."""
    indexed: dict[int, object] = {}
    for row in items(rows):
        if indexed.setdefault(integer(field(row, key)), row) is not row:
            raise unexpected(row)
    return indexed
