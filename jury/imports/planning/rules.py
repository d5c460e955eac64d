"""A table of rules, which replaces all of the campaign's funds and limits."""

from dataclasses import replace

from django.utils.translation import gettext_noop

from grants.campaigns.models.campaign import MAX_GRANTS
from grants.sheets import Role, Rule, match_key, rules
from grants.sheets.notes import note
from jury.imports.planning.plan import Difference, Plan, State
from students.funding.models import Group
from students.funding.services import Stated, stated_rules

CHAIR_ONLY = gettext_noop("Only the chair can import funds and limits.")
GROUPS_FIRST = gettext_noop(
    "A rule can name only groups that exist. Make them first, on the site or by importing a file "
    "with the column “topic_groups” or “student_groups”."
)
TOO_MANY = gettext_noop("With this fund there are more than %(limit)s grants in all.")
REMOVED = gettext_noop("“%(name)s” is not in the file, and will be removed.")
REPLACES_POOL = gettext_noop(
    "The funds replace the single pool. The number of grants was %(old)s, and will be %(new)s."
)
NEW_TOTAL = gettext_noop("The number of grants was %(old)s, and will be %(new)s.")
PARTS = (
    (Role.GRANTS, "grants"),
    (Role.TOPIC_GROUPS, "topics"),
    (Role.STUDENT_GROUPS, "students"),
    (Role.FUNDS, "funds"),
    (Role.RULE_NAME, "name"),
)


def plan_rules(plan: Plan) -> None:
    if not plan.reading.rules:
        return
    if not plan.by_chair:
        plan.problem(note(CHAIR_ONLY), plan.reading.rules[0], Role.RULE)
        return
    old = stated_rules(plan.campaign)
    had_funds = any(rule.rule == "fund" for rule in old)
    said = _with_groups(plan)
    for lack in rules.lack_of_funds(plan.reading) if had_funds else []:
        plan.notes.problem(lack)
    total = _total(plan, said)
    if plan.problems:
        return
    new = [Stated(r.kind, r.name, r.grants, r.topics, r.students, r.funds) for r in said]
    _compare(plan, old, new)
    if total and (total != plan.campaign.grants or not had_funds):
        change = NEW_TOTAL if had_funds else REPLACES_POOL
        plan.notes.remark(note(change, old=plan.campaign.grants, new=total))
    if plan.counts["rules"].keys() - {"unchanged"}:
        plan.rules = new


def _with_groups(plan: Plan) -> list[Rule]:
    """A group may be the campaign's, or come with this file."""
    known: dict[str, list[str]] = {kind: [] for kind in Group.Kind}
    for change in plan.regroupings:
        known[change.kind] += change.joins
    for kind, name in plan.campaign.groups.values_list("kind", "name"):
        known[kind].append(name)
    topics, students = (set(known[kind]) for kind in (Group.Kind.TOPICS, Group.Kind.STUDENTS))
    said, unknown = rules.with_groups(plan.reading, topics, students)
    if unknown:
        plan.notes.remark(note(GROUPS_FIRST))
    for problem in unknown:
        plan.notes.problem(problem)
    return said


def _total(plan: Plan, said: list[Rule]) -> int:
    total = 0
    for fund in (rule for rule in said if rule.kind == "fund"):
        total += fund.grants
        if total > MAX_GRANTS:
            plan.problem(note(TOO_MANY, limit=MAX_GRANTS), fund, Role.GRANTS)
            break
    return total


def _compare(plan: Plan, old: list[Stated], new: list[Stated]) -> None:
    held = {(rule.rule, match_key(rule.name)): rule for rule in old}
    for rule in new:
        before = held.pop((rule.rule, match_key(rule.name)), None)
        blank = replace(rule, grants=-1, topics=(), students=(), funds=())
        differences = _differences(before or blank, rule)
        state: State = "new" if before is None else "changed" if differences else "unchanged"
        plan.tally("rules", state, rule.name, *differences)
    for rule in held.values():
        plan.notes.remark(note(REMOVED, name=rule.name))
        plan.tally("rules", "changed", rule.name, Difference(Role.RULE, rule.name, None))


def _differences(old: Stated, new: Stated) -> list[Difference]:
    def shown(rule: Stated, part: str) -> str:
        said = getattr(rule, part)
        return str(said) if isinstance(said, int | str) else "; ".join(sorted(said))

    sides = (Difference(role, shown(old, part), shown(new, part)) for role, part in PARTS)
    return [side for side in sides if side.before != side.after]
