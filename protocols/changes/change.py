"""The shape that all changes share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Entry
from protocols import engine, history, notices
from protocols.access import locked_run, require_reason, run_of
from protocols.funding import refusal_of
from protocols.models import Run
from protocols.tasks import wake
from students.funding.selectors import discretion_of

MOST_NAMED = 5


@dataclass(frozen=True)
class Change:
    actor: User
    run: Run
    reason: str

    def apply(self, event: engine.Event) -> engine.State:
        """Add a step to the run, unless the engine finds that it cannot happen.

        If it makes the rules cross, the run goes on under the protocol that allows that.
        """
        try:
            state = history.state_of(self.run).after(event)
        except engine.BrokenPromise as broken:
            raise _broken(self.run, broken.students) from broken
        except engine.Refused as refused:
            crossing = isinstance(refused, engine.Unsuitable) and refused.crossings
            if not crossing or isinstance(event, engine.Switched):
                raise refusal_of(discretion_of(self.actor, self.run.campaign), refused) from refused
            self._roll_on()
            return self.apply(event)
        history.append(self.run, event)
        return state

    def _roll_on(self) -> None:
        """In the same transaction, so that no offer is made between the switch and the change."""
        run, rolling = self.run, engine.Protocol.ROLLING
        self.apply(engine.Switched(rolling))
        sides: dict[str, Any] = {
            "before": {"protocol": run.protocol},
            "after": {"protocol": rolling},
        }
        run.protocol = rolling
        run.save(update_fields=["protocol"])
        # Not the chair's own reason, which may speak of a hidden group.
        note = _("A change made the funding rules cross.")
        notices.tell_of_change(
            log(run.campaign, self.actor, Action.PROTOCOL_SWITCHED, note=note, **sides)
        )

    def set(self, setting: str, value: object) -> None:
        """Change one of the campaign's frozen settings."""
        campaign = self.run.campaign
        setattr(campaign, setting, value)
        campaign.clean_fields(exclude={f.name for f in campaign._meta.fields} - {setting})
        campaign.save(update_fields=[setting])

    def log(self, action: Action, **details: Any) -> Entry:
        return log(self.run.campaign, self.actor, action, note=self.reason, **details)

    def announce(self, action: Action, **details: Any) -> None:
        """Log it, and tell the jury."""
        notices.tell_of_change(self.log(action, **details))


@contextmanager
def changing(
    actor: User, campaign: Campaign, reason: str, *, even_closed: bool = False
) -> Iterator[Change]:
    require_reason(actor, campaign, reason)
    warm_up(campaign)
    with locked_run(campaign) as run:
        if run.is_closed and not even_closed:
            raise ValidationError(_("The run is closed. Reopen it first."), code="wrong-state")
        yield Change(actor, run, reason)
        wake(run)


def warm_up(campaign: Campaign) -> None:
    """Index the frozen input before taking the lock, which answers also need."""
    if run := run_of(campaign):
        history.start_of(run)


def _broken(run: Run, student_ids: Sequence[int]) -> ValidationError:
    offers = run.offers.promises().filter(student__in=student_ids[:MOST_NAMED])
    promises = [
        _("the promise made to %(student)s, of a grant on %(topics)s")
        % {"student": offer.student, "topics": _titles(run, offer.topics, offer.awarded_id)}
        for offer in offers.select_related("student__user")
    ]
    if more := len(student_ids[MOST_NAMED:]):
        promises.append(_("and %(count)s more") % {"count": more})
    if len(promises) == 1:
        message = _("This would break %(promises)s. Only revoking it frees the jury.")
    else:
        message = _("This would break at least one of these, unless one is revoked: %(promises)s.")
    return ValidationError(message % {"promises": " · ".join(promises)}, code="broken-promise")


def _titles(run: Run, offered: list[int], awarded: int | None) -> str:
    topics = run.campaign.topics.filter(pk__in=[awarded] if awarded else offered)
    return _(" or ").join(_("“%(title)s”") % {"title": topic} for topic in topics)
