"""The engine's terms, in the jury's words."""

from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

from protocols.engine import Guarantee, Protocol

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Description(NamedTuple):
    name: "StrOrPromise"
    summary: "StrOrPromise"


PROTOCOLS: dict[str, Description] = {
    Protocol.SAFE: Description(
        _("Safe"),
        _(
            "The best matching, in few waves. It offers at once to all who belong in it, "
            "whatever the others answer."
        ),
    ),
    Protocol.MERIT: Description(
        _("Merit"),
        _(
            "The best candidate chooses first. Each is offered their best topic that no stronger "
            "candidate has taken, and may move up as others decline."
        ),
    ),
    Protocol.ROLLING: Description(
        _("Rolling"),
        _("The fastest, and nearly always close to the best. Every free grant is on offer."),
    ),
    Protocol.SEQUENTIAL: Description(
        _("Sequential"), _("The best matching, slowly: one offer at a time.")
    ),
    Protocol.MAX_SUM: Description(
        _("Max-sum"), _("One large wave, then one offer at a time. It may miss the best matching.")
    ),
    Protocol.MAX: Description(
        _("Max"),
        _("One offer at a time, each of a single topic. At least half of the best value."),
    ),
}

GUARANTEES: dict[str, "StrOrPromise"] = {
    Guarantee.OPTIMAL: _("The best matching that the students’ answers allow."),
    Guarantee.KEEPS_PROMISES: _("The best matching that keeps the promises already made."),
    Guarantee.HALF: _("At least half the value of the best matching."),
    Guarantee.MERIT: _("Nobody misses a topic that they prefer, except to stronger candidates."),
    Guarantee.NONE: _("No guarantee on the value."),
}

UNDER_MERIT: dict[str, "StrOrPromise"] = {
    Guarantee.KEEPS_PROMISES: _("Merit order, as far as the promises already made allow."),
    Guarantee.NONE: _("Every promise is kept, but merit order is not guaranteed."),
}


def guarantee_words(protocol: str, guarantee: str) -> "StrOrPromise":
    return (GUARANTEES | UNDER_MERIT if protocol == Protocol.MERIT else GUARANTEES)[guarantee]
