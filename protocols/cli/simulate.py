"""The command `simulate`: a protocol played on a pairs table against truthful students."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import dataclass

from grants.sheets import cli as files
from protocols import engine
from protocols.engine import Cause, Protocol, Unused, to_decimal

from .output import against_best, fail, show
from .rehearsal import Rehearsal, contradictions, prepare

MAX_GRANTS = 1_000_000
MAX_CONTRADICTIONS = 20
UNUSED = {
    Unused.WOULD_LOWER_TOTAL: "one more student would lower the total",
    Unused.PLACES_FULL: "those still waiting want only topics or supervisors that are full",
    Unused.NOBODY_LEFT: "no student is left who wants a topic that can be funded",
    Unused.LIMIT_FULL: "those still waiting want only what is full or has reached its limit",
}
FIRST_PROTOCOLS = ("safe", "rolling", "sequential", "max-sum", "max")
MAX_CROSSINGS = 20
CROSSINGS = {
    Cause.STUDENTS: "{} names students",
    Cause.FUNDS: "{} counts some funds but not all",
    Cause.OVERLAP: "{1} covers only some of the topics of {0}",
}


@dataclass(frozen=True)
class Result:
    rehearsal: Rehearsal
    played: engine.Simulation
    matching: dict[int, int]
    value: int
    best_possible: int
    funds: dict[int, str]
    """The name of the fund that pays each student, if there are rules."""


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    reading = files.read_path(arguments.file, files.options_from(arguments, complete=True))
    if not reading.problems:
        reading.problems += contradictions(reading)[:MAX_CONTRADICTIONS]
    files.report(reading)
    if reading.problems:
        return 1
    rules = []
    if arguments.rules is not None:
        stated = files.read_rules(arguments.rules, reading)
        files.report(stated)
        if stated.problems:
            return 1
        rules = stated.rules
    rehearsal = prepare(reading, arguments.grants or 0, rules)
    try:
        protocol = Protocol(arguments.protocol or engine.default_protocol(rehearsal.competition))
        result = play(rehearsal, protocol, full=arguments.answers == "full")
    except engine.Unsuitable as refusal:
        return fail(_unsuitable(rehearsal, refusal))
    except engine.Refused as refusal:
        return fail(refusal)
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
    paying = engine.paying_funds(played.state, matching) if rehearsal.rules else {}
    funds = {student: rehearsal.rules[fund] for student, fund in paying.items()}
    return Result(rehearsal, played, matching, engine.value_of(start, matching), best, funds)


def _unsuitable(rehearsal: Rehearsal, refusal: engine.Unsuitable) -> str:
    competition = rehearsal.competition
    crossings = engine.crossings(competition)
    lines = [
        f"{refusal.protocol} cannot promise the best matching here."
        if refusal.crossings
        else f"{refusal.protocol} is for one open fund with no limit.",
        f"Use one of: {', '.join(engine.suitable_protocols(competition))}.",
    ]
    if crossings:
        lines.append("These rules cross:")
    for cause, rules in crossings[:MAX_CROSSINGS]:
        lines.append(f"  {CROSSINGS[cause].format(*map(rehearsal.name, rules))}")
    if len(crossings) > MAX_CROSSINGS:
        lines.append(f"  and {len(crossings) - MAX_CROSSINGS} more")
    return "\n".join(lines)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="phdgrants simulate",
        description="Play a protocol on a pairs table against students who answer truthfully.",
    )
    parser.add_argument(
        "file", help="a table with the columns student, topic, rank, value and perhaps acceptable"
    )
    grants = parser.add_mutually_exclusive_group(required=True)
    grants.add_argument("--grants", metavar="K", type=_grants, help="the number of grants")
    grants.add_argument("--rules", metavar="RULES", help="a table of funds and limits")
    parser.add_argument(
        "--protocol",
        choices=[protocol.value for protocol in Protocol],
        help="default: safe, or rolling where the rules cross",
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
    state = result.played.state
    return {
        "protocol": state.protocol.value,
        "grants": state.grants,
        **_assurances(result),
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
            {"student": students[s], "topic": topics[t]}
            | ({"fund": result.funds[s]} if result.funds else {})
            for s, t in result.matching.items()
        ],
    }


def _assurances(result: Result) -> dict[str, object]:
    """What the first release could simulate still prints exactly as it did."""
    state = result.played.state
    if not state.rules and state.protocol in FIRST_PROTOCOLS:
        return {}
    said: dict[str, object] = {"guarantee": engine.guarantee(state).value}
    return said | {"stopped_short": count} if (count := _stopped_short(result)) else said


def _stopped_short(result: Result) -> int:
    return sum(isinstance(e, engine.Offered) and e.stopped_short for e in result.played.events)


def _waves(result: Result) -> Iterator[str]:
    students, topics = result.rehearsal.students, result.rehearsal.topics
    for number, wave in enumerate(result.played.waves, 1):
        yield f"Wave {number}"
        for student, offer, accepted in wave:
            answer = "accepts" if accepted else "declines"
            yield f"  {students[student]} {answer} {' or '.join(topics[t] for t in offer)}"
    if not result.played.waves:
        state = result.played.state
        cause = "no topic has a place" if state.grants else "there are no grants"
        cause = "the rules leave no pair that can be funded" if state.ruled else cause
        yield f"No offer can be made: {cause}."


def _matching(result: Result) -> Iterator[str]:
    if result.matching:
        yield "\nFinal matching"
    students, topics = result.rehearsal.students, result.rehearsal.topics
    for student, topic in result.matching.items():
        pair = result.played.state.pairs_of(student)[topic]
        details = f"rank {pair.rank}, value {to_decimal(pair.value)}"
        details += f", paid by {result.funds[student]}" if result.funds else ""
        yield f"  {students[student]}: {topics[topic]} ({details})"


def _summary(result: Result) -> Iterator[str]:
    state, waves = result.played.state, result.played.waves
    yield f"\nProtocol: {state.protocol}"
    yield f"Value:    {against_best(result.value, result.best_possible)}"
    if state.protocol is Protocol.MERIT:
        firsts = engine.first_choices(state, result.matching)
        yield f"          merit order gives {firsts} of {len(result.matching)} their first choice"
    yield f"Waves:    {len(waves)}"
    if count := _stopped_short(result):
        yield f"          in {count} of them, the solver stopped at its limit with the best it had"
    yield f"Offers:   {sum(map(len, waves))}"
    yield f"Grants:   {len(result.matching)} of {state.grants} filled"
    if len(result.matching) < state.grants:
        yield from (f"          {line}" for line in _unused(result))


def _unused(result: Result) -> Iterator[str]:
    outcomes, names = engine.outcomes(result.played.state), result.rehearsal.rules
    if not outcomes.idle:
        yield from (f"{count} unused: {UNUSED[why]}" for why, count in outcomes.unused.items())
    for fund, why, count, limits in outcomes.idle:
        cause = (
            "no student is left that it may pay for" if why is Unused.NOBODY_LEFT else UNUSED[why]
        )
        reached = f" ({', '.join(names[limit] for limit in limits)})" if limits else ""
        yield f"{count} unused in {names[fund]}: {cause}{reached}"
