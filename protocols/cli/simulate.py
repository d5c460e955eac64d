"""The command `simulate`: a protocol played on a pairs table against truthful students."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import dataclass

from grants.sheets import cli as files
from protocols import engine
from protocols.engine import Protocol, Unused, to_decimal

from .output import against_best, show
from .rehearsal import Rehearsal, contradictions, prepare

MAX_GRANTS = 1_000_000
MAX_CONTRADICTIONS = 20
UNUSED = {
    Unused.WOULD_LOWER_TOTAL: "one more student would lower the total",
    Unused.PLACES_FULL: "those still waiting want only topics or supervisors that are full",
    Unused.NOBODY_LEFT: "no student is left who wants a topic that can be funded",
}


@dataclass(frozen=True)
class Result:
    rehearsal: Rehearsal
    played: engine.Simulation
    matching: dict[int, int]
    value: int
    best_possible: int


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    reading = files.read_path(arguments.file, files.options_from(arguments, complete=True))
    if not reading.problems:
        reading.problems += contradictions(reading)[:MAX_CONTRADICTIONS]
    files.report(reading)
    if reading.problems:
        return 1
    rehearsal = prepare(reading, arguments.grants)
    result = play(rehearsal, Protocol(arguments.protocol), full=arguments.answers == "full")
    if arguments.json:
        show(json.dumps(_as_json(result), ensure_ascii=False))
    else:
        show("\n".join([*_waves(result), *_matching(result), *_summary(result)]))
    return 0


def play(rehearsal: Rehearsal, protocol: Protocol, *, full: bool) -> Result:
    start = engine.State.start(rehearsal.competition, protocol)
    played = engine.simulate(start, rehearsal.true_cuts, full=full)
    matching = dict(sorted(engine.best_matching(played.state).items()))
    best = engine.best_possible(start, rehearsal.true_cuts)
    return Result(rehearsal, played, matching, engine.value_of(start, matching), best)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="phdgrants simulate",
        description="Play a protocol on a pairs table against students who answer truthfully.",
    )
    parser.add_argument(
        "file", help="a table with the columns student, topic, rank, value and perhaps acceptable"
    )
    parser.add_argument(
        "--grants", metavar="K", type=_grants, required=True, help="the number of grants"
    )
    parser.add_argument(
        "--protocol",
        choices=[protocol.value for protocol in Protocol],
        default=Protocol.SAFE.value,
        help="default: %(default)s",
    )
    parser.add_argument(
        "--answers",
        choices=["yes-no", "full"],
        default="full",
        help="with full, the default, a student who declines says what they would still take",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a report")
    files.add_arguments(parser)
    return parser


def _grants(argument: str) -> int:
    if not argument.strip().isdecimal() or float(argument) > MAX_GRANTS:
        raise argparse.ArgumentTypeError(f"give a whole number from 0 to {MAX_GRANTS}")
    return int(argument)


def _as_json(result: Result) -> dict[str, object]:
    students, topics = result.rehearsal.students, result.rehearsal.topics
    return {
        "protocol": result.played.state.protocol.value,
        "grants": result.played.state.grants,
        "value": str(to_decimal(result.value)),
        "best_possible": str(to_decimal(result.best_possible)),
        "waves": [
            [
                {"student": students[s], "topics": [topics[t] for t in offer], "accepted": accepted}
                for s, offer, accepted in wave
            ]
            for wave in result.played.waves
        ],
        "matching": [
            {"student": students[s], "topic": topics[t]} for s, t in result.matching.items()
        ],
    }


def _waves(result: Result) -> Iterator[str]:
    students, topics = result.rehearsal.students, result.rehearsal.topics
    for number, wave in enumerate(result.played.waves, 1):
        yield f"Wave {number}"
        for student, offer, accepted in wave:
            answer = "accepts" if accepted else "declines"
            yield f"  {students[student]} {answer} {' or '.join(topics[t] for t in offer)}"
    if not result.played.waves:
        cause = "no topic has a place" if result.played.state.grants else "there are no grants"
        yield f"No offer can be made: {cause}."


def _matching(result: Result) -> Iterator[str]:
    if result.matching:
        yield "\nFinal matching"
    students, topics = result.rehearsal.students, result.rehearsal.topics
    for student, topic in result.matching.items():
        pair = result.played.state.pairs_of(student)[topic]
        details = f"rank {pair.rank}, value {to_decimal(pair.value)}"
        yield f"  {students[student]}: {topics[topic]} ({details})"


def _summary(result: Result) -> Iterator[str]:
    state, waves = result.played.state, result.played.waves
    yield f"\nProtocol: {state.protocol}"
    yield f"Value:    {against_best(result.value, result.best_possible)}"
    yield f"Waves:    {len(waves)}"
    yield f"Offers:   {sum(map(len, waves))}"
    yield f"Grants:   {len(result.matching)} of {state.grants} filled"
    if len(result.matching) < state.grants:
        for reason, count in engine.outcomes(state).unused.items():
            yield f"          {count} unused: {UNUSED[reason]}"
