"""Whether rules nest, so that a matching is still a flow; docs/protocols.md has the conditions."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from .model import Topic
from .rules import Fund, Groups, Ids, Limit, Rules


@dataclass(frozen=True)
class Cap:
    """A supervisor's cap, seen as a limit."""

    supervisor: int
    grants: int


class Cause(StrEnum):
    STUDENTS = "students"
    """The rule names students."""
    FUNDS = "funds"
    """The limit counts several funds, but not all."""
    OVERLAP = "overlap"
    """The second rule covers some of the first one's topics and not the others."""


class Crossing(NamedTuple):
    cause: Cause
    rules: tuple[Fund | Limit | Cap, ...]


@dataclass(frozen=True, eq=False)
class Bound:
    """A limit or a cap that can bind, with the topics and the funds that it comes down to."""

    rule: Limit | Cap
    topics: frozenset[int]
    funds: frozenset[int]


class Nesting:
    def __init__(
        self,
        rules: Rules,
        topics: Sequence[Topic],
        caps: Mapping[int, int],
        students: Collection[int] | None,
    ) -> None:
        """`students` is None while more may come, in any group."""
        self.funds = [fund for fund in rules.funds if fund.grants]
        self._places = {topic.id: topic.places for topic in topics if topic.places}
        self._topics = _Members(self._places, rules.topic_groups)
        self._students = None if students is None else _Members(students, rules.student_groups)
        self.paid = {fund.id: self._topics.among(fund.topics) for fund in self.funds}
        """The topics that each fund pays for."""

        supervised = defaultdict(set)
        for topic in topics:
            supervised[topic.supervisor].add(topic.id)
        bounds = [
            *(self._bound(Cap(who, cap), supervised[who]) for who, cap in caps.items()),
            *(self._bound(m, self._topics.among(m.topics), m.students) for m in rules.limits),
        ]
        self.bounds = sorted(filter(None, bounds), key=lambda bound: len(bound.topics))
        """Smallest first."""
        self.crossings: list[Crossing] = []
        self.tangled = False
        """Even which fund pays for given pairs is more than a flow can tell."""
        self._examine()

    def is_shared(self, bound: Bound) -> bool:
        return len(bound.funds) == len(self.funds)

    def _bound(self, rule: Limit | Cap, topics: Iterable[int], students: Ids = ()) -> Bound | None:
        funds = [fund for fund in self.funds if isinstance(rule, Cap) or rule.counts(fund.id)]
        paid = [self.paid[fund.id].intersection(topics) for fund in funds]
        counted = frozenset[int]().union(*paid)
        most = min(
            sum(fund.grants for fund, own in zip(funds, paid, strict=True) if own),
            sum(map(self._places.__getitem__, counted)),
        )
        if self._students is not None:
            most = min(most, len(self._students.among(students)))
        return Bound(rule, counted, frozenset(f.id for f in funds)) if most > rule.grants else None

    def _examine(self) -> None:
        found = self.crossings
        found += (Crossing(Cause.STUDENTS, (fund,)) for fund in self.funds if fund.students)
        shared, own = [], defaultdict(list)
        for bound in reversed(self.bounds):
            names_students = isinstance(bound.rule, Limit) and bound.rule.students
            if names_students or 1 < len(bound.funds) < len(self.funds):
                cause = Cause.STUDENTS if names_students else Cause.FUNDS
                found.append(Crossing(cause, (bound.rule,)))
                self.tangled |= not self.is_shared(bound)
            elif self.is_shared(bound):
                shared.append(bound)
            else:
                own[min(bound.funds)].append(bound)
        found += _overlaps(shared, {})
        for fund in self.funds:
            smallest: dict[int, Bound] = {}
            overlaps = list(_overlaps(own[fund.id], smallest))
            self.tangled |= bool(overlaps)
            found += overlaps
            for bound in shared:
                if bound.topics <= self.paid[fund.id]:
                    found += _splits(bound, smallest)
                elif not bound.topics.isdisjoint(self.paid[fund.id]):
                    found.append(Crossing(Cause.OVERLAP, (bound.rule, fund)))


class _Members:
    def __init__(self, everyone: Iterable[int], groups: Groups) -> None:
        self._everyone = frozenset(everyone)
        self._of: dict[int, list[int]] = defaultdict(list)
        for member in self._everyone:
            for group in groups.get(member, ()):
                self._of[group].append(member)

    def among(self, groups: Ids) -> frozenset[int]:
        return frozenset[int]().union(*(self._of[g] for g in groups)) if groups else self._everyone


def _overlaps(largest_first: Iterable[Bound], smallest: dict[int, Bound]) -> Iterator[Crossing]:
    """Note in `smallest` the smallest bound around each topic, among those that nest."""
    for bound in largest_first:
        if crossings := _splits(bound, smallest):
            yield from crossings
        else:
            smallest |= dict.fromkeys(bound.topics, bound)


def _splits(bound: Bound, smallest: Mapping[int, Bound]) -> list[Crossing]:
    around = dict.fromkeys(smallest[topic] for topic in sorted(bound.topics) if topic in smallest)
    return [
        Crossing(Cause.OVERLAP, (bound.rule, other.rule))
        for other in around
        if not bound.topics <= other.topics
    ]
