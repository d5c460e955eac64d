"""Changes to the funds, limits and groups that were frozen at launch."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Topic
from protocols import engine, history
from protocols.changes.change import Change, changing
from protocols.funding import groups_by_member, scope_of
from students.access import read_again
from students.funding import storing
from students.funding.models import Fund, Group, Limit, Rule
from students.funding.selectors import discretion_of
from students.funding.words import in_words
from students.models import Student

TOPICS, STUDENTS = Group.Kind.TOPICS, Group.Kind.STUDENTS


def add_fund(
    actor: User,
    campaign: Campaign,
    *,
    name: str,
    grants: int,
    reason: str,
    topic_groups: Collection[Group] = (),
    student_groups: Collection[Group] = (),
    topics: Collection[Topic] = (),
    pool_name: str = "",
) -> Fund:
    """It may also pay for `topics`, which become a group of its name.

    Grants that were one pool until now become a fund too, called `pool_name`.
    """
    with changing(actor, campaign, reason) as change:
        if grants < 1:
            raise ValidationError({"grants": _("A fund needs at least one grant.")})
        if not campaign.funds.exists():
            _name_pool(change, pool_name or _("General fund"))
        fund = Fund(campaign=campaign, name=name, grants=grants)
        storing.store_rule(fund, [*topic_groups, *student_groups])
        if topics:
            group = Group(campaign=campaign, kind=TOPICS, name=fund.name)
            storing.store_group(group)
            storing.store_members(group, [topic.pk for topic in topics])
            fund.groups.add(group)
        scope = scope_of(fund)
        _bring_in(change, *scope)
        _apply(change, engine.FundAdded(engine.Fund(fund.pk, grants, *scope)))
        _tell(change, Action.FUND_ADDED, in_words(fund), fund)
    return fund


def resize_fund(actor: User, campaign: Campaign, *, fund: Fund, grants: int, reason: str) -> None:
    with changing(actor, campaign, reason) as change:
        words = _resize(fund, grants)
        _apply(change, engine.FundResized(fund.pk, grants))
        _tell(change, Action.FUND_RESIZED, words, fund)


def resize_limit(
    actor: User, campaign: Campaign, *, limit: Limit, grants: int, reason: str
) -> None:
    with changing(actor, campaign, reason) as change:
        words = _resize(limit, grants)
        change.apply(engine.LimitResized(limit.pk, grants))
        _tell(change, Action.LIMIT_RESIZED, words, limit)


def move_grants(
    actor: User, campaign: Campaign, *, source: Fund, target: Fund, grants: int, reason: str
) -> None:
    with changing(actor, campaign, reason) as change:
        read_again(source)
        read_again(target)
        if source == target:
            raise ValidationError({"target": _("Choose another fund than the one they leave.")})
        if not 0 < grants <= source.grants:
            problem = _("Give a number from 1 up to what “%(name)s” has, which is %(count)s.")
            raise ValidationError({"grants": problem % {"name": source, "count": source.grants}})
        _resize(source, source.grants - grants)
        _resize(target, target.grants + grants)
        change.apply(engine.GrantsMoved(source.pk, target.pk, grants))
        words = ngettext(
            "%(count)s grant moves from %(source)s to %(target)s.",
            "%(count)s grants move from %(source)s to %(target)s.",
            grants,
        ) % {"count": grants, "source": source, "target": target}
        _tell(change, Action.GRANTS_MOVED, words, source, target)


def correct_topic_groups(
    actor: User,
    topic: Topic,
    *,
    reason: str,
    add: Collection[Group] = (),
    remove: Collection[Group] = (),
) -> None:
    with changing(actor, topic.campaign, reason) as change:
        if not topic.campaign.topics.approved().filter(pk=topic.pk).exists():
            raise ValidationError({"topic": _("This topic is not in the run.")})
        groups = _regroup(topic, TOPICS, add, remove)
        if (own := in_run(change, topic)) is not None:
            change.apply(engine.Regrouped(topic_groups={topic.pk: own}))
        words = _("Its groups are now: %(groups)s.") % {"groups": ", ".join(groups) or "—"}
        _tell(change, Action.TOPIC_REGROUPED, words, topic_id=topic.pk)


def correct_student_groups(
    actor: User,
    student: Student,
    *,
    reason: str,
    add: Collection[Group] = (),
    remove: Collection[Group] = (),
) -> None:
    """Only chairs read of it, and the log never says which groups: an entry cannot be erased."""
    with changing(actor, student.campaign, reason) as change:
        if student.campaign.entries.filter(action=Action.PERSON_ERASED, student_id=student.pk):
            raise ValidationError(_("This person has been erased."), code="erased")
        _regroup(student, STUDENTS, add, remove)
        if (own := in_run(change, student)) is not None:
            change.apply(engine.Regrouped(student_groups={student.pk: own}))
        change.announce(Action.STUDENT_REGROUPED, student_id=student.pk)


def in_run(change: Change, member: Topic | Student) -> tuple[int, ...] | None:
    """Of their groups, those that a rule names. None if the run already has it so."""
    rules = history.state_of(change.run).rules
    if rules is None:
        return None
    of_topic, every = isinstance(member, Topic), (*rules.funds, *rules.limits)
    named = {group for rule in every for group in (rule.topics if of_topic else rule.students)}
    own = named.intersection(member.groups.values_list("pk", flat=True))
    known = (rules.topic_groups if of_topic else rules.student_groups).get(member.pk, ())
    return None if own == set(known) else tuple(sorted(own))


def _regroup(
    member: Topic | Student, kind: str, add: Collection[Group], remove: Collection[Group]
) -> list[str]:
    if any((group.campaign_id, group.kind) != (member.campaign_id, kind) for group in add):
        raise ValidationError({"add": _("This campaign has no such group.")})
    present = set(member.groups.all())
    groups = (present | set(add)) - set(remove)
    if groups == present or set(add) & set(remove):
        raise ValidationError(_("Choose a group to join or to leave: this would change nothing."))
    member.groups.set(groups)
    return sorted(group.name for group in groups)


def _name_pool(change: Change, name: str) -> None:
    campaign = change.run.campaign
    pool = Fund(campaign=campaign, name=name, grants=campaign.grants)
    try:
        storing.store_rule(pool)
    except ValidationError as error:
        raise ValidationError({"pool_name": error.messages}) from None
    change.apply(engine.PoolNamed(pool.pk))
    change.run.offers.exclude(awarded=None).update(fund=pool)


def _bring_in(
    change: Change, topic_groups: Collection[int], student_groups: Collection[int]
) -> None:
    """The run knows only the groups that a rule names. Tell it of those that one now will."""
    campaign, state = change.run.campaign, history.state_of(change.run)
    rules = state.rules or engine.Rules.pool(state.grants)
    topics = {topic.id for topic in state.launched.topics}
    sides = [
        (groups_by_member(campaign, TOPICS, topic_groups), rules.topic_groups, topics),
        (
            groups_by_member(campaign, STUDENTS, student_groups),
            rules.student_groups,
            {*state.competition.students},
        ),
    ]
    event = engine.Regrouped(
        *(
            {
                member: tuple(sorted({*known.get(member, ()), *groups}))
                for member, groups in found.items()
                if member in present and not {*groups} <= {*known.get(member, ())}
            }
            for found, known, present in sides
        )
    )
    if event.topic_groups or event.student_groups:
        change.apply(event)


def _resize(rule: Rule, grants: int) -> str:
    read_again(rule)
    if grants == rule.grants:
        raise ValidationError({"grants": _("This is already the number of grants.")})
    words = _("%(name)s: %(new)s instead of %(old)s.")
    words %= {"name": rule, "new": grants, "old": rule.grants}
    rule.grants = grants
    storing.store_rule(rule)
    return words


def _apply(change: Change, event: engine.Event) -> None:
    storing.store_total(change.run.campaign)
    change.apply(event)


def _tell(change: Change, action: Action, words: str, *rules: Rule, **about: Any) -> None:
    """A rule that would tell of a hidden group is for chairs alone, with the reason given."""
    jury = discretion_of(None, change.run.campaign)
    action = action if all(map(jury.knows, rules)) else Action.HIDDEN_RULE_CHANGED
    replace(change, reason=f"{words}\n{change.reason}").announce(action, **about)
