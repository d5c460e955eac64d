"""What runs inside `tests.servers.Smtp`. The two talk through files."""

import asyncio
import time
from pathlib import Path


class Keeper:
    def __init__(self, folder):
        self.folder = Path(folder)

    @classmethod
    def from_cli(cls, parser, folder):
        return cls(folder)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self._refuses(address):
            return "550 No such mailbox here"
        if (self.folder / "busy").exists():
            return "421 Too busy, come back later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        draft = self.folder / "draft"
        draft.write_bytes(envelope.content)
        draft.rename(self.folder / f"{time.time_ns()}.eml")
        while (self.folder / "slow").exists():  # it has the mail, and does not say so yet
            await asyncio.sleep(0.05)
        return "250 OK"

    def _refuses(self, address):
        try:
            refused = (self.folder / "refused").read_text().split()
        except FileNotFoundError:
            return False
        return not refused or address in refused
