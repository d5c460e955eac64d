from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import formats
from django.utils.translation import gettext as _

from grants import pdf
from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Action, Campaign
from grants.site.templatetags import moment, number
from jury.log.lines import Fact, lines_of
from jury.results.selectors import Result, closed_run, seen_with, signers_see_values
from jury.results.verdicts import Finding, finding_of
from jury.scoring.recusal import WHOLE
from protocols.labels import PROTOCOLS, guarantee_words
from protocols.models import Offer, Run

# The table of offers tells of these, but not why the chair recorded an answer.
ROUTINE = [Action.OFFER_MADE, Action.OFFER_ACCEPTED, Action.OFFER_DECLINED, Action.OFFER_EXPIRED]


def minutes(user: User, campaign: Campaign) -> bytes:
    require(user, campaign, *JURY)
    run = closed_run(campaign)
    seats = campaign.members.select_related("user")
    with_values = signers_see_values(campaign)
    finding = finding_of(run, with_values=with_values)
    if finding is None:
        message = _("The minutes hold the verdict of the check. Try again once it is shown.")
        raise ValidationError(message, code="checking")
    result = seen_with(WHOLE, run)
    signers = [(seat, seat.get_role_display(), "") for seat in seats]
    story = [
        pdf.text(_("Minutes of the jury"), "title"),
        pdf.text(campaign, "aside"),
        *_summary(result, finding, with_values),
        *_section(_("Final matching"), _matching(result, with_values)),
        *_section(_("History of the offers"), _offers(run)),
        *_section(_("Course of the run and changes"), _changes(campaign, with_values)),
        *_section(
            _("Members of the jury"),
            pdf.table([4, 2, 5], signers, [_("Name"), _("Role"), _("Date and signature")], 28),
        ),
    ]
    return pdf.build(_("Minutes of the jury"), story)


def _section(title: str, *content: pdf.Block) -> list[pdf.Block]:
    return [pdf.text(title, "heading"), *content]


def _summary(result: Result, finding: Finding, with_values: bool) -> list[pdf.Block]:
    run, campaign = result.run, result.run.campaign
    protocol = PROTOCOLS[run.protocol]
    dates = [(_("Launched"), campaign.launched_at), (_("Closed"), run.closed_at)]
    withheld = _("Left out, as are all values, since a member who signs is recused from some.")
    facts = [
        *((label, moment(when, campaign.time_zone)) for label, when in dates if when),
        (_("Protocol"), f"{protocol.name}. {protocol.summary}"),
        (_("Guarantee"), guarantee_words(run.protocol, result.guarantee)),
        (_("Students"), campaign.students.count()),
        (_("Grants awarded"), len(result.awards)),
        (_("Grants unused"), result.unused),
        (_("Total value"), number(result.value) if with_values else withheld),
    ]
    verdict = pdf.text(finding.headline, "strong"), pdf.text(finding.text)
    return [pdf.facts(facts), *_section(_("Verdict of the check"), *verdict)]


def _matching(result: Result, with_values: bool) -> pdf.Block:
    if not result.awards:
        return pdf.text(_("No student holds a grant."))
    header = [_("Student"), _("Topic"), _("Supervisor"), _("Their rank"), _("Value")]
    rows = [
        [student, topic, topic.supervisor or "", rank, number(value)]
        for student, topic, rank, value, *_rest in result.awards
    ]
    end = None if with_values else -1
    return pdf.table([8, 11, 7, 3, 4][:end], (row[:end] for row in rows), header[:end])


def _offers(run: Run) -> pdf.Block:
    campaign = run.campaign
    titles = dict(campaign.topics.values_list("pk", "title"))
    made = campaign.entries.filter(action=Action.OFFER_MADE).values_list("after", flat=True)
    at_first = {after["offer"]: after["topics"] for after in made}
    rows = [
        (
            _when(offer.made_at, campaign),
            offer.student,
            _topics(at_first[offer.pk], offer.topics, titles),
            _outcome(offer, campaign),
        )
        for offer in run.offers.made().defer("reason").select_related("student__user")
    ]
    if not rows:
        return pdf.text(_("No offer was made."))
    return pdf.table([6, 6, 9, 6], rows, [_("Made"), _("Student"), _("Topics"), _("Outcome")])


def _topics(at_first: list[int], at_last: list[int], titles: dict[int, str]) -> str:
    withdrawn, added = _("%(title)s (withdrawn later)"), _("%(title)s (added later)")
    lines = [titles[t] if t in at_last else withdrawn % {"title": titles[t]} for t in at_first]
    lines += [added % {"title": titles[t]} for t in at_last if t not in at_first]
    return "\n".join(f"• {line}" for line in lines)


def _outcome(offer: Offer, campaign: Campaign) -> str:
    lines = [offer.get_status_display()]
    if offer.accepted_at and offer.status != Offer.Status.ACCEPTED:
        lines[:0] = [str(Offer.Status.ACCEPTED.label), _when(offer.accepted_at, campaign)]
    if offer.moved_at:
        lines.append(_when(offer.moved_at, campaign))
    if offer.recorded_by_id and offer.status != Offer.Status.REVOKED:
        lines.append(_("Recorded by the chair"))
    return "\n".join(lines)


def _changes(campaign: Campaign, with_values: bool) -> pdf.Block:
    notable = ~Q(action__in=ROUTINE) | Q(after__has_key="on_behalf")
    entries = campaign.entries.filter(notable, at__gte=campaign.launched_at)
    if not with_values:
        entries = entries.exclude(confidential=True)
    rows = [
        (
            _when(line.at, campaign),
            line.what,
            "\n".join(filter(None, [line.student, line.topic, *map(_fact, line.facts)])),
            line.reason,
        )
        for line in lines_of(campaign, list(entries.select_related("note").order_by("id")))
    ]
    return pdf.table([6, 6, 9, 6], rows, [_("When"), _("What"), _("Details"), _("Reason")])


def _fact(fact: Fact) -> str:
    sides = " → ".join(side for side in (fact.before, fact.after) if side is not None)
    return _("%(label)s: %(value)s") % {"label": fact.label, "value": sides}


def _when(when: datetime, campaign: Campaign) -> str:
    return formats.date_format(when.astimezone(campaign.zone), "SHORT_DATETIME_FORMAT")
