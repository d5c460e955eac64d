import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from grants.operations.backups.saving import back_up
from grants.operations.management.base import PlainCommand


class Command(PlainCommand):
    help = "Write everything, documents included, to an archive. The site may keep running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="a new file, such as grants.gz; - for standard output")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        try:
            if file == "-":
                back_up(sys.stdout.buffer)
                sys.stdout.buffer.flush()
            else:
                self.stdout.write(f"Saved {_write(Path(file))} rows in {file}.")
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from error


def _write(path: Path) -> int:
    """The file appears whole or not at all, and only its owner can read it."""
    if path.exists():
        raise CommandError(f"{path} exists already. Choose another name.")
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / "draft"
        draft.touch(0o600)
        with draft.open("wb") as stream:
            rows = back_up(stream)
            stream.flush()
            os.fsync(stream.fileno())
        draft.rename(path)
    return rows
