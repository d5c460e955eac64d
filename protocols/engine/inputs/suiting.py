"""Which protocols a competition's rules allow."""

from collections.abc import Iterable

from ..base.errors import Refused, gettext_noop
from .competition import Competition
from .model import Protocol
from .nesting import Cap, Crossing, Nesting
from .rules import Fund, Limit

MAX_CROSSING_PAIRS = 25_000
ONE_OPEN_FUND = (Protocol.MAX, Protocol.MAX_SUM)
OPTIMAL = (Protocol.SAFE, Protocol.SEQUENTIAL)


class Unsuitable(Refused):
    """A protocol that the rules do not allow: they cross, or it is for one open fund."""

    def __init__(self, protocol: Protocol, crossings: Iterable[Crossing]) -> None:
        self.protocol = protocol
        self.crossings = () if protocol in ONE_OPEN_FUND else tuple(crossings)
        if self.crossings:
            rules = dict.fromkeys(rule for found in self.crossings[:10] for rule in found.rules)
            message = gettext_noop("%(protocol)s needs rules that nest. These cross: %(rules)s.")
            super().__init__(message, protocol=protocol.value, rules=", ".join(map(_label, rules)))
        else:
            message = gettext_noop("%(protocol)s is for one open fund with no limit.")
            super().__init__(message, protocol=protocol.value)


def crossings(competition: Competition, *, more_students: bool = False) -> list[Crossing]:
    """The rules that cross; none if they nest. The pairs play no part in it.

    With `more_students`, a limit is not set aside because few students come under it so far.
    """
    if not competition.ruled:
        return []
    if not more_students:
        return competition.funding.crossings
    assert competition.rules
    competition.rules.check()
    return Nesting(competition.rules, competition.topics, competition.caps, None).crossings


def suitable_protocols(competition: Competition) -> tuple[Protocol, ...]:
    barred = ONE_OPEN_FUND * competition.ruled + OPTIMAL * bool(crossings(competition))
    return tuple(protocol for protocol in Protocol if protocol not in barred)


def default_protocol(competition: Competition) -> Protocol:
    return Protocol.ROLLING if crossings(competition) else Protocol.SAFE


def check_size(competition: Competition) -> None:
    if len(competition.pairs) > MAX_CROSSING_PAIRS and crossings(competition):
        raise Refused(
            gettext_noop(
                "Where rules cross, there can be at most %(most)s student/topic pairs. "
                "There are %(count)s."
            ),
            most=MAX_CROSSING_PAIRS,
            count=len(competition.pairs),
        )


def check_suitable(competition: Competition, protocol: Protocol) -> None:
    check_size(competition)
    if protocol not in suitable_protocols(competition):
        raise Unsuitable(protocol, crossings(competition))


def _label(rule: Fund | Limit | Cap) -> str:
    if isinstance(rule, Cap):
        return f"supervisor {rule.supervisor}"
    return f"{type(rule).__name__.lower()} {rule.id}"
