"""Telling students that their answer no longer stands. It ceased to without waiting for this."""

from django.db.models import QuerySet

from grants.campaigns.access import locked
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign
from protocols.in_advance.services import tell
from protocols.models import StandingAnswer
from protocols.standing_answers import Acceptance

AT_ONCE = 200  # under one hold of the lock, which answers also need


def sweep() -> None:
    answers = StandingAnswer.objects.all()
    ended = answers.own().filter(acceptance=Acceptance.STANDS)
    ended = ended.exclude(pk__in=answers.in_force().values("pk"))
    for found, tell_of in [(_disowned(), _set_aside), (ended, _end)]:
        for campaign in Campaign.objects.filter(pk__in=found.values("student__campaign")):
            with locked(campaign):
                of_campaign = found.filter(student__campaign=campaign)
                for answer in of_campaign.select_related("student__user")[:AT_ONCE]:
                    answer.student.campaign = campaign
                    tell_of(answer)


def _disowned() -> QuerySet[StandingAnswer]:
    return StandingAnswer.objects.exclude(pk__in=StandingAnswer.objects.own().values("pk"))


def _set_aside(answer: StandingAnswer) -> None:
    """The address or the application is no longer the one that it was given for."""
    student, campaign = answer.student, answer.student.campaign
    log(campaign, None, Action.STANDING_DROPPED, student_id=student.pk)
    if not (student.retracted_at or campaign.launched_at):  # a run tells of its own changes
        tell(student, "set_aside", with_key=True)
    answer.delete()


def _end(answer: StandingAnswer) -> None:
    student, answer.acceptance = answer.student, answer.state
    answer.save(update_fields=["acceptance"])
    after = {"acceptance": answer.acceptance}
    log(student.campaign, None, Action.STANDING_ENDED, student_id=student.pk, after=after)
    tell(student, "ended", with_key=True, answer=answer)
