"""What the engine says when it refuses, in a form that a page can translate."""

from collections.abc import Iterable


def gettext_noop(message: str) -> str:
    """Mark a template for the translators' tools, which look for this name."""
    return message


class Refused(ValueError):
    """Input that makes no sense, or an event that cannot happen at this point of the run."""

    def __init__(self, message: str, **params: int | str) -> None:
        super().__init__(message % params)
        self.message = message
        self.params = params


class BrokenPromise(Refused):
    """A change after which the promises to `students` could not all be kept."""

    def __init__(self, students: Iterable[int]) -> None:
        self.students = tuple(students)
        super().__init__(
            gettext_noop("This would break a promise. Students concerned: %(count)s."),
            count=len(self.students),
        )
