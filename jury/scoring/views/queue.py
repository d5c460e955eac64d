from functools import partial

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign, Topic
from grants.site.forms import form_page, posted
from grants.site.http import page_of
from jury.scoring import services
from jury.scoring.forms import ScoresForm, SearchForm
from jury.scoring.models import Rules
from jury.scoring.queue import Item, may_score, next_item, own_marks, queue_of, sections_for
from jury.scoring.recusal import recusal_of
from jury.scoring.search import students_like, topics_like
from students.models import Student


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
        "items": [(item, subjects[item.kind][item.id], _address(campaign, item)) for item in page],
        "first": first and _address(campaign, first),
        **_progress(queue),
    }
    return render(request, "scoring/queue.html", context)


@for_roles(*JURY)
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
    top = Rules.of(campaign).top_score
    form = ScoresForm(posted(request), sections_for(subject, sight), own_marks(user, subject), top)
    saved = form.save(partial(services.set_scores, user, campaign))
    queue = queue_of(user, campaign)
    following = _address(campaign, next_item(queue, kind, subject.pk))
    if saved:
        messages.success(request, _("Your scores for %(name)s are saved.") % {"name": subject})
        return redirect(following)
    context = {kind: subject, "subject": subject, "top": top, "following": following}
    return form_page(request, form, "scoring/score.html", **context, **_progress(queue))


def _address(campaign: Campaign, item: Item | None) -> str:
    if item is None:
        return reverse("scoring:queue", args=[campaign.pk])
    return reverse(f"scoring:score-{item.kind}", args=[campaign.pk, item.id])


def _progress(queue: list[Item]) -> dict[str, object]:
    kinds = {item.kind for item in queue}
    return {"done": sum(item.done for item in queue), "due": len(queue), "kinds": kinds}
