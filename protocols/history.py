"""A run's stored steps, and the engine's view of them."""

from datetime import datetime
from functools import lru_cache
from typing import Any

from protocols import engine
from protocols.models import Frozen, Outlook, Run, Step


def append(run: Run, *events: engine.Event) -> None:
    """Call it under the campaign's lock, with the run as read there."""
    Step.objects.bulk_create(
        Step(run=run, number=number, event=engine.event_to_json(event))
        for number, event in enumerate(events, run.steps + 1)
    )
    run.steps += len(events)
    run.save(update_fields=["steps"])


def events_of(run: Run, after: int = 0) -> list[engine.Event]:
    """No further than the run as it was read, though others may have added steps since."""
    steps = run.history.filter(number__gt=after, number__lte=run.steps)
    return [engine.event_from_json(event) for event in steps.values_list("event", flat=True)]


def start_of(run: Run) -> engine.State:
    return _start(run.pk, run.campaign.launched_at)


@lru_cache(maxsize=4)
def _start(run_id: int, launched_at: datetime | None) -> engine.State:
    # The input never changes, and indexing it costs more than a decision. The date is in the key
    # because an id can come again: after a rollback, or in another database.
    frozen = Frozen.objects.get(run=run_id)
    competition = engine.Competition.from_json(frozen.competition)
    return engine.State.start(competition, engine.Protocol(frozen.protocol))


def state_of(run: Run) -> engine.State:
    return start_of(run).replayed(events_of(run))


def record_of(run: Run) -> dict[str, Any]:
    """The versioned record that `phdgrants verify` replays. It holds every value."""
    start, frozen = start_of(run), Frozen.objects.get(run=run)
    record = engine.record(start.competition, start.protocol, events_of(run))
    if not frozen.salt:
        return record
    # As they are stored, since a later release may write the same things in another way.
    steps = run.history.filter(number__lte=run.steps).values_list("event", flat=True)
    return record | {"competition": frozen.competition, "events": list(steps), "salt": frozen.salt}


def update_outlook(run: Run) -> None:
    behind = Outlook.objects.filter(run=run, steps__lt=run.steps)
    if behind.exists():
        state = state_of(run)
        spending = engine.spending(state).to_json() if state.rules else {}
        behind.update(spending=spending, **_outlook(state, engine.best_matching(state)))


def outlook_of(run: Run) -> Outlook:
    """As the run stands. Only while the stored one lags is the run's input read and solved."""
    stored = Outlook.objects.filter(run=run, steps=run.steps).first()
    if stored and stored.awards is not None:
        return stored
    state = state_of(run)
    return Outlook(**_outlook(state, stored.topics if stored else engine.best_matching(state)))


def _outlook(state: engine.State, matching: dict[int, int]) -> dict[str, Any]:
    paying = engine.paying_funds(state, matching) if state.rules else {}
    return {
        "steps": state.steps,
        "guarantee": engine.guarantee(state.as_judged()),
        "matching": list(matching.items()),
        "awards": [[*state.pairs_of(s)[topic], paying.get(s)] for s, topic in matching.items()],
        "grants": state.grants,
        "value": engine.to_decimal(engine.value_of(state, matching)),
    }
