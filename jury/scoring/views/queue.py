from functools import partial

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Topic
from grants.site.forms import form_page, posted
from grants.site.http import page_of
from jury.comments.storing import own_comment
from jury.scoring import services
from jury.scoring.forms import ScoresForm, SearchForm
from jury.scoring.models import Rules
from jury.scoring.opinions import views_on
from jury.scoring.queue import Item, may_score, next_item, own_marks, queue_of, sections_for, to_do
from jury.scoring.recusal import recusal_of
from jury.scoring.search import students_like, topics_like
from students.models import Student
from students.selection.models import Stage
from students.selection.selectors import put_out


@for_roles(*JURY)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    scores = may_score(request.user, campaign)
    queue = queue_of(request.user, campaign) if scores else []
    text = SearchForm(request.GET).text
    found = {"student": students_like(campaign, text), "topic": topics_like(campaign, text)}
    listed = queue
    if text:
        ids = {kind: set(matches.values_list("pk", flat=True)) for kind, matches in found.items()}
        listed = [item for item in queue if item.id in ids[item.kind]]
    page = page_of(request, listed)
    subjects = {
        kind: matches.in_bulk([item.id for item in page if item.kind == kind])
        for kind, matches in found.items()
    }
    first = next_item(queue)
    context = {
        "scores": scores,
        "page": page,
        "text": text,
        "items": [(item, subjects[item.kind][item.id]) for item in page],
        "first": first and first.address,
        "to_do": to_do(queue),
        "stage": queue[-1].round.stage if queue else None,
        "staged": campaign.stages.exists(),
        **_progress(queue),
    }
    return render(request, "scoring/queue.html", context)


@for_roles(*JURY)
@saves_under_lock
def score_student(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    return _score(request, get_object_or_404(campaign.students, pk=student_id), "student")


@for_roles(*JURY)
def score_topic(request: Request, campaign: Campaign, topic_id: int) -> HttpResponse:
    return _score(request, get_object_or_404(campaign.topics, pk=topic_id), "topic")


def _score(request: Request, subject: Student | Topic, kind: str) -> HttpResponse:
    user, campaign = request.user, subject.campaign
    if not may_score(request.user, campaign):
        return redirect("scoring:queue", campaign.pk)
    sight = recusal_of(user, campaign)
    if subject.pk in (sight.hidden_topics if kind == "topic" else sight.hidden_students):
        raise PermissionDenied
    stage, top = _stage(request, subject), Rules.of(campaign).top_score
    student = subject if isinstance(subject, Student) else None
    form = ScoresForm(
        posted(request),
        sections_for(subject, sight, stage),
        own_marks(user, subject),
        top,
        own_comment(user, student, stage) if student else None,
    )
    saved = form.save(
        partial(services.review, user, student, stage)
        if student
        else partial(services.set_scores, user, campaign)
    )
    queue = queue_of(user, campaign)
    item = next_item(queue, kind, subject.pk)
    following = item.address if item else reverse("scoring:queue", args=[campaign.pk])
    if saved:
        messages.success(request, _("Your scores for %(name)s are saved.") % {"name": subject})
        return redirect(request.get_full_path() if "stay" in request.POST else following)
    context = {
        kind: subject,
        "subject": subject,
        "stage": stage,
        "top": top,
        "following": following,
        "refusal": "" if form.errors else _refusal(request, subject, stage),
        "others": views_on(user, student, stage) if student else [],
        "pairs": student.ranking() if student else [],
    }
    return form_page(request, form, "scoring/score.html", **context, **_progress(queue))


def _stage(request: Request, subject: Student | Topic) -> Stage | None:
    """The form names its stage, so that one sent after the close is refused, not misfiled."""
    stages = subject.campaign.stages.all()
    if named := next((s for s in stages if str(s.pk) == request.GET.get("stage")), None):
        return named
    if isinstance(subject, Topic):
        return stages.filter(closed_at=None).first() or stages.last()
    if out := put_out(subject.campaign).filter(student=subject).first():
        return out.stage
    return stages.exclude(passages__student=subject).first() or stages.last()


def _refusal(request: Request, subject: Student | Topic, stage: Stage | None) -> str:
    ids = (subject.pk, None) if isinstance(subject, Student) else (None, subject.pk)
    try:
        services.require_open(request.user, subject.campaign, stage, *ids)
    except ValidationError as error:
        return error.messages[0]
    return ""


def _progress(queue: list[Item]) -> dict[str, object]:
    kinds = {item.kind for item in queue}
    return {"done": sum(item.done for item in queue), "due": len(queue), "kinds": kinds}
