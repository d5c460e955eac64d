from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import formats
from django.utils.translation import gettext as _

from grants import pdf
from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Action, Campaign
from grants.site.templatetags import moment, number
from jury.letters.models import Letter
from jury.letters.setting import letterhead
from jury.results.documents import method
from jury.results.documents.course import course
from jury.results.selectors import Award, Result, closed_run, seen_with, signers_see_values
from jury.results.verdicts import Finding, finding_of
from jury.scoring.recusal import WHOLE
from protocols.labels import PROTOCOLS, guarantee_words
from protocols.models import Offer, Run
from protocols.outcome.lists import lists_of
from students.funding.selectors import discretion_of


def minutes(user: User, campaign: Campaign) -> bytes:
    require(user, campaign, *JURY)
    return minutes_of(campaign)


def checked_finding(run: Run, *, with_values: bool) -> Finding:
    finding = finding_of(run, with_values=with_values)
    if finding is None:
        message = _("The minutes hold the verdict of the check. Try again once it is shown.")
        raise ValidationError(message, code="checking")
    return finding


def minutes_of(campaign: Campaign) -> bytes:
    """The same for every member of the jury."""
    run = closed_run(campaign)
    with_values = signers_see_values(campaign)
    finding = checked_finding(run, with_values=with_values)
    result = seen_with(WHOLE, run)
    title = _("Minutes of the jury")
    story = [
        *([letterhead(Letter.of(campaign))] if campaign.institution else []),
        pdf.text(title, "title"),
        pdf.text(campaign, "aside"),
        *_summary(result, finding, with_values),
        *_prose(_("How applications were valued"), method.valuing(campaign)),
        *_prose(_("Recusals"), method.recusals(campaign)),
        *_prose(_("Funds and limits"), method.funding(campaign)),
        *_section(_("Main list: the final matching"), _matching(result, with_values)),
        *_section(_("Reserve list"), *_reserve(run)),
        *_section(_("History of the offers"), _offers(run)),
        *_prose(_("Course of the run and changes"), course(campaign, with_values=with_values)),
        *_section(_("Members of the jury"), _signatures(campaign)),
    ]
    return pdf.build(title, story)


def _section(title: str, *content: pdf.Block) -> list[pdf.Block]:
    return [pdf.text(title, "heading"), *content]


def _prose(title: str, paragraphs: Iterable[str]) -> list[pdf.Block]:
    """No section if there is nothing to say."""
    blocks = [pdf.text(paragraph) for paragraph in paragraphs]
    return _section(title, *blocks) if blocks else []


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
        (_("Total value"), number(result.value, result.decimals) if with_values else withheld),
    ]
    verdict = pdf.text(finding.headline, "strong"), pdf.text(finding.text)
    return [pdf.facts(facts), *_section(_("Verdict of the check"), *verdict, _fingerprints(run))]


def _fingerprints(run: Run) -> pdf.Block:
    if not run.fingerprint:
        return pdf.text(
            _("This run has no fingerprint: it was launched before the site made them.")
        )
    launch, close = _("Fingerprint of the launch"), _("Fingerprint of the last close")
    return pdf.text(f"{launch}\n{run.fingerprint}\n{close}\n{run.closing_fingerprint}", "aside")


def _matching(result: Result, with_values: bool) -> pdf.Block:
    if not result.awards:
        return pdf.text(_("No student holds a grant."))
    columns: list[tuple[str, int, Callable[[Award], object]]] = [
        (_("Student"), 8, lambda award: award.student),
        (_("Topic"), 11, lambda award: award.topic),
        (_("Supervisor"), 7, lambda award: award.topic.supervisor or ""),
        (_("Their rank"), 3, lambda award: award.rank),
    ]
    if result.names_funds:
        columns.append((_("Paid by"), 5, lambda award: award.fund or ""))
    if with_values:
        columns.append((_("Value"), 4, lambda award: number(award.value, result.decimals)))
    header, shares, cells = zip(*columns, strict=True)
    return pdf.table(shares, ([cell(award) for cell in cells] for award in result.awards), header)


def _reserve(run: Run) -> Iterator[pdf.Block]:
    """As it could be published: an order, with no value and nothing of a hidden group."""
    lists = lists_of(run, discretion_of(None, run.campaign))
    if not any(students for _fund, students in lists.reserves):
        yield pdf.text(_("Nobody is on the reserve list."))
        return
    yield pdf.text(lists.caveat)
    names = run.campaign.students.select_related("user").in_bulk()
    for fund, students in lists.reserves:
        if fund and students:
            yield pdf.text(fund, "strong")
        if students:
            rows = ((place, names[student]) for place, student in enumerate(students, 1))
            yield pdf.table([1, 6], rows, [_("Position"), _("Student")])


def _signatures(campaign: Campaign) -> pdf.Block:
    seats = campaign.members.select_related("user")
    rows = [(seat, seat.get_role_display(), "") for seat in seats]
    return pdf.table([4, 2, 5], rows, [_("Name"), _("Role"), _("Date and signature")], 28)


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
    if offer.in_advance:
        lines.append(_("Answered in advance"))
    if offer.recorded_by_id and offer.status != Offer.Status.REVOKED:
        lines.append(_("Recorded by the chair"))
    return "\n".join(lines)


def _when(when: datetime, campaign: Campaign) -> str:
    return formats.date_format(when.astimezone(campaign.zone), "SHORT_DATETIME_FORMAT")
