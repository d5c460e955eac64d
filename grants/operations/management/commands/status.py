from typing import Any

from django.core.management.base import BaseCommand, CommandError

from grants.mail.models import Mail
from grants.operations.models import is_late, last_sweep
from grants.operations.selectors import waiting_work


class Command(BaseCommand):
    help = "Print the waiting work. For a monitor: fails if background work has stopped."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        counts = {**waiting_work(), "Refused mails": Mail.objects.failing().count()}
        for label, count in counts.items():
            self.stdout.write(f"{label}: {count}")
        swept_at = last_sweep()
        self.stdout.write(f"Last complete sweep: {swept_at or 'never'}")
        if is_late(swept_at):
            raise CommandError("Background work has stopped or is failing.")
