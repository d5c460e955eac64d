"""A run as a value: each event gives a new state."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Self

from ..inputs.competition import Competition
from ..inputs.model import Protocol
from ..inputs.suiting import check_size, check_suitable
from . import transitions
from .events import Answer, Event, Offered
from .keeping import check_keepable
from .standing import Standing


class State(Standing):
    """Never changed once `start` or `after` has returned it."""

    @classmethod
    def start(cls, competition: Competition, protocol: Protocol) -> Self:
        check_suitable(competition, Protocol(protocol))
        competition.table  # noqa: B018 - refuses a senseless competition now, not mid-run
        return cls(competition, Protocol(protocol), competition.grants, rules=competition.rules)

    def after(self, *events: Event) -> Self:
        state = self.replayed(events)
        # Once for all the events: checking each would make a long replay quadratic.
        if state.ruled and not all(isinstance(event, Answer) for event in events):
            check_size(state.competition)
            check_keepable(state, state.promises)
            check_suitable(state.competition, state.protocol)
        elif any(isinstance(event, Offered) for event in events):
            check_keepable(state, state.promises)
        return state

    def replayed(self, events: Iterable[Event]) -> Self:
        """For events that were checked when they happened. Under rules, it solves nothing."""
        state = replace(
            self,
            open=dict(self.open),
            accepted=dict(self.accepted),
            cuts=dict(self.cuts),
            gone=dict(self.gone),
            paid=dict(self.paid),
            relisted=dict(self.relisted),
        )
        for event in events:
            transitions.apply(state, event)
        return state

    def as_judged(self) -> Self:
        """A verdict once given stands: who leaves a closed run without a grant does not move it."""
        if self.announced is None:
            return self
        given_up = dict.fromkeys(self.announced.keys() - self.accepted.keys(), 0)
        return replace(self, cuts={**self.cuts_at_close, **given_up})
