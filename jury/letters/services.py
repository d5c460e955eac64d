from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from jury.letters import wording
from jury.letters.doubts import doubts_of
from jury.letters.models import FundTerms, Letter
from students.access import read_again
from students.models import Student

CHAIRS = [f.name for f in Letter._meta.fields if f.name not in ("campaign", "tolerated")]


def save_letter(actor: User, letter: Letter, terms: Sequence[FundTerms] = ()) -> None:
    """Letters are set when they are downloaded, so this changes those of a closed run too."""
    campaign = letter.campaign
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        check(letter, terms)
        own = {name: getattr(letter, name) for name in CHAIRS}
        Letter.objects.update_or_create(campaign=campaign, defaults=own)
        funds = set(campaign.funds.values_list("pk", flat=True))
        for row in terms:
            if row.fund_id in funds:
                row.save()
        log(campaign, actor, Action.LETTER_SAVED)


def check(letter: Letter, terms: Sequence[FundTerms]) -> None:
    for row in (letter, *terms):
        row.clean_fields(exclude=["campaign", "fund", "logo"])
    if not letter.currency and any(row.amount for row in (letter, *terms)):
        raise ValidationError({"currency": _("Give the currency of the amount.")})
    printed = {
        "institution": letter.campaign.institution,
        "fund": letter.campaign.funds.exists(),
        "amount": letter.amount or (terms and all(row.amount for row in terms)),
        "duration": letter.months or (terms and all(row.months for row in terms)),
        "start": letter.starts_on,
    }
    for language, text in letter.wordings.items():
        try:
            wording.check(text, blank={name for name, there in printed.items() if not there})
        except ValidationError as error:
            raise ValidationError({f"wording_{language}": error}) from None


def tolerate(actor: User, campaign: Campaign, characters: Collection[str]) -> None:
    """Let letters go with these characters printed as their numbers."""
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        letter = Letter.of(campaign)
        doubtful = {sign for doubt in doubts_of(letter) for sign in doubt.characters}
        if new := doubtful.intersection(characters):
            letter.tolerated += "".join(sorted(new))
            letter.save()
            log(campaign, actor, Action.LETTERS_RELEASED)


def correct_name(actor: User, student: Student, *, name: str) -> None:
    """A letter must have the name that the passport has, even after the launch."""
    require(actor, student.campaign, Role.CHAIR)
    with locked(student.campaign):
        read_again(student)
        if not (student.user and student.user.is_active):
            raise ValidationError(_("This student has no account, and so no letter."))
        before, student.name = student.name, " ".join(name.split())
        student.clean_fields()
        student.save()
        note = f"{before} → {student.name}"
        log(student.campaign, actor, Action.NAME_CORRECTED, student_id=student.pk, note=note)
