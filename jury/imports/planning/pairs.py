"""The file's rankings and values, against the campaign's, a student at a time."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_noop

from grants.campaigns.models import Campaign, Topic
from grants.sheets import Note, Pair, Role
from grants.sheets.notes import note
from jury.imports.planning.plan import Difference, PairChange, Plan, Reranking, State
from jury.imports.planning.students import label
from jury.scoring.values import pair_values
from students.models import Candidacy, Student

PARTIAL = gettext_noop("%(name)s also ranked “%(title)s”, which the file does not rank.")
UNRANKED = gettext_noop("%(name)s has not ranked “%(title)s”.")
LEFT_OUT = gettext_noop("%(name)s has not ranked “%(title)s”, so this pair is left out.")
NOT_APPROVED = gettext_noop("The topic “%(title)s” is not approved, so nobody can apply to it.")
OWN_RANKING = gettext_noop("This replaces the ranking that %(name)s sent. They will get a mail.")
WITHDREW = gettext_noop("%(name)s withdrew their application. Take them out of the file.")
HIDDEN = gettext_noop("You are recused from this student or topic. Leave this value blank.")
CHAIR_OVERRIDES = gettext_noop(
    "Jurors score on criteria here, so a value is an override, which only the chair can make."
)

Ranks = dict[str, int]  # by the campaign's title


class Stored(NamedTuple):
    pk: int
    topic_id: int
    rank: int
    value: Decimal | None


class Cell(NamedTuple):
    sheet: str
    row: int


def plan_pairs(plan: Plan) -> None:
    lists: defaultdict[str, list[Pair]] = defaultdict(list)
    for pair in plan.reading.pairs:
        lists[pair.student].append(pair)
    if not lists:
        return
    stored, values = _stored(plan.campaign), pair_values(plan.campaign)
    for key, pairs in lists.items():
        student = plan.student_of.get(key) or Student()  # a stranger whose pairs are left out
        Applicant(plan, student, pairs, stored.get(student.pk, {})).compare(values)


def _stored(campaign: Campaign) -> dict[int, dict[str, Stored]]:
    titles = dict(campaign.topics.values_list("pk", "title"))
    stored: defaultdict[int, dict[str, Stored]] = defaultdict(dict)
    rows = Candidacy.objects.filter(student__campaign=campaign).order_by("pk")
    columns = rows.values_list("student", "pk", "topic", "rank", "value")
    for student, pk, topic, rank, value in columns.iterator():
        if topic in titles:  # else added just now, since a preview holds no lock
            stored[student][titles[topic]] = Stored(pk, topic, rank, value)
    return stored


class Applicant:
    def __init__(
        self, plan: Plan, student: Student, pairs: list[Pair], stored: dict[str, Stored]
    ) -> None:
        self.plan, self.student, self.stored = plan, student, stored
        self.name = label(student, pairs[0].student)
        self.pairs = {plan.topic_of[pair.topic].title: pair for pair in pairs}
        self.first = pairs[0]
        self.sheet = plan.reading.tables[-1].sheet

    def compare(self, values: dict[tuple[int, int], Decimal | None]) -> None:
        old = {title: pair.rank for title, pair in self.stored.items()}
        ranks = self._with_unranked(self._ranks(old))
        self._tally_ranking(old, ranks)
        for title, pair in self.pairs.items():
            if title not in ranks:
                continue
            topic, stored = self.plan.topic_of[pair.topic], self.stored.get(title)
            if not stored and topic.status != Topic.Status.APPROVED:
                self._problem(note(NOT_APPROVED, title=title), pair)
            was = stored.value if stored else None
            revalued = self._revalues(pair, topic, values.get((self.student.pk, topic.pk)))
            if revalued or not stored or stored.rank != ranks[title]:
                value = pair.value if revalued else was
                self.plan.pairs.append(PairChange(self.student, topic, ranks[title], value, was))

    def _ranks(self, old: Ranks) -> Ranks:
        """A file's ranks are relative, so they count for a student's whole list or not at all."""
        new = {title: pair.rank for title, pair in self.pairs.items() if pair.rank}
        # A blank rank says nothing: the file agrees if it has every topic and keeps their order.
        named_all = old.keys() <= self.pairs.keys()
        if not new or (named_all and new == _without_gaps({t: old[t] for t in new if t in old})):
            return old
        missing = [title for title in old if title not in new]
        answer = self.plan.answers.get("partial_lists")
        if missing and not answer:
            partial = note(PARTIAL, name=self.name, title=missing[0])
            self._problem(partial.settled_by("partial_lists"), self.first, Role.RANK)
        return old if missing and answer == "keep" else new

    def _with_unranked(self, ranks: Ranks) -> Ranks:
        unranked = [title for title in self.pairs if title not in ranks]
        answer = self.plan.answers.get("unranked")
        if answer == "add":
            return ranks | dict.fromkeys(unranked, max(ranks.values(), default=0) + 1)
        for title in unranked:
            pair = self.pairs[title]
            said = note(LEFT_OUT if answer else UNRANKED, name=self.name, title=title)
            report = self.plan.remark if answer else self.plan.problem
            report(said.settled_by("unranked"), Cell(self.sheet, pair.row), pair.column)
        return ranks

    def _tally_ranking(self, old: Ranks, new: Ranks) -> None:
        if new == old:
            if any(pair.rank for pair in self.pairs.values()):
                self.plan.tally("rankings", "unchanged", "")
            return
        difference = Difference(Role.RANK.value, _in_words(old), _in_words(new))
        self.plan.tally("rankings", "changed" if old else "new", self.name, difference)
        if self.student.retracted_at and not old:
            self._problem(note(WITHDREW, name=self.name), self.first)
        if self.student.applied_at:
            self.plan.remark(note(OWN_RANKING, name=self.name), Cell(self.sheet, self.first.row))
        removed = [pair for title, pair in self.stored.items() if title not in new]
        hidden = self.plan.sight.hidden_topics.intersection(pair.topic_id for pair in removed)
        self.plan.guard(
            Cell(self.sheet, self.first.row), self.student.pk, min(hidden, default=None)
        )
        self.plan.removed += [pair.pk for pair in removed]
        if old or self.student.applied_at:
            before = {pair.topic_id: pair.rank for pair in self.stored.values()}
            self.plan.rerankings.append(Reranking(self.student, before, new))

    def _revalues(self, pair: Pair, topic: Topic, present: Decimal | None) -> bool:
        plan = self.plan
        if pair.value is None:
            return False
        # Before any comparison: "unchanged" would confirm a guess at the hidden value.
        if not plan.sight.sees(self.student.pk, topic.pk) or pair.topic in plan.own_titles:
            self._problem(note(HIDDEN), pair, Role.VALUE)
            return False
        if pair.value == present:
            plan.tally("values", "unchanged", "")
            return False
        if plan.campaign.scoring == Campaign.Scoring.CRITERIA and not plan.by_chair:
            self._problem(note(CHAIR_OVERRIDES), pair, Role.VALUE)
        state: State = "new" if present is None else "changed"
        difference = Difference(Role.VALUE.value, present, pair.value)
        plan.tally("values", state, f"{self.name} · {topic.title}", difference)
        return True

    def _problem(self, problem: Note, pair: Pair, *role: Role) -> None:
        self.plan.problem(problem, Cell(self.sheet, pair.row), *role, pair.column)


def _without_gaps(ranks: Ranks) -> Ranks:
    renumbered = {rank: n for n, rank in enumerate(sorted(set(ranks.values())), 1)}
    return {title: renumbered[rank] for title, rank in ranks.items()}


def _in_words(ranks: Ranks) -> str:
    return "\n".join(f"{ranks[t]}. {t}" for t in sorted(ranks, key=ranks.__getitem__))
