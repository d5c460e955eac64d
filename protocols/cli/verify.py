"""The command `verify`: the record of a run, replayed without the site that made it."""

import argparse
import json
import re
from pathlib import Path

from protocols import engine

from .output import against_best, fail, show

MAX_MEGABYTES = 500
CHANGED = (
    "The fingerprint does not match: the record was changed, or is of another run, or was "
    "exported before the close that gave this fingerprint."
)
HAS_NONE = (
    "This record has no fingerprint: its run was launched before release 1.1, or its salt was "
    "taken out."
)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="phdgrants verify",
        description="Replay the record of a run, and compare its result with the best possible.",
        epilog="The exit status is 0 if the record replays and matches, and 1 if it does not.",
    )
    parser.add_argument("record", type=Path, help="the JSON record exported from a run")
    parser.add_argument(
        "--fingerprint",
        type=_fingerprint,
        metavar="F",
        help="that of the launch or of a close: fail if anything that it covers was changed",
    )
    options = parser.parse_args(argv)
    path, given = options.record, options.fingerprint
    try:
        record = _load(path)
    except OSError as error:
        cause = "it is a folder, not a file" if path.is_dir() else error.strerror
        return fail(f"Cannot read {path}: {cause}.")
    except json.JSONDecodeError as error:
        return fail(f"{path} is not JSON: line {error.lineno}, column {error.colno}: {error.msg}.")
    except (ValueError, RecursionError) as error:
        return fail(f"{path} is not the record of a run: {error}.")
    verdict = engine.verify(record).as_judged()
    if verdict.problem:
        return fail(f"The record does not replay. {verdict.problem}")
    assert isinstance(record, dict)
    own = engine.fingerprints(record)
    if given and given not in own:
        return fail(CHANGED if own else HAS_NONE)
    show(_describe(verdict))
    if given:
        show(_covered(own[given], len(record["events"])))
    elif own:
        show("To show that it was not rewritten, add --fingerprint with your own copy of one.")
    return 0


def _fingerprint(text: str) -> str:
    """As it is copied from a mail or from paper."""
    digits = re.sub(r"[\s-]", "", text.lower())
    if not re.fullmatch("[0-9a-f]{64}", digits):
        raise argparse.ArgumentTypeError("give its 64 characters, each of 0 to 9 or a to f")
    return digits


def _covered(steps: int, of: int) -> str:
    if not steps:
        return "The fingerprint of the launch matches: the input is as it was frozen."
    later = (
        f" Steps after that close are not covered: there are {of - steps}." if of > steps else ""
    )
    return (
        f"The fingerprint matches: the input and every step up to that close are unchanged.{later}"
    )


def _load(path: Path) -> object:
    limit = MAX_MEGABYTES * 2**20
    with path.open("rb") as file:
        data = file.read(limit + 1)
    if not data.strip():
        raise ValueError("it is empty")
    if len(data) > limit:
        raise ValueError(f"it is larger than {MAX_MEGABYTES} MB")
    try:
        # From bytes, so that a byte-order mark or UTF-16 from a Windows editor is understood.
        return json.loads(data, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError:
        raise ValueError("it is not Unicode text") from None


def _without_repeats(fields: list[tuple[str, object]]) -> dict[str, object]:
    """A person would read the first of two like-named fields, and the replay the last."""
    found: dict[str, object] = {}
    for name, value in fields:
        if name in found:
            raise ValueError(f"the field {json.dumps(name[:80])} is given twice")
        found[name] = value
    return found


def _describe(verdict: engine.Verdict) -> str:
    worth = against_best(verdict.value, verdict.best_possible)
    subject = (
        "The final matching"
        if verdict.closed
        else "The run is not closed. So far, the matching of those who accepted"
    )
    doubt = (
        f"In {verdict.stopped_short} of its steps the solver had stopped at its limit: these kept "
        "every promise, and were not required to be the best.\n"
    )
    merit = {
        True: "It is in merit order, which does not seek the best total.\n",
        False: "It follows merit order as far as it could, and does not seek the best total.\n",
        None: "",
    }
    return (
        "The record replays: every offer followed the rule.\n"
        f"{doubt if verdict.stopped_short else ''}"
        f"{subject} is worth {worth}.\n"
        f"{merit[verdict.merit_order]}"
        "The best possible is taken over all the pairs that no answer ruled out."
    )
