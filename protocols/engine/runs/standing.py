"""Where a run stands after some events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ..base.errors import Refused, gettext_noop
from ..inputs.competition import Competition
from ..inputs.model import MAX_COUNT, Offers, Pair, Protocol
from ..inputs.rules import Rules
from .events import Expired, Revoked, Withdrew


@dataclass(eq=False, repr=False)
class Standing:
    """What the events have established, and what can be read from it."""

    launched: Competition
    protocol: Protocol
    grants: int
    steps: int = 0
    open: Offers = field(default_factory=dict)
    accepted: Offers = field(default_factory=dict)
    cuts: dict[int, int] = field(default_factory=dict)
    """The worst rank not ruled out, for those who have ruled some out."""
    gone: dict[int, Withdrew | Expired | Revoked] = field(default_factory=dict)
    announced: dict[int, int] | None = None
    """The final matching, while the run is closed."""
    cuts_at_close: Mapping[int, int] = field(default_factory=dict)
    paid: dict[int, int] = field(default_factory=dict)
    """The fund of each award that a close has fixed."""

    # Changes lie over the launched competition, so that a replay never copies all its pairs.
    relisted: dict[int, dict[int, Pair]] = field(default_factory=dict)
    late_pairs: tuple[Pair, ...] = ()
    withdrawn_topics: frozenset[int] = frozenset()
    rules: Rules | None = None

    has_offered: bool = False
    gambled: bool = False
    """Some promise may come from a rule that can regret it."""
    disturbed: bool = False
    """Some promise may date from before a change that could make it a mistake."""
    freed_at: int = -1
    """The number of events before the last one that ended an accepted offer."""

    @property
    def closed(self) -> bool:
        return self.announced is not None

    @property
    def ruled(self) -> bool:
        """Whether there is more to the grants than one open fund."""
        return self.rules is not None and not self.rules.plain

    @property
    def crosses(self) -> bool:
        return self.ruled and bool(self.competition.funding.crossings)

    @property
    def promises(self) -> Offers:
        """Accepted and open offers. A topic announced is the only one left to its student."""
        if self.announced is not None and (self.ruled or len(self.announced) > len(self.accepted)):
            # Until somebody leaves, the announced matching is the best of the wider promises.
            return {student: (self.announced[student],) for student in self.accepted}
        return self.accepted | self.open

    @property
    def competition(self) -> Competition:
        """The competition as changed since launch; a withdrawn topic has no place."""
        launched = self.launched
        same_grants = self.grants == launched.grants and self.rules is launched.rules
        if same_grants and not (self.relisted or self.withdrawn_topics):
            return launched
        # A live run rebuilds its state for every decision, and indexing is dear.
        lists = ([*self.relisted.items()], self.late_pairs, self.withdrawn_topics)
        changes = (self.grants, self.rules, lists)
        for known, competition in launched.amended:
            if known == changes:
                return competition
        competition = self._amend()
        launched.amended[:] = [(changes, competition)]
        return competition

    def pairs_of(self, student: int) -> dict[int, Pair]:
        """Every pair of a student by topic, best rank first, whether ruled out or not."""
        pairs = self.relisted.get(student, self.launched.table.lists.get(student))
        if pairs is None:
            raise Refused(gettext_noop("There is no student %(student)s."), student=student)
        return pairs

    def pairs_on(self, student: int, topics: Iterable[int]) -> list[Pair]:
        pairs = self.pairs_of(student)
        return [pairs[topic] for topic in topics]

    def choices(self, student: int, cut: int | None = None) -> list[Pair]:
        """The pairs that could be funded, down to `cut` or else to the student's own cut."""
        if cut is None:
            cut = self.cuts.get(student, MAX_COUNT)
        available, least = self.launched.table.network.available, self.launched.least_value
        pairs = [
            pair
            for topic, pair in self.pairs_of(student).items()
            if pair.rank <= cut
            and pair.value >= least
            and topic in available
            and topic not in self.withdrawn_topics
        ]
        if self.rules is None or self.rules.plain:
            return pairs
        return [pair for pair in pairs if self.rules.terms(student, pair.topic).funds]

    def list_of(self, student: int) -> tuple[int, ...]:
        """The topics that a flexible offer to this student would hold, in their order."""
        return tuple(pair.topic for pair in self.choices(student))

    def worst_rank(self, student: int) -> int:
        """The worst rank in the promise that a student holds."""
        topics = self.open.get(student) or self.accepted[student]
        return max(pair.rank for pair in self.pairs_on(student, topics))

    def _amend(self) -> Competition:
        launched, relisted = self.launched, self.relisted
        late = [student for student in relisted if student not in launched.table.position]
        return replace(
            launched,
            grants=self.grants,
            rules=self.rules,
            students=(*launched.students, *late),
            topics=tuple(
                topic._replace(places=0) if topic.id in self.withdrawn_topics else topic
                for topic in launched.topics
            ),
            pairs=tuple(
                relisted[pair.student][pair.topic] if pair.student in relisted else pair
                for pair in launched.pairs + self.late_pairs
            ),
        )
