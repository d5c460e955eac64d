"""Fingerprints of a record. Copies kept away from the site show that it was not rewritten.

Each is the SHA-256 of canonical JSON: keys sorted, no spaces, ASCII only. That of the launch covers
the input and a secret salt, so that no value can be guessed from it. That of a close covers the
first, and every step up to that close. What is covered must never change between releases.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any


def launch_fingerprint(record: Mapping[str, Any]) -> str:
    return _digest({name: record[name] for name in ("salt", "protocol", "competition")})


def closing_fingerprint(at_launch: str, events: Sequence[object]) -> str:
    return _digest({"launch": at_launch, "events": events})


def fingerprints(record: Mapping[str, Any]) -> dict[str, int]:
    """Of a record that replays: each, with the number of steps that it covers."""
    if "salt" not in record:
        return {}
    at_launch, events = launch_fingerprint(record), record["events"]
    closes = [number for number, event in enumerate(events, 1) if event["kind"] == "closed"]
    return {at_launch: 0} | {closing_fingerprint(at_launch, events[:n]): n for n in closes}


def _digest(data: object) -> str:
    canonical = json.dumps(data, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()
