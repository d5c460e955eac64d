"""A student's pages: where they stand, the question, its confirmation, and the receipt."""

from functools import partial
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from grants.accounts.access import Request
from grants.site.forms import form_page, posted, submitted
from protocols import answering
from protocols.access import run_of
from protocols.deadlines import offers_may_follow
from protocols.forms import AnswerForm, WithdrawalForm, options_for, parse_answer
from protocols.models import Offer
from protocols.outcome.endings import ending_of
from protocols.outcome.lists import is_told_position, positions_of
from protocols.selectors import Ranking, standing_of
from students.access import for_student
from students.models import Student
from students.selection.selectors import notice_of


@for_student
def status(request: Request, student: Student) -> HttpResponse:
    campaign, standing = student.campaign, standing_of(student)
    run = run_of(campaign)
    if run is None or notice_of(student) or not (run.announced or (standing and standing.left)):
        return redirect("applications:application", campaign.pk)
    promise, cut = student.offers.promises().first(), standing.cut if standing else None
    ranking = Ranking(student, run)
    if promise:
        answering.note_opened(request.user, promise)
        pairs, filled = ranking.offered(promise), ranking.filled_in(promise)
    else:
        pairs, filled = ranking.sift(ranking.wanted(cut))
    context: dict[str, object] = {
        "campaign": campaign,
        "student": student,
        "run": run,
        "standing": standing,
        "offer": promise,
        "pairs": pairs,
        "filled": filled,
        "ending": None if promise else ending_of(student),
        "answered": student.offers.exclude(moved_at=None).order_by("-id"),
    }
    if is_told_position(run, student, ranking):
        context["positions"], context["reserve"] = positions_of(run, student)
    return render(request, "answers/status.html", context)


@for_student
def question(request: Request, student: Student, offer_id: int) -> HttpResponse:
    offer = _own(student, offer_id)
    if not offer.takes_answers():
        return redirect(_url("receipt", offer))
    ranking = Ranking(student, offer.run)
    options = options_for(offer, ranking)
    if request.method == "POST":  # always redirected, so that the browser's Back works
        chosen = request.POST.get("answer", "")
        page = "confirm" if chosen in options else "offer"
        return redirect(f"{_url(page, offer)}?{urlencode({'answer': chosen[:40]})}")
    answering.note_opened(request.user, offer)
    form = AnswerForm(options, request.GET if "answer" in request.GET else None)
    return form_page(request, form, "answers/question.html", **_about(offer, ranking))


@for_student
def confirm(request: Request, student: Student, offer_id: int) -> HttpResponse:
    offer, key = _own(student, offer_id), request.GET.get("answer", "")
    if request.method == "POST":
        return _store(request, offer, key)
    ranking = Ranking(student, offer.run)
    option = options_for(offer, ranking).get(key) if offer.takes_answers() else None
    if option is None:
        return redirect(_url("offer", offer))
    seen = answering.terms_mark(offer, ranking)
    context = {"option": option, "seen": seen, **_about(offer, ranking)}
    return render(request, "answers/confirm.html", context)


def _store(request: Request, offer: Offer, key: str) -> HttpResponse:
    try:
        reply, cut = parse_answer(key)
    except ValueError:
        return redirect(_url("offer", offer))
    if cut and offer.takes_answers() and _keeps_only_filled(offer, cut):
        return redirect(_url("offer", offer))
    try:
        answering.answer(request.user, offer, reply, cut=cut, seen=request.POST.get("seen"))
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(_url("offer", offer))
    return redirect(_url("receipt", offer))


def _keeps_only_filled(offer: Offer, cut: int) -> bool:
    ranking = Ranking(offer.student, offer.run)
    kept = ranking.sift(ranking.wanted(cut))
    return bool(kept.filled) and not kept.possible


@for_student
def receipt(request: Request, student: Student, offer_id: int) -> HttpResponse:
    offer = _own(student, offer_id)
    if offer.takes_answers():
        return redirect(_url("offer", offer))
    ranking = Ranking(student, offer.run)
    kept = ranking.wanted(offer.cut) if offer.cut else []
    context = {
        **_about(offer, ranking),
        # Read before the newer offer: the other way round, one made in between would be missed.
        "deciding": bool(offer.run.owed_since),
        "newer": student.offers.made().filter(pk__gt=offer.pk).last(),
        "kept": kept,
        "left_to_them": ranking.sift(kept),
    }
    return render(request, "answers/receipt.html", context)


@for_student
def withdraw(request: Request, student: Student) -> HttpResponse:
    campaign, standing = student.campaign, standing_of(student)
    if not campaign.launched_at:
        raise Http404
    if standing and standing.left:
        return redirect("answers:status", campaign.pk)
    form = WithdrawalForm(posted(request))
    if submitted(form, partial(answering.withdraw, request.user, student)):
        return redirect("answers:status", campaign.pk)
    offer = student.offers.promises().first()
    seen = answering.promise_mark(offer)
    return form_page(
        request, form, "answers/withdraw.html", campaign=campaign, offer=offer, seen=seen
    )


def _own(student: Student, offer_id: int) -> Offer:
    offer = get_object_or_404(student.offers.made().select_related("run"), pk=offer_id)
    offer.run.campaign = student.campaign
    return offer


def _url(name: str, offer: Offer) -> str:
    return reverse(f"answers:{name}", args=[offer.student.campaign_id, offer.pk])


def _about(offer: Offer, ranking: Ranking) -> dict[str, object]:
    return {
        "campaign": offer.student.campaign,
        "offer": offer,
        "pairs": ranking.offered(offer),
        "filled": ranking.filled_in(offer),
        "last_chance": not offers_may_follow(offer.run),
    }
