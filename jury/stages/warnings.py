"""What a stage's list would leave unused. For the chair, since it names every fund."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ortools.graph.python.max_flow import SimpleMaxFlow

from grants.campaigns.models import Campaign
from jury.stages.lists import StageList
from students.funding.models import Group
from students.funding.selectors import funds_of, members_of

Lists = Mapping[int, list[int]]  # each student's topics
SOURCE, SINK = 0, 1


class Shortfall(NamedTuple):
    fund: str  # empty for a campaign's single pool
    grants: int
    usable: int


@dataclass(frozen=True)
class Warnings:
    shortfalls: list[Shortfall]
    deserted: list[str]
    """The titles of the topics that had applicants in this stage, and keep none."""


def warnings_of(listed: StageList) -> Warnings:
    campaign, through = listed.stage.campaign, listed.topics_through()
    before = {pair.topic_id for tally in listed.tallies.values() for pair in tally.pairs}
    deserted = campaign.topics.filter(pk__in=before.difference(*through.values()))
    places = dict(campaign.topics.values_list("pk", "places"))
    found = (
        Shortfall(name, grants, _most_awards(lists, places, grants))
        for name, grants, lists in _payable(campaign, through)
    )
    return Warnings(
        [s for s in found if s.usable < s.grants], list(deserted.values_list("title", flat=True))
    )


def _payable(campaign: Campaign, through: Lists) -> Iterator[tuple[str, int, Lists]]:
    """All the grants together, then each fund with the pairs that it may pay for."""
    yield "", campaign.grants, through
    funds = [fund for fund in funds_of(campaign) if fund.groups.all()]
    if not funds:
        return
    members = defaultdict(
        set, members_of(campaign, Group.Kind.TOPICS) | members_of(campaign, Group.Kind.STUDENTS)
    )
    for fund in funds:
        students = set().union(*(members[group.pk] for group in fund.student_groups))
        topics = set().union(*(members[group.pk] for group in fund.topic_groups))
        any_student, any_topic = not fund.student_groups, not fund.topic_groups
        lists = {
            pk: [topic for topic in own if any_topic or topic in topics]
            for pk, own in through.items()
            if any_student or pk in students
        }
        yield fund.name, fund.grants, lists


def _most_awards(lists: Lists, places: Mapping[int, int], enough: int) -> int:
    """How many of these students can have a place at once, or `enough` if more can."""
    left, seated = dict(places), 0
    for own in lists.values():  # nearly always, first come first served is proof enough
        if topic := next((topic for topic in own if left[topic]), None):
            left[topic] -= 1
            seated += 1
        if seated >= enough:
            return enough
    flow, nodes = SimpleMaxFlow(), {topic: n for n, topic in enumerate(places, 2)}
    for topic, node in nodes.items():
        flow.add_arc_with_capacity(node, SINK, places[topic])
    for node, own in enumerate(lists.values(), 2 + len(nodes)):
        flow.add_arc_with_capacity(SOURCE, node, 1)
        for topic in own:
            flow.add_arc_with_capacity(node, nodes[topic], 1)
    flow.solve(SOURCE, SINK)
    return min(enough, int(flow.optimal_flow()))
