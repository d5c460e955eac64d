"""A run driven at random, with its own account of lists and promises to hold the engine to."""

from dataclasses import replace

from protocols import engine as e
from protocols.engine import Protocol

from . import brute_force
from .campaigns import PALETTES, random_competition, random_cuts, random_pairs

ANY = 99
FOR_THE_TOTAL = [protocol for protocol in Protocol if protocol is not Protocol.MERIT]


class World:
    def __init__(self, random, protocol, competition=None):
        self.random = random
        self.launched = self.competition = competition or random_competition(random)
        self.protocol = protocol
        self.state = e.State.start(self.launched, protocol)
        self.events = []
        self.truth = random_cuts(random, self.launched)
        self.cuts, self.promises, self.open = {}, {}, set()
        self.gone = {}
        self.binding = set()
        """Whose promise dates from before the last change."""

    def listed(self, cuts=None):
        """The pairs that could be funded, within the cuts that are known or given."""
        cuts, competition = self.cuts if cuts is None else cuts, self.competition
        return [
            pair
            for pair in competition.pairs
            if pair.rank <= cuts.get(pair.student, ANY)
            and pair.value >= competition.least_value
            and brute_force.fits(competition, [pair])
        ]

    def promised(self, students=None):
        students = self.promises if students is None else students
        pairs = self.competition.pairs
        return [p for p in pairs if p.student in students and p.topic in self.promises[p.student]]

    def accepted(self):
        return self.promised(self.promises.keys() - self.open)

    def pairs_of(self, matching):
        return [p for p in self.competition.pairs if matching.get(p.student) == p.topic]

    def value(self):
        return brute_force.value(self.pairs_of(e.best_matching(self.state)))

    def best(self, keeping=()):
        """The best value in hindsight."""
        wanted = {*self.listed(self.truth), *self.promised()}
        return brute_force.best_value(self.competition, wanted, self.promised(keeping))

    def happen(self, event):
        self.state = self.state.after(event)
        self.events.append(event)
        self._note(event)
        assert self.state.accepted | self.state.open == self.promises
        assert brute_force.matchings(self.competition, required=self.promised())

    def offer(self, *, race=False):
        """With `race`, other students may answer between the decision and its offers."""
        seen, offers = self.state.steps, e.decide(self.state)
        while offers and race and self.random.random() < 0.4:
            self.random.choice([self.answer, self.answer, self.leave])()
        if offers and e.still_valid(offers, self.events[seen:]):
            self.happen(e.Offered(seen, offers))
        return offers

    def answer(self):
        if not self.open:
            return
        student = self.random.choice(sorted(self.open))
        worst, cut = max(p.rank for p in self.promised([student])), self.truth[student]
        if worst <= cut:
            self.happen(e.Accepted(student))
        elif self.random.random() < 0.5:
            self.happen(e.Declined(student, worst - 1))
        else:
            self.happen(e.Declined(student, cut) if cut else e.Withdrew(student))

    def leave(self):
        student = self.random.choice(self.competition.students)
        ways = [e.Withdrew, e.Expired] if student in self.open else [e.Withdrew]
        if student not in self.gone:
            self.happen(self.random.choice(ways)(student))

    def add_grant(self):
        self.happen(e.GrantsSet(self.competition.grants + 1))

    def play(self, *surprises, race=False):
        """Offers and answers in any order, each surprise at a random time, until all is settled."""
        surprises = list(surprises)
        while self.offer(race=race) or self.open or surprises:
            for _ in range(self.random.choice((1, 1, 1, 2, 3))):
                if surprises and self.random.random() < 0.3:
                    surprises.pop()()
                else:
                    self.answer()
        return self

    def wander(self):
        """Any events at all, up to any point of the run."""
        steps = [self.answer] * 4 + [lambda: self.offer(race=True)] * 4 + [self.change] * 3
        for step in self.random.choices([*steps, self.leave], k=self.random.randint(0, 16)):
            if self.state.closed:
                self.random.choice([self.leave, lambda: self.happen(e.Reopened())])()
            elif not self.open and self.random.random() < 0.08:
                self.close()
            else:
                step()
        return self

    def close(self):
        self.happen(e.Closed(e.best_matching(self.state)))

    def change(self):
        """A change by the chair, which must be refused just when it breaks a promise."""
        event = self.random.choice(list(self._changes()))
        left = [p for p in self.promised() if event != e.TopicWithdrawn(p.topic)]
        grants = getattr(event, "grants", None)
        if {pair.student for pair in left} == self.promises.keys() and brute_force.matchings(
            self.competition, required=left, grants=grants
        ):
            self.happen(event)
            return
        try:
            self.state.after(event)
        except e.BrokenPromise as refusal:
            concerned = set(refusal.students)
        else:
            concerned = set()
        assert concerned
        assert concerned <= self.promises.keys()

    def _changes(self):
        random, competition = self.random, self.competition
        values = [pair.value for pair in competition.pairs] + list(PALETTES[1])
        late = 100 + len(self.events)
        yield e.GrantsSet(random.randint(0, 5))
        yield e.Readmitted(random.choice(list(self.cuts) or competition.students))
        yield e.StudentAdded(late, tuple(random_pairs(random, late, competition.topics, values)))
        if e.TopicWithdrawn(topic := random.choice(competition.topics).id) not in self.events:
            yield e.TopicWithdrawn(topic)
        if competition.pairs:
            yield e.ValueCorrected(*random.choice(competition.pairs)[:2], random.choice(values))
        if self.promises:
            yield e.Revoked(random.choice(list(self.promises)))
        if self.state.protocol.switches:
            yield e.Switched(random.choice(self.state.protocol.switches))

    def _note(self, event):
        match event:
            case e.Offered(_, offers):
                self.promises |= offers
                self.open |= offers.keys()
            case e.Accepted(student):
                self.open.remove(student)
            case e.Declined(student, cut):
                self._release(student, cut)
            case e.Withdrew(student) | e.Expired(student) | e.Revoked(student):
                self._release(student, 0)
                self.truth[student], self.gone[student] = 0, type(event)
            case e.Closed(matching):
                self.announced = matching
            case _:
                self._amend(event)
                self.binding = set(self.promises)

    def _release(self, student, cut):
        self.promises.pop(student, None)
        self.open.discard(student)
        self.binding.discard(student)
        self.cuts[student] = cut

    def _amend(self, event):
        old, changed = self.competition, {}
        match event:
            case e.Reopened():
                self.promises = {s: (self.announced[s],) for s in self.promises}
            case e.Readmitted(student) if student in self.cuts:
                del self.cuts[student]
                self.gone.pop(student, None)
                self.truth[student] = self.random.randint(self.truth[student], 4)
                if student in self.open and self.state.protocol not in (
                    Protocol.MAX,
                    Protocol.MERIT,
                ):
                    held = {*self.listed(), *self.promised()}
                    own = [p for p in old.pairs if p.student == student and p in held]
                    self.promises[student] = tuple(
                        p.topic for p in sorted(own, key=lambda p: p.rank)
                    )
            case e.GrantsSet(grants):
                changed = {"grants": grants}
            case e.StudentAdded(student, pairs):
                changed = {"students": (*old.students, student), "pairs": old.pairs + pairs}
                self.truth[student] = self.random.randint(0, 4)
            case e.ValueCorrected(student, topic, value):
                pairs = [
                    p._replace(value=value) if p[:2] == (student, topic) else p for p in old.pairs
                ]
                changed = {"pairs": tuple(pairs)}
            case e.TopicWithdrawn(topic):
                topics = [t._replace(places=0) if t.id == topic else t for t in old.topics]
                changed = {"topics": tuple(topics)}
                for student, offer in self.promises.items():
                    self.promises[student] = tuple(t for t in offer if t != topic)
        self.competition = replace(old, **changed)
