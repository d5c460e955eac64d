"""Strict readers for JSON that may have been edited by hand."""

import re
import reprlib
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from .errors import Refused, gettext_noop
from .values import to_units

T = TypeVar("T")
DECIMAL = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,4})?")


def unexpected(found: object) -> Refused:
    return Refused(gettext_noop("%(found)s is not expected here."), found=reprlib.repr(found))


def has(data: object, name: str) -> bool:
    return isinstance(data, dict) and name in data


def field(data: object, name: str) -> object:
    if not isinstance(data, dict) or name not in data:
        raise Refused(gettext_noop("The field “%(name)s” is missing."), name=name)
    return data[name]


def get(data: object, name: str, read: Callable[[object], T]) -> T:
    """A field as `read` understands it, or a refusal that names the field."""
    found = field(data, name)
    try:
        return read(found)
    except Refused as cause:
        message = gettext_noop("Field “%(name)s”: %(cause)s")
        raise Refused(message, name=name, cause=str(cause)) from cause


def each(read: Callable[[object], T]) -> Callable[[object], tuple[T, ...]]:
    """A reader of lists, whose refusal names the entry."""

    def read_all(data: object) -> tuple[T, ...]:
        rows, done = items(data), []
        try:
            for row in rows:
                done.append(read(row))
        except Refused as cause:
            message = gettext_noop("Entry %(number)s: %(cause)s")
            raise Refused(message, number=len(done) + 1, cause=str(cause)) from cause
        return tuple(done)

    return read_all


def integer(data: object) -> int:
    # Not isinstance: true would pass for 1.
    if type(data) is not int or data.bit_length() > 64:
        raise unexpected(data)
    return data


def boolean(data: object) -> bool:
    if not isinstance(data, bool):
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


def mapping(key: str, name: str, read: Callable[[object], T]) -> Callable[[object], dict[int, T]]:
    """A reader of lists of objects, from an id that must not repeat to one other field."""

    def read_all(data: object) -> dict[int, T]:
        rows = each(lambda row: (get(row, key, integer), get(row, name, read)))(data)
        found = dict(rows)
        if len(found) < len(rows):
            raise Refused(gettext_noop("Two entries have the same “%(name)s”."), name=key)
        return found

    return read_all
