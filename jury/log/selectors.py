from datetime import date, datetime, time, timedelta

from django.db.models import Q, QuerySet

from grants.accounts.models import User
from grants.campaigns.access import JURY, is_chair, require
from grants.campaigns.models import Campaign, Entry
from grants.site.database.folding import matching
from jury.scoring.recusal import sight_of
from students.selectors import find_students


def entries_for(
    user: User,
    campaign: Campaign,
    *,
    action: str = "",
    about: str = "",
    since: date | None = None,
    until: date | None = None,
) -> QuerySet[Entry]:
    """The log as this member of the jury may read it, latest first. Both days are included."""
    require(user, campaign, *JURY)
    entries, sight = campaign.entries.all(), sight_of(user, campaign)
    if not sight.whole:
        of_many = Q(student_id=None, topic_id=None)
        hidden = sight.hidden("student_id", "topic_id") | of_many
        entries = entries.exclude(Q(confidential=True) & hidden)
    if not is_chair(user, campaign):
        entries = entries.exclude(action__startswith="funding.")
    if action:
        entries = entries.filter(action=action)
    if about:
        students = find_students(campaign.students.all(), about)
        topics = matching(campaign.topics.all(), about, "title")
        actors = matching(campaign.members.all(), about, "user__name", "user__email")
        entries = entries.filter(
            Q(student_id__in=students.values("pk"))
            | Q(topic_id__in=topics.values("pk"))
            | Q(actor__in=actors.values("user"))
        )
    if since:
        entries = entries.filter(at__gte=datetime.combine(since, time(), campaign.zone))
    if until:
        next_day = datetime.combine(until, time(), campaign.zone) + timedelta(days=1)
        entries = entries.filter(at__lt=next_day)
    return entries.select_related("note")
