from collections import defaultdict
from collections.abc import Collection

from grants.campaigns.models import Campaign
from jury.scoring.recusal import panel_of
from students.models import Candidacy


def recused(campaign: Campaign, student_ids: Collection[int]) -> set[tuple[int, int]]:
    """Each juror's account with each of these students of whom they may score no pair."""
    topics: defaultdict[int, set[int]] = defaultdict(set)
    pairs = Candidacy.objects.filter(student__in=student_ids)
    for student_id, topic_id in pairs.values_list("student", "topic"):
        topics[student_id].add(topic_id)
    return {
        (user_id, pk)
        for user_id, sight in panel_of(campaign).items()
        for pk in student_ids
        if pk in sight.hidden_students or (topics[pk] and topics[pk] <= sight.hidden_topics)
    }
