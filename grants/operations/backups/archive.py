"""The file: gzipped lines of JSON. A header, blocks of rows, then the number of blocks."""

import base64
import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import IO, Any, NamedTuple
from uuid import UUID

from django.core.management import CommandError
from django.utils.duration import duration_iso_string

FORMAT = "phdgrants-backup"
VERSION = 1
LONGEST_HEADER = 1024**2


class BackupError(CommandError):
    pass


class Header(NamedTuple):
    made_at: str
    migrations: list[str]  # each as "app.name"
    key_check: str  # tells whether the secret key is the same, without revealing it


class Block(NamedTuple):
    """Some rows of a table. An empty table has one block too."""

    table: str
    columns: list[str]
    last_id: int  # the highest ever given, even to a row since deleted
    rows: list[Any]


def write(stream: IO[bytes], header: Header, blocks: Iterable[Block]) -> int:
    """Returns the number of rows."""
    with gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream) as file:
        file.write(_line({"format": FORMAT, "version": VERSION, **header._asdict()}))
        sizes = []
        for block in blocks:
            file.write(_line(block._asdict()))
            sizes.append(len(block.rows))
        file.write(_line({"blocks": len(sizes)}))
    return sum(sizes)


@contextmanager
def reading(stream: IO[bytes]) -> Iterator[tuple[Header, Iterator[Block]]]:
    """The archive is known to be whole only once its last block has been read."""
    file = gzip.GzipFile(mode="rb", fileobj=stream)
    with _damage():
        record = _first_record(file)
    try:
        yield _header(record), _blocks(file)
    except BackupError:
        # Damage can look like any other fault. Only the checksum, at the end, tells.
        with _damage():
            while file.read(LONGEST_HEADER):
                pass
        raise


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record, default=_text, separators=(",", ":")).encode() + b"\n"


def _text(value: object) -> str:
    """What the field's `to_python` reads back. Django's own encoder drops microseconds."""
    match value:
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case Decimal() | UUID():
            return str(value)
    raise TypeError(f"An archive cannot hold a {type(value).__name__}.")


def _first_record(file: gzip.GzipFile) -> dict[str, Any]:
    try:
        record = json.loads(file.readline(LONGEST_HEADER))
    except (gzip.BadGzipFile, ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise BackupError(
            "This is not an archive of PhD Grants. Give the file as `phdgrants backup` "
            "wrote it, neither unpacked nor converted."
        )
    return record


def _header(record: dict[str, Any]) -> Header:
    with _damage():
        if (version := record["version"]) > VERSION:
            raise BackupError(
                f"This archive has format version {version}, and this release reads up to "
                f"version {VERSION}. Restore it with a newer release."
            )
        datetime.fromisoformat(record["made_at"])
        return Header(record["made_at"], list(map(str, record["migrations"])), record["key_check"])


def _blocks(file: gzip.GzipFile) -> Iterator[Block]:
    with _damage():
        count = 0
        while (record := json.loads(file.readline())) != {"blocks": count}:
            yield Block(**record)
            count += 1
        if file.read(1):  # reaching the end is what makes gzip compare its checksum
            raise ValueError("data after the end")


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise BackupError(
            "This archive is damaged or cut short. Copy it again, or use another."
        ) from error
