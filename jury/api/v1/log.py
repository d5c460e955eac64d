from datetime import date
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.campaigns.models import Action
from jury.api.endpoints import Endpoint, operation
from jury.api.fields import Id, Moment, Shape
from jury.log.lines import lines_of
from jury.log.selectors import entries_for


def day_field() -> serializers.DateField:
    return serializers.DateField(
        required=False,
        validators=[MinValueValidator(date(2000, 1, 1)), MaxValueValidator(date(2999, 1, 1))],
        help_text="That day included, in the campaign’s time zone.",
    )


class LogFilter(Shape):
    action = serializers.ChoiceField(Action.values, required=False)
    about = serializers.CharField(
        max_length=200, required=False, help_text="Words that find a student, a topic or a juror."
    )
    since = day_field()
    until = day_field()
    after = Id(required=False, help_text="Only entries later than the one with this id.")


class FactSerializer(Shape):
    """In words, as on the page. Null where the entry does not say."""

    key = serializers.CharField()
    before = serializers.CharField(allow_null=True)
    after = serializers.CharField(allow_null=True)


class EntrySerializer(Shape):
    id = serializers.IntegerField(source="entry.pk")
    at = Moment(source="entry.at")
    action = serializers.CharField(source="entry.action", help_text="A code, for programs.")
    text = serializers.CharField(source="line.what")
    who = serializers.CharField(source="line.who")
    student = serializers.IntegerField(source="entry.student_id", allow_null=True)
    topic = serializers.IntegerField(source="entry.topic_id", allow_null=True)
    facts = FactSerializer(source="line.facts", many=True)
    note = serializers.CharField(source="line.reason", help_text="Such as the reason given.")


class Log(Endpoint):
    @operation("List the log", JURY, query=LogFilter, gives=EntrySerializer, paged=True)
    def get(self, after: int = 0, **filters: Any) -> list[dict[str, object]]:
        """The oldest first, so that new entries move no page. A juror gets none about funding, and
        none that tells of a score hidden from them."""
        found = entries_for(self.user, self.campaign, **filters).filter(pk__gt=after)
        entries = self.page(found.order_by("pk"))
        lines = lines_of(self.campaign, entries)
        return [{"entry": entry, "line": line} for entry, line in zip(entries, lines, strict=True)]
