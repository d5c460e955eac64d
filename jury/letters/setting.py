"""One award letter as a PDF, in the active language."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.conf import settings
from django.urls import reverse
from django.utils import formats, timezone
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from grants import pdf
from grants.campaigns.models import Role
from grants.site.templatetags import long_date
from jury.letters import wording
from jury.letters.models import FundTerms, Letter


@dataclass(frozen=True)
class Particulars:
    """What differs from one letter to the next."""

    number: int
    day: date
    name: str
    topic: str
    email: str = ""
    student_id: str = ""
    supervisor: str = ""
    fund: str = ""
    terms: FundTerms | None = None


def set_letter(letter: Letter, award: Particulars, notice: str = "") -> bytes:
    values = _values(letter, award)
    own = letter.wordings.get(get_language()[:2])
    opening, *rest = wording.paragraphs(own or wording.standard(), values)
    dear = pdf.fill(_("Dear %(name)s,"), name=award.name) if award.name else _("Dear applicant,")
    blocks = [
        letterhead(letter),
        *([pdf.text(notice, "strong")] if notice else []),
        *_addressed(letter, award),
        pdf.text(_("Award of a PhD grant"), "heading"),
        pdf.text(dear),
        pdf.text(opening),
        pdf.facts(_facts(letter, values)),
        *map(pdf.text, rest),
        pdf.text(_how_to_withdraw(letter), "aside"),
        _signature(letter),
    ]
    return pdf.build(_("Award of a PhD grant"), blocks)


def letterhead(letter: Letter) -> pdf.Block:
    name = letter.campaign.institution or letter.campaign.name
    return pdf.letterhead(name, letter.address, bytes(letter.logo) if letter.logo else None)


def signatories(letter: Letter) -> list[tuple[str, str]]:
    """Names and titles: the one that the chair gave, or else the chairs'."""
    title = letter.signatory_title or _("Chair of the jury")
    if letter.signatory:
        return [(letter.signatory, title)]
    chairs = letter.campaign.members.filter(role=Role.CHAIR, user__is_active=True)
    return [(str(chair), title) for chair in chairs.select_related("user")]


def _values(letter: Letter, award: Particulars) -> dict[str, str]:
    campaign, terms = letter.campaign, award.terms or letter
    amount, months = terms.amount or letter.amount, terms.months or letter.months
    return {
        "name": award.name or award.student_id or award.email,
        "topic": award.topic,
        "supervisor": award.supervisor,
        "campaign": campaign.name,
        "institution": campaign.institution,
        "fund": award.fund,
        "amount": _money(amount, letter) if amount else "",
        "duration": ngettext("%d month", "%d months", months) % months if months else "",
        "start": long_date(letter.starts_on) if letter.starts_on else "",
        "contact": campaign.contact_address,
    }


def _money(amount: Decimal, letter: Letter) -> str:
    places = 0 if amount == int(amount) else 2
    figure = formats.number_format(amount, places, force_grouping=True)
    return f"{figure}\u00a0{letter.currency} {letter.get_period_display()}"


def _addressed(letter: Letter, award: Particulars) -> list[pdf.Block]:
    prefix = letter.prefix or f"{award.day.year}-{letter.campaign.pk}"
    reference = pdf.fill(_("Our reference: %(reference)s"), reference=f"{prefix}/{award.number:04}")
    recipient = [award.name, award.email]
    if award.student_id not in ("", award.name):
        recipient.append(pdf.fill(_("Student id: %(id)s"), id=award.student_id))
    return [
        pdf.text(f"{long_date(award.day)}\n{reference}", "aside"),
        pdf.text("\n".join(filter(None, recipient))),
    ]


def _facts(letter: Letter, values: dict[str, str]) -> list[tuple[str, str]]:
    facts = [
        (_("Topic"), values["topic"]),
        (_("Supervisor"), values["supervisor"]),
        (_("Paid by"), values["fund"]),
        (_("Amount"), values["amount"]),
        (_("Duration"), values["duration"]),
        (_("Start date"), values["start"]),
        (_("Conditions"), letter.campaign.conditions),
    ]
    return [(label, value) for label, value in facts if value]


def _how_to_withdraw(letter: Letter) -> str:
    leave = _(
        "If you can no longer take up the grant, please withdraw at once, so that it can go to "
        "another student. You can do so on this page:"
    )
    return f"{leave} {settings.SITE_URL}{reverse('answers:status', args=[letter.campaign.pk])}"


def _signature(letter: Letter) -> pdf.Block:
    blocks = [pdf.text(_("Yours sincerely,") if letter.signatory else _("For the jury,"))]
    for name, title in signatories(letter):
        blocks += [pdf.space(28), pdf.text(f"{name}\n{title}")]
    return pdf.together(*blocks)


def specimen(letter: Letter, terms: list[FundTerms]) -> bytes:
    award = Particulars(
        number=42,
        day=timezone.localdate(),
        name=_("[student’s name]"),
        topic=_("[title of the topic]"),
        supervisor=_("[supervisor’s name]"),
        fund=terms[0].fund.name if terms else "",
        terms=terms[0] if terms else None,
    )
    return set_letter(letter, award, notice=_("Specimen: this letter awards nothing."))
