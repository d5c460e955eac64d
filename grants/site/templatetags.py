"""What every template has. Code that builds text uses the filters as plain functions."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from zoneinfo import ZoneInfo

from django import template
from django.utils import dateformat, formats, timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

register = template.Library()

USUAL_DECIMALS, MOST_DECIMALS = 2, 4


def long_date(day: date) -> str:
    """26 March 2027. French has an ordinal for the first of the month, which Django lacks."""
    nth = pgettext("day of the month", "1") if day.day == 1 else day.day
    return f"{nth} {dateformat.format(day, 'F Y')}"


@register.filter
def moment(when: datetime, time_zone: str) -> str:
    """A deadline that can be read in one way only: Friday 26 March 2027 at 17:00 (Paris, CET)."""
    local = when.astimezone(ZoneInfo(time_zone))
    city = time_zone.rpartition("/")[2].replace("_", " ")
    return _("%(day)s at %(time)s (%(zone)s)") % {
        "day": f"{dateformat.format(local, 'l')} {long_date(local)}",
        "time": f"{local:%H:%M}",
        "zone": city if city == local.tzname() else f"{city}, {local.tzname()}",
    }


@register.filter
def is_ahead(when: datetime) -> bool:
    return when > timezone.now()


@register.filter
def number(value: Decimal | int | str | None, decimals: int | None = None) -> str:
    """A value in the reader's language, without trailing zeros. Zero is 0; blank is empty."""
    if value is None or value == "":
        return ""
    shown = Decimal(value) if decimals is None else _rounded(Decimal(value), decimals)
    return formats.number_format(f"{shown.normalize():f}")


def decimals_for(values: Iterable[Decimal | None]) -> int:
    """The fewest, from two, that tell these values from each other and from zero."""
    distinct = {value for value in values if value is not None} | {Decimal(0)}
    for decimals in range(USUAL_DECIMALS, MOST_DECIMALS):
        if len({_rounded(value, decimals) for value in distinct}) == len(distinct):
            return decimals
    return MOST_DECIMALS


@register.filter
def figure(value: Decimal | None) -> str:
    """A value that stands alone, such as a total."""
    return number(value, decimals_for([value]))


def _rounded(value: Decimal, decimals: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)


@register.simple_tag(takes_context=True)
def tab(context: template.Context, url: str, label: str, exact: bool = False) -> str:
    """A link of a menu, marked as current on its page and, unless `exact`, on those below it."""
    path = context["request"].path
    if path == url or (path.startswith(url) and not exact):
        return format_html('<a href="{}" aria-current="page">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)
