"""A run as a value: each event gives a new state."""

from dataclasses import replace
from typing import Self

from ..inputs.competition import Competition
from ..inputs.model import Protocol
from . import transitions
from .events import Event, Offered
from .standing import Standing


class State(Standing):
    """Never changed once `start` or `after` has returned it."""

    @classmethod
    def start(cls, competition: Competition, protocol: Protocol) -> Self:
        competition.table  # noqa: B018 - refuses a senseless competition now, not mid-run
        return cls(competition, Protocol(protocol), competition.grants)

    def after(self, *events: Event) -> Self:
        state = replace(
            self,
            open=dict(self.open),
            accepted=dict(self.accepted),
            cuts=dict(self.cuts),
            gone=dict(self.gone),
            relisted=dict(self.relisted),
        )
        for event in events:
            transitions.apply(state, event)
        # Once for all the events: checking each offer would make a long replay quadratic.
        if any(isinstance(event, Offered) for event in events):
            transitions.check_keepable(state, state.promises)
        return state

    def as_judged(self) -> Self:
        """A verdict once given stands: who leaves a closed run without a grant does not move it."""
        if self.announced is None:
            return self
        given_up = dict.fromkeys(self.announced.keys() - self.accepted.keys(), 0)
        return replace(self, cuts={**self.cuts_at_close, **given_up})
