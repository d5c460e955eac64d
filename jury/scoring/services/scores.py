from collections.abc import Mapping
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign
from jury.scoring.models import ABSTAIN, Box, Criterion, Mark, Rules, mark_of
from jury.scoring.recusal import recusal_of
from jury.scoring.services.checks import check_number, gone
from jury.scoring.values import by_criteria, pairs_of


def set_scores(actor: User, campaign: Campaign, marks: Mapping[Box, Mark]) -> None:
    """Save all of these scores as the actor's own, or none of them."""
    with preparing(campaign):
        sight = recusal_of(actor, campaign)
        seated = campaign.members.filter(user=actor).exists()
        if not seated or not all(sight.sees(box.student_id, box.topic_id) for box in marks):
            raise PermissionDenied
        if not by_criteria(campaign):
            raise ValidationError(_("This campaign is not scored on criteria."), code="direct")
        criteria = campaign.criteria.in_bulk()
        top = Rules.of(campaign).top_score
        for box, mark in marks.items():
            _check_box(campaign, criteria.get(box.criterion_id), box)
            if isinstance(mark, Decimal):
                check_number(mark, top)
            _write(actor, campaign, box, mark)


def _check_box(campaign: Campaign, criterion: Criterion | None, box: Box) -> None:
    if criterion is None:
        raise gone()
    ids = {"student": box.student_id, "topic": box.topic_id}
    given = {name: pk for name, pk in ids.items() if pk is not None}
    needed = set(ids) if criterion.about == Criterion.About.PAIR else {criterion.about}
    if set(given) != needed:
        message = _("This is not what the criterion “%(name)s” is about.") % {"name": criterion}
        raise ValidationError(message, code="subject")
    if not pairs_of(campaign).filter(**given).exists():
        raise gone()


def _write(actor: User, campaign: Campaign, box: Box, mark: Mark) -> None:
    stored = actor.scores.filter(**box._asdict())
    before = mark_of(stored.first())
    if mark == before:
        return
    stored.delete()
    if mark is not None:
        actor.scores.create(**box._asdict(), points=None if mark == ABSTAIN else mark)
    log(
        campaign,
        actor,
        Action.SCORE_SET,
        student_id=box.student_id,
        topic_id=box.topic_id,
        before={"criterion": box.criterion_id, "score": before},
        after={"criterion": box.criterion_id, "score": mark},
        confidential=True,
    )
