from grants.campaigns.models.audit import Action, Entry, Note
from grants.campaigns.models.campaign import MAX_VALUE, Campaign, Member, Role, value_field
from grants.campaigns.models.topics import Supervisor, Topic

__all__ = [
    "MAX_VALUE",
    "Action",
    "Campaign",
    "Entry",
    "Member",
    "Note",
    "Role",
    "Supervisor",
    "Topic",
    "value_field",
]
