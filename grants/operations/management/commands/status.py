from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from grants.mail.models import Mail, server_trouble
from grants.operations.models import is_late, last_sweep
from grants.operations.selectors import waiting_work


class Command(BaseCommand):
    help = "Print the waiting work. For a monitor: fails if background work has stopped."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--mail", action="store_true", help="also fail while mail is paused")

    def handle(self, *args: Any, **options: Any) -> None:
        counts = {**waiting_work(), "Refused mails": Mail.objects.failing().count()}
        for label, count in counts.items():
            self.stdout.write(f"{label}: {count}")
        swept_at = last_sweep()
        self.stdout.write(f"Last complete sweep: {swept_at or 'never'}")
        if is_late(swept_at):
            raise CommandError("Background work has stopped or is failing.")
        if server := server_trouble():
            problem = f"Mail is paused since {server.failing_since}. {server} ({server.error})"
            if options["mail"]:
                raise CommandError(problem)
            self.stderr.write(problem)
