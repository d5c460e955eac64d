"""The one question that an offer asks."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from protocols.answering import Answer
from protocols.models import Offer
from protocols.selectors import Ranking, standing_of
from students.models import Candidacy


@dataclass(frozen=True)
class Option:
    """One way to answer, with the topics that stay in play and those that go for good."""

    reply: Answer
    cut: int | None = None
    kept: tuple[Candidacy, ...] = ()
    dropped: tuple[Candidacy, ...] = ()
    filled: tuple[Candidacy, ...] = ()
    """They stay too, but announced awards leave no room on them."""

    @property
    def key(self) -> str:
        return self.reply.value if self.cut is None else f"{self.reply}-{self.cut}"

    @property
    def label(self) -> str:
        if self.reply is Answer.ACCEPT:
            return _("Accept the offer")
        if not self.kept:
            return _("Decline, and leave the competition")
        titles = ", ".join(_("“%(title)s”") % {"title": pair.topic} for pair in self.kept)
        return _("Decline, and stay in the running only for %(topics)s") % {"topics": titles}


def options_for(offer: Offer, ranking: Ranking | None = None) -> dict[str, Option]:
    """Tied topics stay or go together, so there is one way to decline for each better rank."""
    ranking, standing = ranking or Ranking(offer.student), standing_of(offer.student)
    wanted = ranking.wanted(standing.cut if standing else None)
    filled, worst = ranking.sift(wanted).filled, ranking.worst_rank(offer)
    declines: dict[tuple[Candidacy, ...], Option] = {}
    for cut in sorted({pair.rank for pair in wanted if pair.rank < worst}, reverse=True):
        within = [pair for pair in wanted if pair.rank <= cut]
        if kept := tuple(pair for pair in within if pair not in filled):
            aside = tuple(pair for pair in within if pair in filled)
            option = Option(Answer.DECLINE, cut, kept, tuple(wanted[len(within) :]), aside)
            declines.setdefault(kept, option)
    options = [Option(Answer.ACCEPT), *declines.values()]
    if wanted and wanted[0].rank < worst:
        leave = Option(Answer.WITHDRAW, None, (), tuple(wanted))
    else:
        leave = Option(Answer.DECLINE, 0, (), tuple(wanted))
    return {option.key: option for option in [*options, leave]}


def parse_answer(key: str) -> tuple[Answer, int | None]:
    """What an option's key stands for, even once its offer has ended. Raises ValueError."""
    reply, dash, cut = key.partition("-")
    return Answer(reply), int(cut) if dash else None


class AnswerForm(forms.Form):
    answer = forms.ChoiceField(
        label=gettext_lazy("What is your answer?"),
        widget=forms.RadioSelect,
        error_messages={"required": gettext_lazy("Choose one of the answers.")},
    )

    def __init__(self, options: dict[str, Option], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(key, option.label) for key, option in options.items()]
        self.fields["answer"].choices = choices  # type: ignore[attr-defined]


class WithdrawalForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)
