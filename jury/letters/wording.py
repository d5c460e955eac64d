"""The body of the letter: plain text with placeholders in braces, never a template."""

import re
from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants import pdf

PLACEHOLDERS = (
    *("name", "topic", "supervisor", "campaign", "institution"),
    *("fund", "amount", "duration", "start", "contact"),
)
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")


def standard() -> str:
    return _(
        "Following your acceptance of its offer, the jury of “{campaign}” awards you a grant to "
        "prepare a doctorate, on these terms.\n\nWe congratulate you. Keep this letter: you may be "
        "asked for it when you enrol. To arrange your enrolment, or with any question, write to "
        "{contact}."
    )


def used_in(wording: str) -> list[str]:
    return [name.strip().lower() for name in _PLACEHOLDER.findall(wording)]


def check(wording: str, blank: set[str]) -> None:
    """`blank` are the placeholders for which there would be nothing to print."""
    for name in used_in(wording):
        if name not in PLACEHOLDERS:
            problem = _("%(name)s is not a placeholder. You can use: %(known)s.")
        elif name in blank:
            problem = _("%(name)s would be empty. Fill it in, or take it out of the wording.")
        else:
            continue
        params = {"name": f"{{{name[:40]}}}", "known": listed()}
        raise ValidationError(problem % params, code="placeholder")
    if re.search("[{}]", _PLACEHOLDER.sub("", wording)):
        raise ValidationError(_("A brace, { or }, has no partner."), code="brace")


def listed() -> str:
    return ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)


def paragraphs(wording: str, values: Mapping[str, object]) -> list[str]:
    def filled(found: re.Match[str]) -> str:
        return pdf.fill("%(it)s", it=values[found[1].strip().lower()] or "—")

    return [_PLACEHOLDER.sub(filled, part) for part in re.split(r"\n\s*\n", wording.strip())]
