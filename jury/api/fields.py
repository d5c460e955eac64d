"""What the serializers share."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from grants import addresses
from grants.campaigns.models import MAX_VALUE, Campaign

LANGUAGES = [code for code, _name in settings.LANGUAGES]
NOT_OURS = _("This campaign has none with this id.")


class Shape(serializers.Serializer[Any]):
    """Refuses what it does not know: a misspelt `dry_run` must not make the change."""

    def to_internal_value(self, data: Any) -> Any:
        known = {name for name, field in self.fields.items() if not field.read_only}
        if isinstance(data, Mapping) and (unknown := sorted(data.keys() - known)):
            problems = {name: [_("This is not something that can be sent.")] for name in unknown}
            raise serializers.ValidationError(problems, code="unknown")
        return super().to_internal_value(data)


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=models.BigIntegerField.MAX_BIGINT, **options)


class Related(Id):
    """The id of one of the campaign's own rows, read as that row."""

    def __init__(self, rows: Callable[[Campaign], Any], **options: Any) -> None:
        super().__init__(**options)
        self.rows = rows

    def run_validation(self, data: Any = serializers.empty) -> Any:
        pk = super().run_validation(data)
        if pk is None:
            return None
        if row := self.rows(self.context["campaign"]).filter(pk=pk).first():
            return row
        raise serializers.ValidationError(NOT_OURS, "not-found")

    def to_representation(self, value: Any) -> int:
        return int(value.pk)


class Amount(serializers.DecimalField):
    """A sum of values, as a decimal string."""

    def __init__(self, max_digits: int = 14, **options: Any) -> None:
        super().__init__(max_digits, decimal_places=4, normalize_output=True, **options)


class Value(Amount):
    def __init__(self, **options: Any) -> None:
        super().__init__(9, min_value=0, max_value=MAX_VALUE, **options)


class Moment(serializers.DateTimeField):
    """A deadline is never guessed, so a time without its offset is refused."""

    FIRST, LAST = datetime(2000, 1, 1, tzinfo=UTC), datetime(3000, 1, 1, tzinfo=UTC)

    def enforce_timezone(self, value: datetime) -> datetime:
        if timezone.is_naive(value) or not self.FIRST <= value < self.LAST:
            message = _("Give a time in this millennium with its offset: 2031-06-30T12:00+02:00.")
            raise serializers.ValidationError(message)
        return value.astimezone(UTC)


class Address(serializers.EmailField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=addresses.LONGEST, **options)

    def to_internal_value(self, data: Any) -> str:
        address = super().to_internal_value(data)
        if len(address) <= addresses.LONGEST and not addresses.is_valid(address):
            self.fail("invalid")
        return address


class Reason(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=2000, **options)


class Text(serializers.CharField):
    """Its lines end as those typed on a page do."""

    def to_internal_value(self, data: Any) -> str:
        return "\n".join(super().to_internal_value(data).splitlines())


class Rank(serializers.IntegerField):
    def __init__(self) -> None:
        super().__init__(min_value=1, max_value=100_000, help_text="1 is best; equal ranks tie.")


class ModelShape(Shape, serializers.ModelSerializer[Any]):
    """Takes its limits from the model. It never saves: a service does."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateTimeField: Moment,
    }


class Search(Shape):
    q = serializers.CharField(
        max_length=200, default="", allow_blank=True, help_text="Words that must all be found."
    )
