"""Funds, limits and the groups that they name. An empty tuple of groups or funds means all."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple, Self

from ..base import reading
from ..base.errors import Refused, gettext_noop
from .model import Json, check_count

MAX_RULES = 2_000
"""Funds and limits together."""
MAX_FUNDS = 100
POOL = 0
"""The fund of a competition without rules."""

Ids = tuple[int, ...]
Groups = Mapping[int, Ids]
"""The groups that each student, or each topic, is in."""
read_ids = reading.each(reading.integer)


@dataclass(frozen=True)
class _Rule:
    id: int
    grants: int
    topics: Ids = ()
    students: Ids = ()

    def covers(self, topic_groups: Ids, student_groups: Ids) -> bool:
        return _any_of(self.topics, topic_groups) and _any_of(self.students, student_groups)

    def to_json(self) -> Json:
        return {name: v if isinstance(v, int) else list(v) for name, v in vars(self).items()}

    @classmethod
    def from_json(cls, data: object) -> Self:
        id, grants = (reading.get(data, name, reading.integer) for name in ("id", "grants"))
        return cls(id, grants, *(reading.get(data, f.name, read_ids) for f in fields(cls)[2:]))


@dataclass(frozen=True)
class Fund(_Rule):
    """Grants for the topics of some groups and the students of some groups."""

    @property
    def earmarked(self) -> bool:
        return bool(self.topics or self.students)


@dataclass(frozen=True)
class Limit(_Rule):
    """The most awards among the topics of some groups, the students of some, and some funds."""

    funds: Ids = ()

    def counts(self, fund: int) -> bool:
        return not self.funds or fund in self.funds


class Terms(NamedTuple):
    """The funds that could pay for a pair were it alone, and the limits that may count it."""

    funds: tuple[Fund, ...]
    limits: tuple[Limit, ...]


@dataclass(frozen=True)
class Rules:
    funds: tuple[Fund, ...]
    limits: tuple[Limit, ...] = ()
    topic_groups: Groups = field(default_factory=dict)
    student_groups: Groups = field(default_factory=dict)

    @classmethod
    def pool(cls, grants: int) -> Self:
        return cls((Fund(POOL, grants),))

    @property
    def grants(self) -> int:
        return sum(fund.grants for fund in self.funds)

    @cached_property
    def plain(self) -> bool:
        """One open fund and no limit, which is a competition without rules."""
        return len(self.funds) == 1 and not self.funds[0].earmarked and not self.limits

    def terms(self, student: int | None, topic: int) -> Terms:
        """With no student, for one who is in no group."""
        own = () if student is None else self.student_groups.get(student, ())
        groups = (self.topic_groups.get(topic, ()), own)
        if (terms := self._terms.get(groups)) is None:
            terms = self._terms[groups] = self._work_out(*groups)
        return terms

    def fund(self, id: int) -> Fund:
        for fund in self.funds:
            if fund.id == id:
                return fund
        raise Refused(gettext_noop("There is no fund %(fund)s."), fund=id)

    def limit(self, id: int) -> Limit:
        for limit in self.limits:
            if limit.id == id:
                return limit
        raise Refused(gettext_noop("There is no limit %(limit)s."), limit=id)

    def resized(self, rule: Fund | Limit, grants: int) -> Self:
        check_count(grants)
        return replace(
            self,
            funds=tuple(replace(f, grants=grants) if f == rule else f for f in self.funds),
            limits=tuple(replace(m, grants=grants) if m == rule else m for m in self.limits),
        )

    def without(self, rule: Fund | Limit) -> Self:
        """With a limit dropped, or with a fund's grants open to all."""
        return replace(
            self,
            funds=tuple(Fund(f.id, f.grants) if f == rule else f for f in self.funds),
            limits=tuple(limit for limit in self.limits if limit != rule),
        )

    def check(self) -> None:
        if not 0 < len(self.funds) <= MAX_FUNDS or len(self.funds) + len(self.limits) > MAX_RULES:
            raise Refused(
                gettext_noop(
                    "There must be from 1 to %(funds)s funds, and at most %(rules)s funds and "
                    "limits in all."
                ),
                funds=MAX_FUNDS,
                rules=MAX_RULES,
            )
        for rules in (self.funds, self.limits):
            if len({rule.id for rule in rules}) < len(rules):
                raise Refused(gettext_noop("A fund or a limit is listed twice."))
            for rule in rules:
                check_count(rule.grants)
        for fund in {fund for limit in self.limits for fund in limit.funds}:
            self.fund(fund)
        check_count(self.grants)

    def to_json(self) -> Json:
        return {
            "funds": [fund.to_json() for fund in self.funds],
            "limits": [limit.to_json() for limit in self.limits],
            "topic_groups": groups_to_json(self.topic_groups),
            "student_groups": groups_to_json(self.student_groups),
        }

    @classmethod
    def from_json(cls, data: object) -> Self:
        return cls(
            reading.get(data, "funds", reading.each(Fund.from_json)),
            reading.get(data, "limits", reading.each(Limit.from_json)),
            reading.get(data, "topic_groups", read_groups),
            reading.get(data, "student_groups", read_groups),
        )

    @cached_property
    def _terms(self) -> dict[tuple[Ids, Ids], Terms]:
        return {}

    @cached_property
    def _limits_by_group(self) -> dict[int | None, list[Limit]]:
        """Under None, those on every topic."""
        index: dict[int | None, list[Limit]] = defaultdict(list)
        for limit in self.limits:
            for group in limit.topics or (None,):
                index[group].append(limit)
        return dict(index)

    def _work_out(self, topic_groups: Ids, student_groups: Ids) -> Terms:
        index = self._limits_by_group
        near = {limit.id: limit for g in (None, *topic_groups) for limit in index.get(g, ())}
        limits = tuple(m for m in near.values() if _any_of(m.students, student_groups))
        bans = [limit for limit in limits if not limit.grants]
        funds = tuple(
            fund
            for fund in self.funds
            if fund.grants
            and fund.covers(topic_groups, student_groups)
            and not any(ban.counts(fund.id) for ban in bans)
        )
        return Terms(funds, limits)


def groups_to_json(groups: Groups) -> list[Json]:
    return [{"id": member, "groups": list(own)} for member, own in groups.items()]


read_groups = reading.mapping("id", "groups", read_ids)


def _any_of(named: Ids, groups: Iterable[int]) -> bool:
    return not named or any(group in named for group in groups)
