"""The `phdgrants` command: our own commands, then any of Django's."""

import os
import sys
from importlib import import_module

USAGE = """\
usage: phdgrants COMMAND [--help]     (./run COMMAND in a checkout)

  demo       try the product on invented campaigns
  serve      start the real instance
  simulate   play a protocol on a pairs table
  preview    print what the importer reads in a file
  verify     replay the record of a run
  backup     write everything to an archive
  restore    fill an empty instance from an archive
  status     say whether background work is running
  link       print a sign-in link for an address
  translate  update the French catalogue (in a checkout)

Any Django management command works too; `phdgrants help` lists them."""

# These need no database, or choose settings before Django reads them.
OWN_COMMANDS = {
    "demo": "jury.demo.cli",
    "preview": "grants.sheets.cli",
    "serve": "grants.site.serve",
    "simulate": "protocols.cli.simulate",
    "verify": "protocols.cli.verify",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grants.site.settings")
    command, *arguments = sys.argv[1:] or ["--help"]
    if command in ("-h", "--help"):
        print(USAGE)
    elif command in OWN_COMMANDS:
        sys.exit(import_module(OWN_COMMANDS[command]).main(arguments))
    else:
        _django(command, arguments)


def _django(command: str, arguments: list[str]) -> None:
    from django.core.management import execute_from_command_line
    from django.db import OperationalError, ProgrammingError

    try:
        execute_from_command_line(["phdgrants", command, *arguments])
    except (OperationalError, ProgrammingError) as error:
        sys.exit(f"The database is not ready ({error}). A new one needs `phdgrants migrate`.")
