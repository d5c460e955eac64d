import os
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from grants.accounts import links
from grants.accounts.models import User, normal_address


class Command(BaseCommand):
    help = "Print a sign-in link for an address, or the link that creates the first admin."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", nargs="?", help="leave out for the first admin's link")

    def handle(self, *args: Any, email: str | None, **options: Any) -> None:
        if email:
            user = User.objects.filter(email=normal_address(email), is_active=True).first()
            if user is None:
                raise CommandError(f"No account has the address {email}.")
            self.stdout.write(links.sign_in_link(user))
        elif links.has_admin():
            self.stdout.write("An admin who is locked out can use: phdgrants link ADDRESS")
        else:
            self.stdout.write(f"Create the admin account, once, at {links.first_admin_link()}")
        if not os.environ.get("PHDGRANTS_URL"):
            self.stderr.write("If the site is not on port 8000, set PHDGRANTS_URL to its address.")
