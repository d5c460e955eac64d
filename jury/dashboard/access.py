from django.core.exceptions import PermissionDenied

from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Campaign
from jury.scoring.recusal import sight_of


def require_whole_sight(user: User, campaign: Campaign) -> None:
    """For whatever is made of many values, and so tells of each."""
    require(user, campaign, *JURY)
    if not sight_of(user, campaign).whole:
        raise PermissionDenied
