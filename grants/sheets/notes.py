"""Problems and remarks: what the reader has to say, and about which cell."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from grants.sheets import limits

QUOTED_LENGTH = 80


def gettext_noop(message: str) -> str:
    """Mark a message for extraction. Whoever shows it translates it."""
    return message


@dataclass(frozen=True)
class Note:
    message: str  # an English template for `params`
    params: dict[str, str | int] = field(default_factory=dict)
    row: int | None = None  # from 1, as a spreadsheet shows it
    column: str = ""  # its letter
    heading: str = ""
    sheet: str = ""
    option: str = ""  # the field of `Options` that can settle the matter

    def __str__(self) -> str:
        place = [
            f"sheet “{self.sheet}”" if self.sheet else "",
            f"row {self.row}" if self.row else "",
            f"column {self.column}" if self.column else "",
        ]
        where = ", ".join(filter(None, place)) + (f" ({self.heading})" if self.heading else "")
        text = self.worded(str, "{:,}".format)
        return f"{where[0].upper()}{where[1:]}: {text}" if where else text

    def worded(self, translate: Callable[[str], str], grouped: Callable[[int], str]) -> str:
        """The message alone. Limits get thousands marks, and the number of a row does not."""
        return translate(self.message) % {
            key: grouped(said) if isinstance(said, int) and key != "row" else said
            for key, said in self.params.items()
        }

    def at(self, row: int, column: str = "") -> "Note":
        return replace(self, row=row, column=column)

    def settled_by(self, option: str) -> "Note":
        return replace(self, option=option)


def note(message: str, **params: str | int) -> Note:
    return Note(message, {k: shorten(v) if isinstance(v, str) else v for k, v in params.items()})


def shorten(text: str) -> str:
    """A cell as a message quotes it: one short, printable line."""
    line = "".join(c if c.isprintable() else " " for c in text[:QUOTED_LENGTH])
    return line + "…" if len(text) > QUOTED_LENGTH else line


class Unreadable(Exception):
    """The file cannot be read any further."""

    def __init__(self, why: Note) -> None:
        self.why = why


class BadCell(Exception):
    """One cell cannot be understood; the others still can."""

    def __init__(self, why: Note) -> None:
        self.why = why


class Notes:
    """Collects notes, within bounds: a file that is wrong throughout gets a quick answer."""

    def __init__(self) -> None:
        self.problems: list[Note] = []
        self._remarks: list[Note] = []
        self._made: Counter[str] = Counter()

    def problem(self, problem: Note) -> None:
        self.problems.append(problem)
        if len(self.problems) >= limits.MAX_PROBLEMS:
            message = gettext_noop("Reading stopped after %(count)s problems.")
            raise Unreadable(note(message, count=len(self.problems)))

    def remark(self, remark: Note) -> None:
        self._made[remark.message] += 1
        if self._made[remark.message] <= limits.MAX_LIKE_REMARKS:
            self._remarks.append(remark)

    @property
    def remarks(self) -> list[Note]:
        left_out = self._made.total() - len(self._remarks)
        if not left_out:
            return self._remarks
        message = gettext_noop("More remarks of the same kinds are not listed: %(count)s.")
        return [*self._remarks, note(message, count=left_out)]
