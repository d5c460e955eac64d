from protocols.models.offer import Offer, OfferQuerySet, Standing
from protocols.models.run import Frozen, Outlook, Run, Step

__all__ = ["Frozen", "Offer", "OfferQuerySet", "Outlook", "Run", "Standing", "Step"]
