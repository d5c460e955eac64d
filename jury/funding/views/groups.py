from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from jury.funding import selectors
from jury.funding.forms import MembersForm, NameForm, StudentGroupForm
from students.funding import services
from students.funding.models import Group

MEMBERS_A_PAGE = 100


@for_roles(Role.CHAIR)
def add(request: Request, campaign: Campaign) -> HttpResponse:
    if request.GET.get("of") == Group.Kind.STUDENTS:
        kind, title = Group.Kind.STUDENTS, _("A new group of students")
    else:
        kind, title = Group.Kind.TOPICS, _("A new group of topics")
    return _edit(request, Group(campaign=campaign, kind=kind), title)


@for_roles(Role.CHAIR)
@saves_under_lock
def edit(request: Request, campaign: Campaign, group_id: int) -> HttpResponse:
    return _edit(request, get_object_or_404(campaign.groups, pk=group_id), _("Edit a group"))


def _edit(request: Request, group: Group, title: str) -> HttpResponse:
    initial = {"name": group.name, "visible": group.visible} if group.pk else {}
    kind = StudentGroupForm if group.kind == Group.Kind.STUDENTS else NameForm
    form, back = kind(posted(request), initial=initial), _rules(group)
    if submitted(form, partial(services.save_group, request.user, group)):
        messages.success(request, _("The group is saved."))
        return (
            redirect(back) if initial else redirect("funding:members", group.campaign_id, group.pk)
        )
    return form_page(request, form, title=title, button=_("Save"), back=back)


@for_roles(Role.CHAIR)
def remove(request: Request, campaign: Campaign, group_id: int) -> HttpResponse:
    group = get_object_or_404(campaign.groups, pk=group_id)
    return confirmation_page(
        request,
        partial(services.remove_group, request.user, group),
        title=_("Remove “%(name)s”?") % {"name": group},
        intro=_("Only the group goes. Those who are in it stay in the campaign."),
        button=_("Remove"),
        danger=True,
        success=_("The group is removed."),
        back=_rules(group),
    )


@for_roles(Role.CHAIR)
def members(request: Request, campaign: Campaign, group_id: int) -> HttpResponse:
    group = get_object_or_404(campaign.groups, pk=group_id)
    show = "in" if campaign.launched_at else request.GET.get("show", "")
    found = selectors.candidates(group, request.GET.get("q", ""), show)
    page = page_of(request, found, MEMBERS_A_PAGE)

    def save(ticked: set[int], was: set[int], pasted: str) -> None:
        add, remove = ticked - was | selectors.listed(group, pasted), was - ticked
        if everyone := request.POST.get("everyone"):
            ids = set(found.values_list("pk", flat=True))
            add, remove = (add | ids, set()) if everyone == "in" else (set(), ids)
        came, left = services.change_members(request.user, group, add=add, remove=remove)
        done = _("“%(name)s” is saved. Added: %(came)s. Taken out: %(left)s.")
        messages.success(request, done % {"name": group, "came": came, "left": left})

    form = MembersForm(posted(request))
    is_all = not (request.GET or page.has_other_pages())
    if submitted(form, save):
        return redirect(_rules(group) if is_all else request.get_full_path())
    if group.kind == Group.Kind.TOPICS:
        form.fields["pasted"].help_text = _("One title a line, as pasted from a spreadsheet.")
    else:
        form.fields["pasted"].help_text = _("One name, student id or e-mail address a line.")
    stored = {row.pk for row in page if row.is_in}
    sent = form.cleaned_data if form.is_bound else {"ticked": stored, "was": stored}
    context = {"group": group, "page": page, "size": group.members.count()}
    ticks = {"ticked": sent["ticked"], "was": sorted(sent["was"])}
    return form_page(request, form, "funding/members.html", campaign=campaign, **context, **ticks)


def _rules(group: Group) -> str:
    return reverse("funding:rules", args=[group.campaign_id])
