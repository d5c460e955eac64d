"""The chair's changes to a run. A request's fields are the arguments of its service."""

from collections.abc import Callable
from functools import partial
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from grants.campaigns.models.campaign import MAX_GRANTS
from grants.sheets.limits import MAX_GROUPS, MAX_RULE_NAME
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Address, Moment, Rank, Reason, Related, Shape, Value
from jury.api.v1.runs import GUARANTEES, PROTOCOLS, RunEndpoint, RunSerializer
from jury.changes.kinds import OF_A_STUDENT, OF_THE_RUN
from jury.scoring.values import pairs_of
from protocols import changes
from protocols.models import Run
from students.funding.models import Group

SUBJECTS = {"student", "topic", "candidacy"}  # a service takes one of these, or the campaign


def _groups(kind: str, help_text: str) -> serializers.ListField:
    group = Related(lambda campaign: campaign.groups.filter(kind=kind))
    return serializers.ListField(
        child=group, max_length=MAX_GROUPS, default=list, help_text=help_text
    )


class ChangeSerializer(Shape):
    reason = Reason(help_text="Kept in the log.")
    dry_run = serializers.BooleanField(
        default=False, help_text="Only tell the consequences: nothing is stored or sent."
    )


class GrantsChangeSerializer(ChangeSerializer):
    grants = serializers.IntegerField(min_value=0, max_value=MAX_GRANTS)


class EndChangeSerializer(ChangeSerializer):
    offers_end = Moment()


class ReopeningSerializer(EndChangeSerializer):
    paused = serializers.BooleanField(default=False, help_text="Make no offer until resumed.")


class ProtocolChangeSerializer(ChangeSerializer):
    protocol = serializers.ChoiceField(PROTOCOLS)


class TopicChangeSerializer(ChangeSerializer):
    topic = Related(lambda campaign: campaign.topics)


class ValueChangeSerializer(ChangeSerializer):
    candidacy = Related(pairs_of)
    value = Value()


class WishSerializer(Shape):
    topic = Related(lambda campaign: campaign.topics)
    rank = Rank()
    value = Value()

    def validate(self, attrs: dict[str, Any]) -> changes.Wish:
        return changes.Wish(**attrs)


class LateApplicantSerializer(ChangeSerializer):
    name = serializers.CharField(max_length=200)
    email = Address()
    wishes = serializers.ListField(child=WishSerializer(), min_length=1, max_length=100)
    groups = _groups(Group.Kind.STUDENTS, "The groups that they are in.")


class StudentChangeSerializer(ChangeSerializer):
    student = Related(lambda campaign: campaign.students)


class DeadlineChangeSerializer(StudentChangeSerializer):
    deadline = Moment()


class AddressChangeSerializer(StudentChangeSerializer):
    email = Address()


class NewFundSerializer(ChangeSerializer):
    name = serializers.CharField(max_length=MAX_RULE_NAME)
    grants = serializers.IntegerField(min_value=1, max_value=MAX_GRANTS)
    topic_groups = _groups(Group.Kind.TOPICS, "It pays only for topics in these, if any are given.")
    student_groups = _groups(Group.Kind.STUDENTS, "The same for students.")
    topics = serializers.ListField(
        child=Related(lambda campaign: campaign.topics),
        max_length=1000,
        default=list,
        help_text="More topics that it pays for. They become a group with the fund’s name.",
    )
    pool_name = serializers.CharField(
        max_length=MAX_RULE_NAME,
        required=False,
        help_text="If the campaign has no fund yet: the name of the one that its grants become.",
    )


class FundChangeSerializer(GrantsChangeSerializer):
    fund = Related(lambda campaign: campaign.funds)


class LimitChangeSerializer(GrantsChangeSerializer):
    limit = Related(lambda campaign: campaign.limits)


class MovedGrantsSerializer(ChangeSerializer):
    source = Related(lambda campaign: campaign.funds)  # type: ignore[assignment]
    target = Related(lambda campaign: campaign.funds)
    grants = serializers.IntegerField(min_value=1, max_value=MAX_GRANTS)


class TopicGroupsSerializer(TopicChangeSerializer):
    add = _groups(Group.Kind.TOPICS, "The groups to join.")
    remove = _groups(Group.Kind.TOPICS, "The groups to leave.")


class StudentGroupsSerializer(StudentChangeSerializer):
    add = _groups(Group.Kind.STUDENTS, "The groups to join.")
    remove = _groups(Group.Kind.STUDENTS, "The groups to leave.")


class NextOfferSerializer(Shape):
    student = serializers.IntegerField(help_text="A late applicant’s id is not theirs for good.")
    topics = serializers.ListField(child=serializers.IntegerField())


class ConsequencesSerializer(Shape):
    """The run as the change would leave it."""

    status = serializers.ChoiceField(Run.Status.values)
    guarantee = serializers.ChoiceField(GUARANTEES, source="after")
    protocol = serializers.ChoiceField(
        PROTOCOLS,
        help_text="`rolling` takes over from `safe` or `sequential` if rules begin to cross.",
    )
    grants = serializers.IntegerField()
    accepted = serializers.IntegerField()
    open = serializers.IntegerField()
    offers = NextOfferSerializer(many=True, help_text="Those that would go out next.")
    told = serializers.ListField(child=serializers.CharField(), help_text="Who would be mailed.")


class EffectSerializer(Shape):
    run = RunSerializer(help_text="As it now stands.")
    consequences = ConsequencesSerializer(allow_null=True, help_text="Of a dry run.")


def endpoint(slug: str, service: Callable[..., object], takes: type[Shape]) -> type[Endpoint]:
    kind = (OF_THE_RUN | OF_A_STUDENT)[slug]

    class Change(RunEndpoint):
        @extend_schema(summary=kind.title, description=kind.effect)
        @operation(f"Change {slug}", CHAIR, takes=takes, gives=EffectSerializer)
        def post(self, dry_run: bool, **fields: Any) -> dict[str, object]:
            if SUBJECTS.isdisjoint(fields):
                fields["campaign"] = self.campaign
            change, consequences = partial(service, self.user, **fields), None
            if dry_run:
                found = changes.rehearse(self.campaign, change)
                offers = [{"student": s, "topics": topics} for s, topics in found.offers.items()]
                consequences = vars(found) | {"offers": offers}
            else:
                change()
            return {"run": self.state(), "consequences": consequences}

    return Change


CHANGES: dict[str, tuple[Callable[..., object], type[Shape]]] = {
    "pause": (changes.pause, ChangeSerializer),
    "resume": (changes.resume, ChangeSerializer),
    "grants": (changes.set_grants, GrantsChangeSerializer),
    "add-fund": (changes.add_fund, NewFundSerializer),
    "resize-fund": (changes.resize_fund, FundChangeSerializer),
    "resize-limit": (changes.resize_limit, LimitChangeSerializer),
    "move-grants": (changes.move_grants, MovedGrantsSerializer),
    "topic-groups": (changes.correct_topic_groups, TopicGroupsSerializer),
    "student-groups": (changes.correct_student_groups, StudentGroupsSerializer),
    "late-applicant": (changes.add_student, LateApplicantSerializer),
    "withdraw-topic": (changes.withdraw_topic, TopicChangeSerializer),
    "move-end": (changes.move_end, EndChangeSerializer),
    "protocol": (changes.switch_protocol, ProtocolChangeSerializer),
    "close-early": (changes.close_early, ChangeSerializer),
    "reopen": (changes.reopen, ReopeningSerializer),
    "extend": (changes.extend, DeadlineChangeSerializer),
    "silence": (changes.count_silence, StudentChangeSerializer),
    "readmit": (changes.readmit, StudentChangeSerializer),
    "value": (changes.correct_value, ValueChangeSerializer),
    "address": (changes.correct_address, AddressChangeSerializer),
    "revoke": (changes.revoke, StudentChangeSerializer),
}
ENDPOINTS = {slug: endpoint(slug, *change) for slug, change in CHANGES.items()}
