"""Funds, limits and groups. To a juror, one that would tell of a hidden group does not exist."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.campaigns.models import Campaign, Topic
from grants.campaigns.models.campaign import MAX_GRANTS
from grants.sheets import limits
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import NOT_OURS, Id, Related, Shape
from students.funding import services
from students.funding.models import Fund, Group, Limit, Rule
from students.funding.selectors import Discretion, discretion_of
from students.funding.words import in_words
from students.models import Student


def name_field() -> serializers.CharField:
    return serializers.CharField(max_length=limits.MAX_RULE_NAME, help_text="Without a semicolon.")


def groups_field(kind: str) -> serializers.ListField:
    return serializers.ListField(
        child=Related(lambda campaign: campaign.groups.filter(kind=kind)),
        max_length=limits.MAX_RULES,
        required=False,
        help_text=f"The ids of groups: it concerns the {kind} in any of them, or all if empty.",
    )


class GroupChangeSerializer(Shape):
    name = name_field()
    visible = serializers.BooleanField(
        required=False,
        help_text="Whether jurors may know of this group of students. By default they may not.",
    )


class GroupSerializer(GroupChangeSerializer):
    id = serializers.IntegerField(read_only=True)
    kind = serializers.ChoiceField(Group.Kind.values)


class GroupMemberSerializer(Shape):
    id = serializers.IntegerField(help_text="The topic’s or the student’s.")
    name = serializers.CharField(source="__str__")


class MembershipSerializer(Shape):
    add = serializers.ListField(
        child=Id(),
        max_length=limits.MAX_STUDENTS,
        default=list,
        help_text="Topics’ or students’ ids.",
    )
    remove = serializers.ListField(child=Id(), max_length=limits.MAX_STUDENTS, default=list)

    def validate(self, fields: dict[str, Any]) -> dict[str, Any]:
        if set(fields["add"]) & set(fields["remove"]):
            problem = _("The same id cannot be both added and removed.")
            raise serializers.ValidationError({"remove": problem})
        return fields


class MovesSerializer(Shape):
    added = serializers.IntegerField()
    removed = serializers.IntegerField()


class RuleSerializer(Shape):
    id = serializers.IntegerField(read_only=True)
    name = name_field()
    topic_groups = groups_field(Group.Kind.TOPICS)
    student_groups = groups_field(Group.Kind.STUDENTS)
    text = serializers.SerializerMethodField(help_text="The rule as a sentence.")

    def get_text(self, rule: Rule) -> str:
        return in_words(rule)


class FundSerializer(RuleSerializer):
    """Pays for so many grants. The campaign’s `grants` is the sum of its funds."""

    grants = serializers.IntegerField(min_value=0, max_value=MAX_GRANTS, help_text="At least 1.")


class FundIds(serializers.ListField):
    def to_representation(self, funds: Any) -> list[int]:
        return [fund.pk for fund in funds.all()]


class LimitSerializer(RuleSerializer):
    """The most awards among some topics, students or funds."""

    grants = serializers.IntegerField(min_value=0, max_value=MAX_GRANTS)
    funds = FundIds(
        child=Related(lambda campaign: campaign.funds),
        max_length=limits.MAX_FUNDS,
        required=False,
        help_text="The ids of the funds whose awards it counts, or all if empty.",
    )


class FundingEndpoint(Endpoint):
    @property
    def known(self) -> Discretion:
        return discretion_of(self.user, self.campaign)

    def save(self, rule: Rule, **fields: Any) -> Rule:
        if fields.keys() & {"topic_groups", "student_groups"}:
            topics = fields.pop("topic_groups", rule.topic_groups if rule.pk else [])
            students = fields.pop("student_groups", rule.student_groups if rule.pk else [])
            fields["groups"] = [*topics, *students]
        services.save_rule(self.user, rule, **fields)
        return rule


class Funds(FundingEndpoint):
    @operation("List funds", JURY, gives=FundSerializer, paged=True)
    def get(self) -> list[Fund]:
        """A campaign without any has one open pool. A juror sees none for a hidden group."""
        return self.page(self.known.funds())

    @operation("Add a fund", CHAIR, takes=FundSerializer, gives=FundSerializer, status=201)
    def post(self, **fields: Any) -> Rule:
        """The first one replaces the campaign’s single pool."""
        return self.save(Fund(campaign=self.campaign), **fields)


class OneFund(FundingEndpoint):
    def find(self, fund_id: int) -> Fund:
        return get_object_or_404(self.known.funds(), pk=fund_id)

    @operation("Read a fund", JURY, gives=FundSerializer)
    def get(self, fund: Fund) -> Fund:
        return fund

    @operation("Edit a fund", CHAIR, takes=FundSerializer, gives=FundSerializer)
    def patch(self, fund: Fund, **fields: Any) -> Rule:
        """After the launch, only its name. The rest is then a change to the run."""
        return self.save(fund, **fields)

    @operation("Remove a fund", CHAIR)
    def delete(self, fund: Fund) -> None:
        """Refused while a limit names it."""
        services.remove_rule(self.user, fund)


class Limits(FundingEndpoint):
    @operation("List limits", JURY, gives=LimitSerializer, paged=True)
    def get(self) -> list[Limit]:
        """A juror sees none that concerns a hidden group."""
        return self.page(self.known.limits())

    @operation("Add a limit", CHAIR, takes=LimitSerializer, gives=LimitSerializer, status=201)
    def post(self, **fields: Any) -> Rule:
        return self.save(Limit(campaign=self.campaign), **fields)


class OneLimit(FundingEndpoint):
    def find(self, limit_id: int) -> Limit:
        return get_object_or_404(self.known.limits(), pk=limit_id)

    @operation("Read a limit", JURY, gives=LimitSerializer)
    def get(self, limit: Limit) -> Limit:
        return limit

    @operation("Edit a limit", CHAIR, takes=LimitSerializer, gives=LimitSerializer)
    def patch(self, limit: Limit, **fields: Any) -> Rule:
        """After the launch, only its name. The rest is then a change to the run."""
        return self.save(limit, **fields)

    @operation("Remove a limit", CHAIR)
    def delete(self, limit: Limit) -> None:
        services.remove_rule(self.user, limit)


class Groups(FundingEndpoint):
    @operation("List groups", JURY, gives=GroupSerializer, paged=True)
    def get(self) -> list[Group]:
        """A juror sees those of topics, and those of students that are `visible`."""
        return self.page(self.known.groups())

    @operation("Add a group", CHAIR, takes=GroupSerializer, gives=GroupSerializer, status=201)
    def post(self, kind: str, **fields: Any) -> Group:
        return services.save_group(self.user, Group(campaign=self.campaign, kind=kind), **fields)


class GroupEndpoint(FundingEndpoint):
    def find(self, group_id: int) -> Group:
        return get_object_or_404(self.known.groups(), pk=group_id)


class OneGroup(GroupEndpoint):
    @operation("Read a group", JURY, gives=GroupSerializer)
    def get(self, group: Group) -> Group:
        return group

    @operation("Edit a group", CHAIR, takes=GroupChangeSerializer, gives=GroupSerializer)
    def patch(self, group: Group, **fields: Any) -> Group:
        return services.save_group(self.user, group, **fields)

    @operation("Remove a group", CHAIR)
    def delete(self, group: Group) -> None:
        """Refused while a fund or a limit names it."""
        services.remove_group(self.user, group)


class GroupMembers(GroupEndpoint):
    @operation("List the members of a group", JURY, gives=GroupMemberSerializer, paged=True)
    def get(self, group: Group) -> list[Topic | Student]:
        members = group.members.order_by("pk")
        return self.page(members if group.kind == "topics" else members.select_related("user"))

    @operation(
        "Change the members of a group", CHAIR, takes=MembershipSerializer, gives=MovesSerializer
    )
    def post(self, group: Group, add: list[int], remove: list[int]) -> dict[str, int]:
        """Many at a time. Adding a member again, or removing one who is none, changes nothing."""
        own = _candidates(self.campaign, group).filter(pk__in=add)
        if own.count() < len(set(add)):
            raise serializers.ValidationError({"add": [NOT_OURS]}, "not-found")
        added, removed = services.change_members(self.user, group, add=add, remove=remove)
        return {"added": added, "removed": removed}


def _candidates(campaign: Campaign, group: Group) -> QuerySet[Topic] | QuerySet[Student]:
    return campaign.topics.all() if group.kind == Group.Kind.TOPICS else campaign.students.all()
