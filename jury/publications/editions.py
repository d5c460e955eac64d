"""A publication with its lists, stored or only previewed."""

import hashlib
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from jury.publications.models import Publication, Section
from protocols.models import Run
from protocols.outcome.lists import Lists, lists_of
from students.funding.selectors import discretion_of


class Edition(NamedTuple):
    publication: Publication
    sections: list[Section]

    def digest(self) -> str:
        """Of what it says, whatever its date."""
        head = self.publication
        words = [head.by, head.title, head.institution, head.note, head.is_exact]
        words += [(s.is_main, s.fund, s.lines, s.is_cut) for s in self.sections]
        return hashlib.sha256(repr(words).encode()).hexdigest()

    def explained(self) -> list[tuple[Section, str]]:
        """Each list with what it means, for the page and the PDF alike."""
        return [(section, self._meaning(section)) for section in self.sections]

    def fingerprints(self) -> list[tuple[str, str]]:
        """With their names. They tell nothing of the run, and let an auditor check its record."""
        head = self.publication
        named = [
            (_("Fingerprint of the launch"), head.fingerprint),
            (_("Fingerprint of the last close"), head.closing_fingerprint),
        ]
        return [(name, fingerprint) for name, fingerprint in named if fingerprint]

    def _meaning(self, section: Section) -> str:
        if section.is_main and section.lines:
            return _("These candidates held an offer of a grant, or had accepted one.")
        if not section.lines:
            return _("Nobody is on this list.")
        if self.publication.is_exact:
            order = _(
                "The order is exact: nobody on this list is offered a topic ahead of someone above "
                "them who wants it."
            )
        else:
            order = _("The order is indicative: an offer may go to someone further down the list.")
        cut = _("The list goes on beyond those shown here.") if section.is_cut else ""
        return " ".join([_("Being on this list is not an offer."), order, cut]).strip()


def stored(publication: Publication) -> Edition:
    return Edition(publication, list(publication.sections.all()))


def public_lists(run: Run) -> Lists:
    return lists_of(run, discretion_of(None, run.campaign))


def draft(
    campaign: Campaign, lists: Lists, *, by: str, note: str = "", longest: int | None = None
) -> Edition:
    """Unsaved. `longest` cuts each reserve list."""
    reserves = [(fund.name if fund else "", students) for fund, students in lists.reserves]
    shown = {*lists.main, *(pk for _fund, students in reserves for pk in students[:longest])}
    labels = _labels(campaign, shown, by)

    def lines(students: list[int]) -> list[list[object]]:
        return [[pk, labels[pk]] for pk in students]

    sections = [Section(is_main=True, lines=lines(lists.main))]
    for fund, students in reserves or [("", [])]:
        first = students[:longest]
        sections.append(
            Section(is_main=False, fund=fund, lines=lines(first), is_cut=first != students)
        )
    run = Run.objects.get(campaign=campaign)
    publication = Publication(
        campaign=campaign,
        by=by,
        title=campaign.name,
        institution=campaign.institution,
        note=note,
        is_exact=lists.exact,
        time_zone=campaign.time_zone,
        fingerprint=run.fingerprint,
        closing_fingerprint=run.closing_fingerprint if run.is_closed else "",
    )
    return Edition(publication, sections)


def _labels(campaign: Campaign, ids: Collection[int], by: str) -> dict[int, str]:
    """Never an address. An erased student has neither name nor number."""
    rows = campaign.students.filter(pk__in=ids).values_list(
        "pk", "number", "name", "key", "reference"
    )
    if by == Publication.By.NUMBER:
        return {pk: number for pk, number, *_names in rows}
    bearers = Counter(key for _pk, _number, _name, key, _reference in rows)
    return {
        pk: f"{name} ({number})" if name and bearers[key] > 1 else name or reference or number
        for pk, number, name, key, reference in rows
    }
