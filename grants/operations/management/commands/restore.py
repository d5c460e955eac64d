import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from grants.operations.backups.restoring import restore
from grants.operations.backups.saving import key_check
from grants.operations.management.base import PlainCommand

OTHER_KEY = (
    "The secret key here is not that of the old site, so links already mailed will lead to a page "
    "that offers a new one. To keep them working, copy the file secret-key from the old data "
    "folder before you start the site."
)


class Command(PlainCommand):
    help = "Fill an empty instance from an archive made by `backup`: all of it, or nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="the archive; - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        try:
            with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
                header = restore(stream)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        self.stdout.write(f"Restored the backup of {header.made_at}.")
        if header.key_check != key_check():
            self.stdout.write(OTHER_KEY)
