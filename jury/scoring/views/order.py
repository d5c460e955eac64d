from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from grants.site.http import page_of
from jury.scoring.forms import OrderForm, PlaceForm, SearchForm
from jury.scoring.models import Rules
from jury.scoring.order import choose_order, move_student, tie_break_order
from jury.scoring.search import students_like


@for_roles(*JURY)
@saves_under_lock
def home(request: Request, campaign: Campaign) -> HttpResponse:
    method = Rules.of(campaign).tie_break
    form = OrderForm(posted(request), initial={"tie_break": method})
    placed = list(campaign.students.exclude(position=None).values_list("pk", "position"))
    form.basis = placed
    if submitted(form, partial(choose_order, request.user, campaign)):
        messages.success(request, _("The order is saved."))
        return redirect("scoring:order", campaign.pk)
    text = SearchForm(request.GET).text
    matches = students_like(campaign, text)
    ids = set(matches.values_list("pk", flat=True))
    places = [(place, pk) for place, pk in enumerate(tie_break_order(campaign), 1) if pk in ids]
    page = page_of(request, places)
    students = matches.in_bulk([pk for _place, pk in page])
    return form_page(
        request,
        form,
        "scoring/order.html",
        page=page,
        text=text,
        rows=[(place, students[pk]) for place, pk in page],
        drawn=method == Rules.TieBreak.DRAW,
        placed=bool(placed),
    )


@for_roles(Role.CHAIR)
def move(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    back = reverse("scoring:order", args=[campaign.pk])
    place = tie_break_order(campaign).index(student.pk) + 1
    form = PlaceForm(posted(request), initial={"place": place})
    if submitted(form, partial(move_student, request.user, student)):
        messages.success(request, _("The order is saved."))
        return redirect(back)
    title = _("Move %(student)s in the tie-break order") % {"student": student}
    return form_page(request, form, title=title, button=_("Move the student"), back=back)
