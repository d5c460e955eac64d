from protocols.models.offer import Offer, OfferQuerySet, Standing
from protocols.models.run import Frozen, Outlook, Run, Step
from protocols.models.standing_answer import StandingAnswer

__all__ = [
    "Frozen",
    "Offer",
    "OfferQuerySet",
    "Outlook",
    "Run",
    "Standing",
    "StandingAnswer",
    "Step",
]
