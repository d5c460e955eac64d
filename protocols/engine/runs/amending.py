"""What each change of the funds, limits and groups needs, and what it does to the guarantee."""

from dataclasses import replace
from typing import assert_never

from ..base.errors import BrokenPromise, Refused, gettext_noop
from ..inputs.model import Protocol, check_count
from ..inputs.rules import POOL, Fund, Groups, Rules
from . import events
from .standing import Standing


def amend(state: Standing, event: events.Amendment) -> None:
    """The caller checks afterwards that the promises still fit."""
    rules = state.rules or Rules.pool(state.grants)
    match event:
        case events.PoolNamed(id):
            pool = rules.fund(POOL)
            state.rules = replace(
                rules, funds=tuple(replace(f, id=id) if f == pool else f for f in rules.funds)
            )
            state.rules.check()
            state.paid = {s: id if fund == POOL else fund for s, fund in state.paid.items()}
        case events.FundAdded(fund):
            _adopt(state, replace(rules, funds=(*rules.funds, fund)), only_more=True)
        case events.FundResized(id, grants):
            resize_fund(state, rules, rules.fund(id), grants)
        case events.LimitResized(id, grants):
            # Even a higher limit may let in a student who should have had a promised grant.
            limit = rules.limit(id)
            _adopt(state, rules.resized(limit, grants), only_more=grants == limit.grants)
        case events.GrantsMoved(source, target, grants):
            _adopt(state, _moved(rules, rules.fund(source), rules.fund(target), grants))
        case events.Regrouped(topics, students):
            regroup(state, topics, students)
        case _:
            assert_never(event)


def resize_fund(state: Standing, rules: Rules, fund: Fund, grants: int) -> None:
    _adopt(state, rules.resized(fund, grants), only_more=grants >= fund.grants)


def regroup(state: Standing, topics: Groups, students: Groups) -> None:
    for student in students:
        state.pairs_of(student)
    for topic in topics.keys() - state.launched.table.network.node.keys():
        raise Refused(gettext_noop("Topic %(topic)s is not in the run."), topic=topic)
    old = state.rules or Rules.pool(state.grants)
    every = (*old.funds, *old.limits)
    matters = _differ(old.topic_groups, topics, {g for rule in every for g in rule.topics})
    matters |= _differ(old.student_groups, students, {g for rule in every for g in rule.students})
    state.disturbed |= matters
    state.rules = replace(
        old,
        topic_groups={**old.topic_groups, **topics},
        student_groups={**old.student_groups, **students},
    )


def _differ(old: Groups, new: Groups, named: set[int]) -> bool:
    return any(named & {*old.get(member, ())} != named & {*own} for member, own in new.items())


def _moved(rules: Rules, source: Fund, target: Fund, grants: int) -> Rules:
    check_count(grants)
    if source == target or not 0 < grants <= source.grants:
        raise Refused(gettext_noop("Grants move to another fund, from one that has that many."))
    return rules.resized(source, source.grants - grants).resized(target, target.grants + grants)


def _adopt(state: Standing, rules: Rules, *, only_more: bool = False) -> None:
    """With `only_more`, the new rules differ by nothing but added grants."""
    rules.check()
    promises = state.promises
    if rules.plain and (latest := list(promises)[rules.grants :]):
        raise BrokenPromise(latest)
    lists = [state.list_of(student) for student in promises]
    more = rules.grants > state.grants
    state.rules, state.grants = rules, rules.grants
    # More grants push nobody out, unless they pay for a topic that a promise had to leave out,
    # or could have paid for an award whose fund is fixed.
    state.disturbed |= not only_more or lists != [state.list_of(student) for student in promises]
    state.disturbed |= more and state.ruled and bool(state.paid)
    state.disturbed |= more and state.protocol is Protocol.MAX_SUM
