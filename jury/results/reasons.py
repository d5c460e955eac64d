"""Why a student has no grant, and why a grant has no student, in the jury's words."""

from collections import defaultdict
from collections.abc import Mapping

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Action, Campaign
from protocols import engine
from protocols.outcome.endings import Ending
from students.models import Candidacy
from students.selection.models import Failure
from students.selection.selectors import put_out


class Reason(TextChoices):
    """The engine's `Why`, and what it cannot know since those pairs never entered the run."""

    STILL_TO_OFFER = "still-to-offer", _("In line for an offer, if the others accept theirs.")
    CUT_SHORT = "cut-short", _("Next in line for a grant, but no new offer goes out.")
    OFFERS_ENDED = "offers-ended", _("Next in line for a grant, but the run has closed.")
    PROMISED_FIRST = (
        "promised-first",
        _("Would be in the best matching, but for promises already made to others."),
    )
    OUTVALUED = "outvalued", _("The grants go to other candidates, on the jury’s values.")
    TOPIC_FULL = "topic-full", _("No place is left on the topics that they still want.")
    SUPERVISOR_FULL = (
        "supervisor-full",
        _("A topic that they want has a place, but its supervisor can take no more grants."),
    )
    LIMIT_FULL = "limit-full", _("A limit is reached on what they still want.")
    FUNDS_FULL = "funds-full", _("The funds that may pay for them have no grant left.")
    NO_FUND = "no-fund", _("No fund may pay for them on any of their topics in the run.")
    NOT_FUNDABLE = (
        "not-fundable",
        _("Valued below the minimum for a grant on each of their topics."),
    )
    DECLINED = "declined", _("Declined an offer, and wants no topic that is left to them.")
    WITHDREW = "withdrew", _("Withdrew from the competition.")
    NO_ANSWER = "no-answer", _("Did not answer an offer by its deadline.")
    REVOKED = "revoked", _("The jury revoked its promise.")
    TOPIC_WITHDRAWN = "topic-withdrawn", _("Each of their topics in the run was withdrawn.")
    INELIGIBLE = "ineligible", _("Ruled ineligible by the jury.")
    PAIRS_INELIGIBLE = "pairs-ineligible", _("Ruled ineligible for each topic applied to.")
    NOT_APPROVED = "not-approved", _("Applied only to topics that were not approved.")
    INELIGIBLE_OR_NOT_APPROVED = (
        "ineligible-or-not-approved",
        _("Ruled ineligible for some of their topics; the others were not approved."),
    )
    BELOW_PASS_MARK = "below-pass-mark", _("Below the pass mark of a stage.")
    NOT_SHORTLISTED = "not-shortlisted", _("Not shortlisted.")
    REMOVED = "removed", _("Taken off a stage’s list by the chair.")
    RETRACTED = "retracted", _("Withdrew their application before the offers began.")
    ERASED = "erased", _("Taken out of the run when their personal data was erased.")
    NEVER_APPLIED = "never-applied", _("Applied to no topic.")
    HIDDEN = "hidden", _("The reason rests on values, some of which are hidden from you.")
    PRIVATE = "private", _("The reason may rest on groups that only the chair can see.")


# Each compares the values of many students, so it may tell of any one that is hidden.
FROM_VALUES = {
    Reason.STILL_TO_OFFER,
    Reason.CUT_SHORT,
    Reason.OFFERS_ENDED,
    Reason.PROMISED_FIRST,
    Reason.OUTVALUED,
    Reason.TOPIC_FULL,
    Reason.SUPERVISOR_FULL,
    Reason.LIMIT_FULL,
    Reason.FUNDS_FULL,
    Reason.NO_FUND,
    Reason.NOT_FUNDABLE,
    Reason.BELOW_PASS_MARK,
    Reason.NOT_SHORTLISTED,
    Reason.REMOVED,
}
# A hidden group changes which of a student's topics count, and so any of these.
FROM_GROUPS = FROM_VALUES - {
    Reason.NOT_FUNDABLE,
    Reason.BELOW_PASS_MARK,
    Reason.NOT_SHORTLISTED,
    Reason.REMOVED,
}


class Unused(TextChoices):
    STILL_TO_OFFER = "still-to-offer", _("An offer is still to be made.")
    CUT_SHORT = "cut-short", _("A student is next in line, but no new offer goes out.")
    OFFERS_ENDED = "offers-ended", _("A student is next in line, but the run has closed.")
    WOULD_LOWER_TOTAL = (
        "would-lower-total",
        _("Funding one more student would move others to topics that lower the total value."),
    )
    PLACES_FULL = (
        "places-full",
        _("The students who remain want only topics or supervisors that are full."),
    )
    LIMIT_FULL = "limit-full", _("Students remain, but a limit is reached.")
    NOBODY_LEFT = "nobody-left", _("No student is left who wants a topic and can be funded on it.")
    HIDDEN = "hidden", _("The reason rests on values, some of which are hidden from you.")
    PRIVATE = "private", _("The reason may rest on groups that only the chair can see.")


LEAVINGS = {
    Ending.DECLINED_AND_LEFT: _("Declined an offer, and left the competition."),
    Ending.DECLINED_THEN_WITHDREW: _("Declined an offer, and later withdrew."),
    Ending.GAVE_UP_GRANT: _("Accepted a grant, and later gave it up."),
}


def in_words(reason: Reason, ending: Ending | None, rules: str = "") -> str:
    """The reason, with the student's own part in it. `rules` says it better, by their names."""
    label = rules or str(reason.label)
    if reason is Reason.WITHDREW and ending in LEAVINGS:
        return str(LEAVINGS[ending])
    if ending is Ending.DECLINED_AND_WAITED and reason is not Reason.DECLINED:
        return f"{_('Declined an offer, and kept fewer topics.')} {label}"
    if ending is Ending.GAVE_UP_TOPICS:
        rest = _("They want no topic that is left to them.") if reason is Reason.DECLINED else label
        return f"{_('Gave up some topics in advance.')} {rest}"
    return label


def by_reason(campaign: Campaign, found: Mapping[int, engine.Why]) -> dict[str, list[int]]:
    """To the engine, a student with no pair in the run never applied. The campaign knows better."""
    kept_out = _kept_out(campaign)
    erasures = campaign.entries.filter(action=Action.PERSON_ERASED, after__has_key="status")
    taken_out = set(erasures.values_list("student_id", flat=True))
    students = defaultdict(list)
    for student, why in found.items():
        reason = Reason(why)
        if reason is Reason.NEVER_APPLIED:
            reason = kept_out.get(student, reason)
        elif student in taken_out:
            reason = Reason.ERASED
        students[reason.value].append(student)
    return students


def _kept_out(campaign: Campaign) -> dict[int, Reason]:
    """For each applicant, what must have happened if none of their pairs entered the run."""
    pairs = Candidacy.objects.filter(student__campaign=campaign).values_list("student", flat=True)
    eligible = set(pairs.filter(eligible=True).distinct())
    ruled_out = set(pairs.filter(eligible=False).distinct())
    ineligible = campaign.students.filter(eligible=False).values_list("pk", flat=True)
    failed = Failure.objects.filter(stage__campaign=campaign).values_list("student", flat=True)
    retracted = campaign.students.exclude(retracted_at=None).values_list("pk", flat=True)
    return (
        dict.fromkeys(retracted, Reason.RETRACTED)
        | dict.fromkeys(eligible, Reason.NOT_APPROVED)
        | dict.fromkeys(ruled_out, Reason.PAIRS_INELIGIBLE)
        | dict.fromkeys(eligible & ruled_out, Reason.INELIGIBLE_OR_NOT_APPROVED)
        | dict.fromkeys(failed, Reason.BELOW_PASS_MARK)
        | {pk: Reason(result) for pk, result in put_out(campaign).values_list("student", "result")}
        | dict.fromkeys(ineligible, Reason.INELIGIBLE)
    )
