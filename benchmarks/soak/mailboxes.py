import email
import email.policy
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple


class Letter(NamedTuple):
    at: float
    to: str
    subject: str
    body: str

    @property
    def link(self) -> str:
        """Without its host."""
        return re.findall(r"https?://[^/\s]+(\S+)", self.body)[-1]

    @property
    def offer(self) -> int | None:
        found = re.search(r"/offers/(\d+)/$", self.link)
        return int(found[1]) if found else None


class Mailboxes:
    """What the mail server has taken, by address. A copy under the same Message-ID is dropped."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.of: dict[str, list[Letter]] = defaultdict(list)
        self.copies = 0
        self._seen: set[str] = set()

    def collect(self) -> list[Letter]:
        new = []
        for path in sorted(self.folder.glob("*.eml")):
            mail = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
            if mail["Message-ID"] in self._seen:
                self.copies += 1
            else:
                self._seen.add(mail["Message-ID"])
                to = mail["To"].addresses[0].addr_spec
                new.append(Letter(int(path.stem) / 1e9, to, mail["Subject"], mail.get_content()))
                self.of[to].append(new[-1])
            path.unlink()
        return new

    @property
    def is_collected(self) -> bool:
        return not any(self.folder.glob("*.eml"))
