"""Who is out and has not been told, and what each will read."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import Q, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.campaigns.models import Action, Campaign, Topic
from grants.site.templatetags import number
from students.models import Candidacy, Student
from students.selection.models import Failure, Notice, Passage, Stage
from students.selection.selectors import pairs_still_in, put_out

INELIGIBLE = "ineligible"


def untold(campaign: Campaign) -> QuerySet[Student]:
    """Someone who ranked no topic, or none that was approved, was put out by no decision.

    Someone who was erased cannot be told.
    """
    ruled_out = Candidacy.objects.filter(eligible=False, topic__status=Topic.Status.APPROVED)
    decided = (
        Q(eligible=False)
        | Q(pk__in=ruled_out.values("student"))
        | Q(pk__in=put_out(campaign).values("student"))
    )
    still_in = pairs_still_in(campaign).values("student")
    told = Notice.objects.filter(released_at__isnull=False).values("student")
    students = campaign.students.filter(decided, retracted_at=None).exclude(pk__in=told)
    return students.exclude(pk__in=still_in).exclude(user__is_active=False)


def by_cause(campaign: Campaign) -> dict[str, list[int]]:
    """The untold, under `INELIGIBLE` or the id of the stage that they did not get past."""
    stages, causes = dict(put_out(campaign).values_list("student", "stage")), defaultdict(list)
    for pk, eligible in untold(campaign).values_list("pk", "eligible"):
        causes[str(stages[pk]) if eligible and pk in stages else INELIGIBLE].append(pk)
    return dict(causes)


def reasons_for(campaign: Campaign, students: Collection[Student]) -> dict[int, str]:
    """In each student's language, unless the chair has reworded it. None tells of a mark."""
    causes, ids = _Causes(campaign, students), [student.pk for student in students]
    reasons = dict(Notice.objects.filter(student__in=ids).values_list("student", "reason"))
    for student in students:
        with translation.override((student.user and student.user.language) or campaign.language):
            reasons.setdefault(student.pk, "\n\n".join(causes.of(student)))
    return reasons


class _Causes:
    def __init__(self, campaign: Campaign, students: Collection[Student]) -> None:
        ids = [student.pk for student in students]
        self.stages = campaign.stages.in_bulk()
        self.passages = {p.student_id: p for p in put_out(campaign).filter(student__in=ids)}
        entries = campaign.entries.filter(
            student_id__in=ids, action__in=[Action.ELIGIBILITY_SET, Action.LIST_AMENDED]
        )
        rows = entries.order_by("pk").values_list("action", "student_id", "topic_id", "note__text")
        self.given = {row[:3]: row[3] for row in rows}
        self.ruled_out, self.failed = defaultdict(list), defaultdict(set)
        pairs = Candidacy.objects.filter(student__in=ids, eligible=False).order_by("rank", "pk")
        for student_id, topic_id, title in pairs.values_list("student", "topic", "topic__title"):
            self.ruled_out[student_id].append((topic_id, title))
        for student_id, stage_id in Failure.objects.filter(student__in=ids).values_list(
            "student", "stage"
        ):
            self.failed[student_id].add(stage_id)

    def of(self, student: Student) -> list[str]:
        ruling, pk = Action.ELIGIBILITY_SET, student.pk
        if not student.eligible:
            return [self._because(_("The jury has ruled your application ineligible."), ruling, pk)]
        said = []
        for topic_id, title in self.ruled_out[pk]:
            sentence = _("The jury has ruled your application ineligible for “%(topic)s”.")
            said.append(self._because(sentence % {"topic": title}, ruling, pk, topic_id))
        passage = self.passages.get(pk)
        for stage in (self.stages[each] for each in sorted(self.failed[pk])):
            if not passage or stage.pk != passage.stage_id:
                sentence = _(
                    "At the stage “%(stage)s”, you did not reach the pass mark of %(mark)s on "
                    "some of your topics."
                )
                said.append(sentence % {"stage": stage, "mark": number(stage.pass_mark)})
        return said + ([self._ending(passage, self.stages[passage.stage_id])] if passage else [])

    def _ending(self, passage: Passage, stage: Stage) -> str:
        facts = {"stage": stage, "mark": number(stage.pass_mark), "count": stage.lets_through}
        if passage.result == Passage.Result.BELOW_PASS_MARK:
            return (
                _("At the stage “%(stage)s”, you did not reach the pass mark of %(mark)s.") % facts
            )
        if passage.result == Passage.Result.NOT_SHORTLISTED:
            return (
                ngettext(
                    "You were not shortlisted at the stage “%(stage)s”: it had %(count)s "
                    "place, and others ranked higher.",
                    "You were not shortlisted at the stage “%(stage)s”: it had %(count)s "
                    "places, and others ranked higher.",
                    stage.lets_through or 0,
                )
                % facts
            )
        sentence = _("At the stage “%(stage)s”, the jury decided not to keep your application.")
        return self._because(sentence % facts, Action.LIST_AMENDED, passage.student_id)

    def _because(
        self, sentence: str, action: Action, student_id: int, topic_id: int | None = None
    ) -> str:
        reason = self.given.get((action, student_id, topic_id))
        return (
            sentence + " " + _("Its reason: %(reason)s") % {"reason": reason}
            if reason
            else sentence
        )
