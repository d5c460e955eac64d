import sys

from django.core.management.base import BaseCommand, CommandError


class PlainCommand(BaseCommand):
    """Refuses in a sentence, before which Django would print the name of the error's class."""

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv([*argv[:2], "--traceback", *argv[2:]])  # so, raised to here
        except CommandError as error:
            if "--traceback" in argv:
                raise
            sys.exit(str(error))
