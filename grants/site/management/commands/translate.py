"""Keeping the French catalogue in step with the code. Needs a checkout and GNU gettext."""

import shutil
import subprocess
from contextlib import chdir
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.core.management.commands import makemessages

ROOT = Path(__file__).resolve().parents[4]
SOURCES = {"grants", "jury", "protocols", "students", "templates"}
CATALOGUE = Path("fr/LC_MESSAGES/django.po")
TOOLS = ("xgettext", "msguniq", "msgmerge", "msgattrib", "msgfmt")


class Extraction(makemessages.Command):
    """Writes a catalogue that changes only when a message does."""

    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]
    msgattrib_options = [*makemessages.Command.msgattrib_options, "--sort-output"]

    def write_po_file(self, potfile: str, locale: str) -> None:
        super().write_po_file(potfile, locale)
        path = Path(potfile).parent / CATALOGUE
        lines = path.read_text("utf-8").splitlines(keepends=True)
        kept = (line for line in lines if not line.startswith('"POT-Creation-Date:'))
        path.write_text("".join(kept), "utf-8")


def extract() -> None:
    """Bring the catalogue under LOCALE_PATHS up to date with the sources."""
    others = [path.name for path in ROOT.iterdir() if path.is_dir() and path.name not in SOURCES]
    # Unless ignored, a folder called "locale" takes the messages of the code beside it.
    ignored = ["locale", *(f"{name}/*" for name in others)]
    with chdir(ROOT):
        call_command(
            Extraction(),
            locale=["fr"],
            ignore_patterns=ignored,
            no_location=True,
            no_obsolete=True,
            no_wrap=True,
            verbosity=0,
        )


def gettext_tool(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        raise CommandError(done.stderr)
    return done.stdout


class Command(BaseCommand):
    help = "Updates and compiles the French catalogue, and lists what is still untranslated."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if not (ROOT / "templates").is_dir():
            raise CommandError("Translating needs a checkout of the source.")
        if not all(map(shutil.which, TOOLS)):
            raise CommandError("Translating needs GNU gettext. On Debian: apt install gettext")
        extract()
        path = Path(settings.LOCALE_PATHS[0]) / CATALOGUE
        gettext_tool("msgfmt", "--check-format", "-o", path.with_suffix(".mo"), path)
        if missing := gettext_tool("msgattrib", "--untranslated", "--no-wrap", path):
            self.stdout.write(missing.partition("\n\n")[2])  # what follows the header
            raise CommandError(f"Translate these in {path}, then run this command again.")
        self.stdout.write("Every message is translated.")
