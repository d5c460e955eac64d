"""Who is still in. A student's own pages may tell of it only through `notice_of`."""

from django.db.models import Exists, OuterRef, QuerySet

from grants.campaigns.models import Campaign, Topic
from students.models import Candidacy, Student
from students.selection.models import Failure, Notice, Passage, Stage


def pairs_still_in(campaign: Campaign) -> QuerySet[Candidacy]:
    """Eligible, of eligible students, on approved topics, and put out by no closed stage."""
    # Not one join of three tables: just after an import, PostgreSQL has no statistics to plan it.
    # Nor "among the approved topics": to find one student's pairs, SQLite would try them all.
    pairs = Candidacy.objects.filter(
        eligible=True, student__in=campaign.students.filter(eligible=True)
    )
    pairs = pairs.exclude(topic__in=campaign.topics.exclude(status=Topic.Status.APPROVED))
    return not_put_out(campaign, pairs)


def not_put_out(campaign: Campaign, pairs: QuerySet[Candidacy]) -> QuerySet[Candidacy]:
    if not campaign.stages.exclude(closed_at=None).exists():
        return pairs
    failed = Failure.objects.filter(student=OuterRef("student"), topic=OuterRef("topic"))
    return pairs.exclude(student__in=put_out(campaign).values("student")).filter(~Exists(failed))


def put_out(campaign: Campaign) -> QuerySet[Passage]:
    """At most one for each student: the stage that they did not get past."""
    passages = Passage.objects.filter(stage__in=campaign.stages.all())
    return passages.exclude(result=Passage.Result.THROUGH)


def previous(stage: Stage) -> Stage | None:
    return Stage.objects.filter(campaign=stage.campaign_id, pk__lt=stage.pk).last()


def waits_for(stage: Stage) -> Stage | None:
    """The stage before, for as long as it is open."""
    before = previous(stage)
    return before if before and not before.closed_at else None


def invited(stage: Stage) -> QuerySet[Student]:
    """Those who have reached it with an eligible pair. It never tells how this stage ended."""
    pairs = Candidacy.objects.filter(eligible=True, topic__in=stage.campaign.topics.approved())
    return reached(stage).filter(pk__in=pairs.values("student"))


def reached(stage: Stage) -> QuerySet[Student]:
    """The eligible students who got past the stage before."""
    students = stage.campaign.students.filter(eligible=True)
    if before := previous(stage):
        through = before.passages.filter(result=Passage.Result.THROUGH)
        return students.filter(pk__in=through.values("student"))
    return students


def pairs_awaiting(campaign: Campaign, stage: Stage | None) -> QuerySet[Candidacy]:
    """The pairs still in, of the students who have reached this stage and not yet left it."""
    pairs = pairs_still_in(campaign)
    if stage is None:
        return pairs
    if before := previous(stage):
        pairs = pairs.filter(student__in=before.passages.values("student"))
    return pairs.exclude(student__in=stage.passages.values("student")) if stage.closed_at else pairs


def released_notices(campaign: Campaign) -> QuerySet[Notice]:
    """Those that still hold: the jury may have given a student another topic since."""
    notices = Notice.objects.filter(student__campaign=campaign, released_at__isnull=False)
    return notices.exclude(student__in=pairs_still_in(campaign).values("student"))


def notice_of(student: Student) -> Notice | None:
    notice = Notice.objects.filter(student=student, released_at__isnull=False).first()
    if notice and not pairs_still_in(student.campaign).filter(student=student).exists():
        return notice
    return None
