"""Who sits at a slot."""

from collections import defaultdict
from collections.abc import Collection

from django.conf import settings
from django.utils.module_loading import import_string

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from students.interviews.models import Slot


class Benches:
    def __init__(self, campaign: Campaign, student_ids: Collection[int] = ()) -> None:
        """It knows who is recused from these students."""
        self._members: defaultdict[int | None, list[User]] = defaultdict(list)
        for member in campaign.members.select_related("user").prefetch_related("panels"):
            for panel_id in (None, *(panel.pk for panel in member.panels.all())):
                self._members[panel_id].append(member.user)
        # Recusal is the jury's business, on the floor above.
        recusals = import_string(settings.INTERVIEW_RECUSALS)
        self._recused: set[tuple[int, int]] = (
            recusals(campaign, student_ids) if student_ids else set()
        )

    def of_panel(self, panel_id: int | None) -> set[int]:
        return {user.pk for user in self._members[panel_id]}

    def sitting(self, slot: Slot, student_id: int) -> list[User]:
        members = self._members[slot.panel_id]
        return [user for user in members if (user.pk, student_id) not in self._recused]
