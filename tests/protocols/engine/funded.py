"""Small campaigns with funds and limits, and a run on them that is driven at random."""

from dataclasses import dataclass, field, replace

from protocols import engine as e
from protocols.engine import Fund, Limit, Protocol, Rules

from . import brute_force
from .campaigns import competition, random_competition
from .world import World

GROUPS = range(4)
WEST = 7

# An open fund of 2 and one grant for West. Ada, Bo, Cy and Di, who is in West.
RESERVE = competition(
    3,
    *[(s, s, 1, value) for s, value in enumerate((90, 85, 80, 65), 1)],
    rules=Rules((Fund(1, 2), Fund(2, 1, students=(WEST,))), student_groups={4: (WEST,)}),
)
# At most one international: 2 and 3 together beat 1, who beats either alone.
QUOTA = competition(
    2,
    *[(1, 1, 1, 10), (2, 2, 1, 9), (3, 1, 1, 8)],
    rules=Rules((Fund(1, 2),), (Limit(5, 1, students=(WEST,)),), {}, {1: (WEST,), 2: (WEST,)}),
)


def some(random, among, chances=(0, 1, 1, 2)):
    return tuple(random.sample(among, min(len(among), random.choice(chances))))


def random_fund(random, id, students):
    return Fund(
        id, random.choice((1, 1, 2, 3)), some(random, GROUPS), some(random, GROUPS, students)
    )


def random_funded(random, *, crossing):
    while True:
        plain = random_competition(random)
        students = (0, 0, 1) if crossing else (0,)
        funds = [random_fund(random, id, students) for id in range(random.randint(1, 3))]
        limits = [
            Limit(
                id,
                random.choice((0, *[1] * 6, 2, 2, 3)),
                some(random, GROUPS, (0, 1, 1, 1, 2)),
                some(random, GROUPS, students),
                some(random, range(len(funds)), (0, 0, 1, 1, 2)),
            )
            for id in range(random.randint(0, 3))
        ]
        rules = Rules(
            tuple(funds),
            tuple(limits),
            {topic.id: some(random, GROUPS, (1, 2, 2)) for topic in plain.topics},
            {student: some(random, GROUPS, (1, 2, 2)) for student in plain.students},
        )
        found = replace(plain, grants=rules.grants, rules=rules)
        worthwhile = found.ruled and found.grants <= 5 and len(found.table.pairs) > 2
        if worthwhile and bool(e.crossings(found)) == crossing:
            return found


@dataclass(frozen=True)
class Paid(e.Competition):
    """For the oracle: a competition in which a close has fixed some students' funds."""

    paid: dict = field(default_factory=dict)


class FundedWorld(World):
    def __init__(self, random, protocol, *, crossing=False, competition=None):
        super().__init__(random, protocol, competition or random_funded(random, crossing=crossing))
        self.competition = Paid(
            **{f: getattr(self.launched, f) for f in self.launched.__match_args__}
        )

    def listed(self, cuts=None):
        """One open fund without a grant leaves the lists as they are, and so does the oracle."""
        fixed, self.competition = self.competition, replace(self.competition, paid={})
        pairs, self.competition = super().listed(cuts), fixed
        return pairs

    def add_grant(self):
        fund = self.random.choice(self.competition.rules.funds)
        self.attempt(e.FundResized(fund.id, fund.grants + 1))

    def close(self):
        self.happen(e.closing(self.state))

    def change(self):
        self.attempt(self.random.choice(list(self._changes())))

    def attempt(self, event):
        """A change must be refused just when it breaks a promise, or makes the rules cross."""
        changed = self._changed(event)
        left = [p for p in self.promised() if event != e.TopicWithdrawn(p.topic)]
        kept = {pair.student for pair in left} == self.promises.keys()
        if not (kept and brute_force.matchings(changed, required=left)):
            assert set(self._refusal(event, e.BrokenPromise).students) <= self.promises.keys()
        elif getattr(event, "protocol", self.state.protocol) in e.suitable_protocols(changed):
            self.happen(event)
        else:
            assert self._refusal(event, e.Unsuitable).crossings

    def _refusal(self, event, kind):
        try:
            self.state.after(event)
        except kind as refusal:
            return refusal
        raise AssertionError(f"{event} was not refused")

    def _changes(self):
        random, rules = self.random, self.competition.rules
        for event in super()._changes():
            if isinstance(event, e.StudentAdded):
                yield replace(event, groups=some(random, GROUPS))
            elif not isinstance(event, e.GrantsSet):
                yield event
        students = (0, 0, 1) if self.state.protocol is Protocol.ROLLING else (0,) * 9 + (1,)
        if rules.grants < 6:
            yield e.FundAdded(random_fund(random, len(rules.funds), students))
        yield e.FundResized(random.choice(rules.funds).id, random.randint(0, 2))
        if rules.limits:
            yield e.LimitResized(random.choice(rules.limits).id, random.randint(0, 3))
        source, target = random.choices(rules.funds, k=2)
        if source != target and source.grants:
            yield e.GrantsMoved(source.id, target.id, random.randint(1, source.grants))
        yield e.Regrouped({random.choice(self.competition.topics).id: some(random, GROUPS)}, {})
        yield e.Regrouped({}, {random.choice(self.competition.students): some(random, GROUPS)})

    def _changed(self, event):
        old = self.competition
        rules, funds, limits = old.rules, list(old.rules.funds), list(old.rules.limits)
        topics, students = {}, {}
        match event:  # a rule's id is its index
            case e.FundAdded(fund):
                funds.append(fund)
            case e.FundResized(id, grants):
                funds[id] = replace(funds[id], grants=grants)
            case e.LimitResized(id, grants):
                limits[id] = replace(limits[id], grants=grants)
            case e.GrantsMoved(source, target, grants):
                for id, more in [(source, -grants), (target, grants)]:
                    funds[id] = replace(funds[id], grants=funds[id].grants + more)
            case e.Regrouped(topics, students):
                pass
            case e.StudentAdded(student, _, groups):
                students = {student: groups}
                old = replace(old, students=(*old.students, student))
            case e.TopicWithdrawn(topic):
                left = [t._replace(places=0) if t.id == topic else t for t in old.topics]
                old = replace(old, topics=tuple(left))
        rules = Rules(
            tuple(funds),
            tuple(limits),
            rules.topic_groups | topics,
            rules.student_groups | students,
        )
        return replace(old, grants=rules.grants, rules=rules)

    def _note(self, event):
        rules = self._changed(event).rules
        super()._note(event)
        paid = event.funds if isinstance(event, e.Closed) else self.competition.paid
        paid = {student: fund for student, fund in paid.items() if student in self.promises}
        self.competition = replace(self.competition, grants=rules.grants, rules=rules, paid=paid)
