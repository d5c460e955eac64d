"""Reading in several queries what others change meanwhile."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext

from django.db import connection, transaction
from django.http import HttpRequest


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query sees the database as the first one did, and no writer has to wait.

    Nothing can be written meanwhile: leave that to `transaction.on_commit`, which runs at the end.
    """
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic():
            _execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with ExitStack() as stack:
            with _deferred():
                stack.enter_context(transaction.atomic())
            # A write would otherwise fail only now and then, when another had come first.
            sqlite = connection.connection
            sqlite.execute("PRAGMA query_only=ON")
            stack.callback(sqlite.execute, "PRAGMA query_only=OFF")
            yield


def moment_of(request: HttpRequest) -> AbstractContextManager[None]:
    """A request that only reads shows one moment."""
    return one_moment() if request.method in ("GET", "HEAD") else nullcontext()


@contextmanager
def _deferred() -> Iterator[None]:
    """Our SQLite transactions begin IMMEDIATE, which would keep students from answering."""
    connection.ensure_connection()  # which sets the mode
    options = vars(transaction.get_connection())
    usual, options["transaction_mode"] = options["transaction_mode"], "DEFERRED"
    try:
        yield
    finally:
        options["transaction_mode"] = usual


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)
