"""A rule as one sentence. Check first that the reader may know of it."""

from collections.abc import Iterable

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from students.funding.models import Limit, Rule


def in_words(rule: Rule) -> str:
    if isinstance(rule, Limit):
        start = ngettext(
            "%(name)s: at most %(count)s grant", "%(name)s: at most %(count)s grants", rule.grants
        )
    else:
        start = ngettext(
            "%(name)s pays for %(count)s grant", "%(name)s pays for %(count)s grants", rule.grants
        )
    parts = [start % {"name": rule.name, "count": rule.grants}]
    if topics := rule.topic_groups:
        parts.append(_("on %(groups)s topics") % {"groups": any_of(topics)})
    if students := rule.student_groups:
        parts.append(_("for %(groups)s students") % {"groups": any_of(students)})
    if isinstance(rule, Limit) and (funds := rule.funds.all()):
        parts.append(_("paid by %(funds)s") % {"funds": any_of(funds)})
    if len(parts) == 1:
        parts.append(_("on any topic and for any student"))
    return ", ".join(parts)


def any_of(named: Iterable[object]) -> str:
    return str(get_text_list([str(each) for each in named], _("or")))
