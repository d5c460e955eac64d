"""The part of the minutes that tells what happened after the launch, a sentence for each act."""

from collections.abc import Iterator

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from grants import pdf
from grants.campaigns.models import Action, Campaign, Entry
from grants.site.templatetags import long_date
from jury.log.lines import Line, lines_of

# The table of offers tells of these, but not why the chair recorded an answer.
ROUTINE = [Action.OFFER_MADE, Action.OFFER_ACCEPTED, Action.OFFER_DECLINED, Action.OFFER_EXPIRED]
# By the start of their names: what is the chair's alone to know, or has no bearing on the result.
LEFT_OUT = r"^(funding|standing|applicants|letter|notice|comment)\."

# Each with the key of the entry that `old` and `new` stand for.
SENTENCES = {
    Action.RUN_LAUNCHED: (gettext_lazy("%(who)s launched the offers."), ""),
    Action.RUN_PAUSED: (gettext_lazy("%(who)s paused the offers."), ""),
    Action.RUN_RESUMED: (gettext_lazy("%(who)s resumed the offers."), ""),
    Action.RUN_CLOSING: (gettext_lazy("%(who)s decided to close the run early."), ""),
    Action.RUN_CLOSED: (gettext_lazy("%(who)s closed the run."), ""),
    Action.RUN_REOPENED: (gettext_lazy("%(who)s reopened the run, until %(new)s."), "offers_end"),
    Action.END_MOVED: (
        gettext_lazy("%(who)s moved the end of offers from %(old)s to %(new)s."),
        "offers_end",
    ),
    Action.PROTOCOL_SWITCHED: (
        gettext_lazy("%(who)s changed the protocol from %(old)s to %(new)s."),
        "protocol",
    ),
    Action.GRANTS_SET: (
        gettext_lazy("%(who)s changed the number of grants from %(old)s to %(new)s."),
        "grants",
    ),
    Action.FUND_ADDED: (gettext_lazy("%(who)s added a fund."), ""),
    Action.FUND_RESIZED: (gettext_lazy("%(who)s changed the size of a fund."), ""),
    Action.LIMIT_RESIZED: (gettext_lazy("%(who)s changed a limit."), ""),
    Action.GRANTS_MOVED: (gettext_lazy("%(who)s moved grants between funds."), ""),
    Action.TOPIC_REGROUPED: (gettext_lazy("%(who)s corrected the groups of “%(topic)s”."), ""),
    Action.TOPIC_WITHDRAWN: (gettext_lazy("%(who)s withdrew the topic “%(topic)s”."), ""),
    Action.VALUE_SET: (
        gettext_lazy("%(who)s valued %(student)s at %(new)s on “%(topic)s”."),
        "value",
    ),
    Action.VALUE_CORRECTED: (
        gettext_lazy(
            "%(who)s corrected the value of %(student)s on “%(topic)s” from %(old)s to %(new)s."
        ),
        "value",
    ),
    Action.STUDENT_ADDED_LATE: (gettext_lazy("%(who)s added %(student)s as a late applicant."), ""),
    Action.STUDENT_WITHDREW: (gettext_lazy("%(student)s withdrew."), ""),
    Action.STUDENT_READMITTED: (gettext_lazy("%(who)s let %(student)s back in."), ""),
    Action.NAME_CORRECTED: (gettext_lazy("%(who)s corrected the name of %(student)s."), ""),
    Action.ADDRESS_CORRECTED: (gettext_lazy("%(who)s corrected the address of %(student)s."), ""),
    Action.OFFER_ACCEPTED: (gettext_lazy("%(student)s accepted their offer."), ""),
    Action.OFFER_DECLINED: (gettext_lazy("%(student)s declined their offer."), ""),
    Action.OFFER_EXTENDED: (
        gettext_lazy("%(who)s moved the deadline of %(student)s from %(old)s to %(new)s."),
        "deadline",
    ),
    Action.OFFER_BOUNCED: (gettext_lazy("The mail of the offer to %(student)s bounced."), ""),
    Action.OFFER_REVOKED: (gettext_lazy("%(who)s revoked the promise to %(student)s."), ""),
    Action.LIST_PUBLISHED: (gettext_lazy("%(who)s published the lists."), ""),
    Action.PERSON_ERASED: (gettext_lazy("A person’s data was erased."), ""),
}


def course(campaign: Campaign, *, with_values: bool) -> Iterator[str]:
    notable = ~Q(action__in=ROUTINE) | Q(after__has_key="on_behalf")
    found = campaign.entries.filter(notable, at__gte=campaign.launched_at)
    found = found.exclude(action__regex=LEFT_OUT)
    if not with_values:
        found = found.exclude(confidential=True)
    entries = list(found.select_related("note").order_by("id"))
    for entry, line in zip(entries, lines_of(campaign, entries), strict=True):
        when = _("%(day)s, %(time)s:") % {"day": long_date(line.at), "time": f"{line.at:%H:%M}"}
        yield " ".join([when, *_sentences(entry, line)])


def _sentences(entry: Entry, line: Line) -> Iterator[str]:
    who = line.who if entry.actor_id else _("The site")
    if entry.action in SENTENCES:
        sentence, key = SENTENCES[Action(entry.action)]
        old, new = next(((f.before, f.after) for f in line.facts if f.key == key), ("", ""))
        names = {"who": who, "student": line.student, "topic": line.topic}
        yield pdf.fill(str(sentence), old=old or new, new=new, **names)
    else:
        yield _any_act(line, who)
    if entry.after.get("on_behalf"):
        yield pdf.fill(_("%(who)s recorded it for them."), who=who)
    if line.reason:
        yield pdf.fill(_("On record: “%(reason)s”"), reason=line.reason)


def _any_act(line: Line, who: str) -> str:
    facts = (
        _("%(label)s from %(old)s to %(new)s") % {"label": label, "old": old, "new": new}
        for label, old, new, _key in line.facts
        if old is not None and new is not None
    )
    details = "; ".join(filter(None, [line.student, line.topic, *facts]))
    act = f"{line.what} ({details})" if details else line.what
    return pdf.fill(_("%(act)s, by %(who)s."), act=act, who=who)
