"""What each event needs and what it does. These functions write to the copy that `after` makes."""

from collections.abc import Mapping
from typing import assert_never

from ..base.errors import BrokenPromise, Refused, gettext_noop
from ..inputs.model import MAX_COUNT, Protocol, check_count
from ..inputs.rules import POOL
from ..inputs.table import ranked
from . import amending, events
from .keeping import check_keepable, paying_funds
from .standing import Standing

WHILE_CLOSED = events.Withdrew | events.Revoked | events.Reopened


def apply(state: Standing, event: events.Event) -> None:
    if state.announced is not None and not isinstance(event, WHILE_CLOSED):
        raise Refused(gettext_noop("The run is closed."))
    match event:
        case events.Accepted(student):
            _require_open(state, student)
            state.accepted[student] = state.open.pop(student)
        case events.Offered():
            _offer(state, event)
        case events.Declined(student, cut):
            _decline(state, student, cut)
        case events.Narrowed(student, cut):
            _narrow(state, student, cut)
        case events.Withdrew() | events.Expired() | events.Revoked():
            _leave(state, event)
        case events.Readmitted(student):
            _readmit(state, student)
        case events.GrantsSet(grants):
            _set_grants(state, grants)
        case events.TopicWithdrawn(topic):
            _withdraw_topic(state, topic)
        case events.StudentAdded():
            _add_student(state, event)
        case events.ValueCorrected():
            _correct_value(state, event)
        case (
            events.PoolNamed()
            | events.FundAdded()
            | events.FundResized()
            | events.LimitResized()
            | events.GrantsMoved()
            | events.Regrouped()
        ):
            amending.amend(state, event)
        case events.Switched(protocol):
            _switch(state, Protocol(protocol))
        case events.Closed(matching, funds):
            _close(state, matching, funds)
        case events.Reopened():
            _reopen(state)
        case _:
            assert_never(event)
    state.steps += 1
    if not (state.open or state.accepted):  # no promise is left to regret
        state.gambled = state.disturbed = False


def _offer(state: Standing, event: events.Offered) -> None:
    if not event.offers or not 0 <= event.seen <= state.steps:
        raise Refused(gettext_noop("These offers do not come from a decision of this run."))
    for student, topics in event.offers.items():
        if student in state.open or student in state.accepted:
            raise Refused(gettext_noop("Student %(student)s holds a promise."), student=student)
        if not topics or len(set(topics).intersection(state.list_of(student))) < len(topics):
            raise Refused(
                gettext_noop("The offer to student %(student)s is not from their list."),
                student=student,
            )
        state.open[student] = tuple(topics)
    if len(state.open) + len(state.accepted) > state.grants:
        raise BrokenPromise(event.offers)
    state.has_offered = True
    state.gambled |= state.protocol in (Protocol.ROLLING, Protocol.MAX_SUM)
    # A fixed offer decided just before a better topic was freed may not be the heaviest pair.
    state.disturbed |= state.protocol is Protocol.MAX and event.seen <= state.freed_at


def _require_open(state: Standing, student: int) -> None:
    if student not in state.open:
        raise Refused(gettext_noop("Student %(student)s has no open offer."), student=student)


def _decline(state: Standing, student: int, cut: int) -> None:
    _require_open(state, student)
    if not 0 <= cut < state.worst_rank(student):
        raise Refused(gettext_noop("Declining gives up at least the offer’s last-ranked topics."))
    del state.open[student]
    state.cuts[student] = cut


def _narrow(state: Standing, student: int, cut: int) -> None:
    state.pairs_of(student)
    if student in state.open or student in state.accepted:
        raise Refused(gettext_noop("Student %(student)s holds a promise."), student=student)
    if not 0 < cut < state.cuts.get(student, MAX_COUNT):
        raise Refused(gettext_noop("A shorter list keeps some ranks, and brings none back."))
    state.cuts[student] = cut


def _leave(state: Standing, event: events.Withdrew | events.Expired | events.Revoked) -> None:
    student = event.student
    state.pairs_of(student)
    if student in state.gone:
        raise Refused(gettext_noop("Student %(student)s has already left."), student=student)
    if isinstance(event, events.Expired):
        _require_open(state, student)
    if isinstance(event, events.Revoked) and not (
        student in state.open or student in state.accepted
    ):
        raise Refused(gettext_noop("Student %(student)s holds no promise."), student=student)
    state.open.pop(student, None)
    state.paid.pop(student, None)
    if state.accepted.pop(student, None):
        # The others cannot move to the freed topic once theirs is fixed.
        state.disturbed |= state.closed or state.protocol is Protocol.MAX
        state.freed_at = state.steps
    state.cuts[student] = 0
    state.gone[student] = event


def _readmit(state: Standing, student: int) -> None:
    state.pairs_of(student)
    state.gone.pop(student, None)
    if state.cuts.pop(student, None) is None:
        return
    state.disturbed = True
    if student in state.open and state.protocol.offers_whole_lists:
        # A promise of more topics is only easier to keep.
        wider = {*state.open[student], *state.list_of(student)}
        state.open[student] = tuple(topic for topic in state.pairs_of(student) if topic in wider)


def _set_grants(state: Standing, grants: int) -> None:
    check_count(grants)
    if state.rules:
        if len(state.rules.funds) > 1:
            raise Refused(gettext_noop("There are several funds: say which one changes."))
        amending.resize_fund(state, state.rules, state.rules.funds[0], grants)
        return
    if latest := list(state.promises)[grants:]:
        raise BrokenPromise(latest)
    # Max-sum's bound rests on a first phase that used the final number of grants.
    state.disturbed |= grants < state.grants
    state.disturbed |= grants > state.grants and state.protocol is Protocol.MAX_SUM
    state.grants = grants


def _withdraw_topic(state: Standing, topic: int) -> None:
    if topic not in state.launched.table.network.node or topic in state.withdrawn_topics:
        raise Refused(gettext_noop("Topic %(topic)s is not in the run."), topic=topic)
    narrowed = {
        student: tuple(other for other in topics if other != topic)
        for student, topics in state.promises.items()
        if topic in topics
    }
    if stranded := [student for student, topics in narrowed.items() if not topics]:
        raise BrokenPromise(stranded)
    for student, topics in narrowed.items():
        (state.open if student in state.open else state.accepted)[student] = topics
    if narrowed and not state.ruled:  # under rules, `after` checks every change
        check_keepable(state, state.promises)
    state.withdrawn_topics |= {topic}
    state.disturbed = True


def _add_student(state: Standing, event: events.StudentAdded) -> None:
    student, table = event.student, state.launched.table
    if student in table.position or student in state.relisted:
        raise Refused(gettext_noop("Student %(student)s is already in the run."), student=student)
    if any(pair.student != student for pair in event.pairs):
        raise Refused(gettext_noop("A late applicant can only bring their own pairs."))
    state.relisted[student] = ranked(list(event.pairs), table.network.node)
    state.late_pairs += tuple(event.pairs)
    if event.groups:
        amending.regroup(state, {}, {student: event.groups})
    state.disturbed = True


def _correct_value(state: Standing, event: events.ValueCorrected) -> None:
    pairs = state.pairs_of(event.student)
    if event.topic not in pairs:
        raise Refused(
            gettext_noop("Student %(student)s did not apply to topic %(topic)s."),
            student=event.student,
            topic=event.topic,
        )
    corrected = pairs | {event.topic: pairs[event.topic]._replace(value=event.value)}
    state.relisted[event.student] = ranked(list(corrected.values()), pairs)
    state.disturbed |= corrected != pairs


def _switch(state: Standing, protocol: Protocol) -> None:
    if protocol not in state.protocol.switches:
        raise Refused(
            gettext_noop("A run cannot switch from %(old)s to %(new)s."),
            old=state.protocol.value,
            new=protocol.value,
        )
    state.protocol = protocol


def _close(state: Standing, matching: Mapping[int, int], funds: Mapping[int, int]) -> None:
    if state.open:
        raise Refused(gettext_noop("A run cannot close while an offer is open."))
    if broken := [s for s, topics in state.accepted.items() if matching.get(s) not in topics]:
        raise BrokenPromise(broken)
    if len(matching) > len(state.accepted):
        raise Refused(gettext_noop("The matching holds a student who has not accepted."))
    if not state.ruled:
        check_keepable(state, {student: (topic,) for student, topic in matching.items()})
    funds = funds or paying_funds(state, matching)
    known = {fund.id for fund in state.rules.funds} if state.rules else {POOL}
    if funds.keys() != matching.keys() or not known.issuperset(funds.values()):
        raise Refused(gettext_noop("Each award is paid by one of the run’s funds."))
    if moved := [student for student, fund in state.paid.items() if funds[student] != fund]:
        raise BrokenPromise(moved)
    state.paid = dict(funds)
    state.announced, state.cuts_at_close = dict(matching), dict(state.cuts)


def _reopen(state: Standing) -> None:
    if state.announced is None:
        raise Refused(gettext_noop("The run is not closed."))
    fixed: dict[int, tuple[int, ...]] = {s: (state.announced[s],) for s in state.accepted}
    state.disturbed |= fixed != state.accepted or state.ruled
    state.accepted, state.announced = fixed, None
