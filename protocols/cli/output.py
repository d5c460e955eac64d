"""What both commands print, and how."""

import sys
from contextlib import suppress

from protocols.engine import to_decimal


def show(text: str) -> None:
    # As bytes: a console's own encoding may lack a letter of somebody's name.
    with suppress(BrokenPipeError):  # as under `| head`
        sys.stdout.buffer.write(f"{text}\n".encode())
        sys.stdout.buffer.flush()


def fail(cause: object) -> int:
    print(f"Error: {cause}", file=sys.stderr)
    return 1


def against_best(value: int, best: int) -> str:
    if value == best:
        return f"{to_decimal(value)}, which is optimal"
    shortfall = to_decimal(best - value)
    return f"{to_decimal(value)}, which is {shortfall} below the best possible, {to_decimal(best)}"
