"""How pairs get their values, and the criteria."""

from functools import partial

from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from jury.scoring import services
from jury.scoring.forms import CriterionForm, ReasonForm, RulesForm
from jury.scoring.models import Criterion, Rules
from jury.scoring.recusal import sight_of, stages_or_none
from jury.scoring.values import pairs_of
from students.selection.models import Stage


@for_roles(*JURY)
@saves_under_lock
def home(request: Request, campaign: Campaign) -> HttpResponse:
    rules = Rules.of(campaign)
    initial = model_to_dict(campaign, ["scoring", "blind_scoring"]) | model_to_dict(rules)
    form, stages = RulesForm(posted(request), initial=initial), list(campaign.stages.all())
    if stages:
        del form.fields["scores_due"]  # each stage has its own
    if submitted(form, partial(services.set_rules, request.user, campaign)):
        messages.success(request, _("The method is saved."))
        return redirect("scoring:method", campaign.pk)
    if form.is_bound:
        campaign.refresh_from_db()  # the service may have changed it before it refused
    criteria = list(campaign.criteria.all())
    visible = pairs_of(campaign).exclude(sight_of(request.user, campaign).hidden())
    return form_page(
        request,
        form,
        "scoring/method.html",
        rules=rules,
        staged=bool(stages),
        groups=[_group(stage, criteria) for stage in stages_or_none(campaign)],
        overridden=visible.exclude(value=None).count(),
    )


def _group(stage: Stage | None, criteria: list[Criterion]) -> tuple[object, ...]:
    own = [criterion for criterion in criteria if criterion.stage_id == (stage and stage.pk)]
    return stage, own, sum(criterion.weight for criterion in own)


@for_roles(Role.CHAIR)
@saves_under_lock
def criterion(
    request: Request, campaign: Campaign, criterion_id: int | None = None
) -> HttpResponse:
    found = None if criterion_id is None else get_object_or_404(campaign.criteria, pk=criterion_id)
    back = reverse(
        "stages:home" if "stage" in request.GET else "scoring:method", args=[campaign.pk]
    )
    form = CriterionForm(posted(request), initial=model_to_dict(found) if found else None)
    if campaign.stages.exists():
        form.ask_for_stage(campaign.stages.all())
        form.fields["stage"].initial = request.GET.get("stage")
    if submitted(form, partial(services.save_criterion, request.user, campaign, found)):
        messages.success(request, _("The criterion is saved."))
        return redirect(back)
    title = _("Change a criterion") if found else _("Add a criterion")
    return form_page(request, form, title=title, button=_("Save the criterion"), back=back)


@for_roles(Role.CHAIR)
def remove(request: Request, campaign: Campaign, criterion_id: int) -> HttpResponse:
    found = get_object_or_404(campaign.criteria, pk=criterion_id)
    back = reverse("scoring:method", args=[campaign.pk])
    count = found.scores.count()
    loss = ngettext(
        "%(count)s score is removed with it, and values are worked out again without it.",
        "%(count)s scores are removed with it, and values are worked out again without it.",
        count,
    )
    return confirmation_page(
        request,
        partial(services.remove_criterion, request.user, found),
        title=_("Remove the criterion “%(name)s”?") % {"name": found},
        intro=loss % {"count": count} if count else _("Nobody has scored it yet."),
        button=_("Remove the criterion"),
        danger=True,
        success=_("The criterion is removed."),
        back=back,
    )


@for_roles(Role.CHAIR)
def clear_overrides(request: Request, campaign: Campaign) -> HttpResponse:
    back = reverse("scoring:method", args=[campaign.pk])
    form = ReasonForm(posted(request))
    if submitted(form, partial(services.clear_overrides, request.user, campaign)):
        messages.success(request, _("Every value now comes from the jurors’ scores."))
        return redirect(back)
    return form_page(
        request,
        form,
        title=_("Use the jurors’ mean for every pair?"),
        intro=_("All entered, imported and overridden values are removed. The log keeps them."),
        button=_("Remove the entered values"),
        danger=True,
        back=back,
    )
