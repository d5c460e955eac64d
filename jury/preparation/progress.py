"""Filters for how far students have got: in the stages, then in the run."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from protocols.models import Offer
from students.models import Student
from students.selection.selectors import invited, pairs_still_in

Filter = tuple[str, QuerySet[Student]]


def filters_of(campaign: Campaign) -> dict[str, Filter]:
    """By the value of `show`, each with its label."""
    filters = {
        f"stage-{stage.pk}": (_("Went on to: %(stage)s") % {"stage": stage}, invited(stage))
        for stage in list(campaign.stages.all())[1:]
    }
    if campaign.launched_at:
        students, offers = campaign.students, Offer.objects.filter(run__campaign=campaign)
        waiting = (
            students.filter(pk__in=pairs_still_in(campaign).values("student"))
            .exclude(pk__in=offers.promises().values("student"))
            .exclude(standing__cut=0)
        )
        filters |= {
            "offered": (_("With an offer to answer"), students.filter(offers__in=offers.open())),
            "accepted": (_("Who have accepted"), students.filter(offers__in=offers.accepted())),
            "waiting": (_("Waiting for an offer"), waiting),
        }
    return filters
