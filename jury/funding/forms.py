from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from grants.campaigns.models.campaign import MAX_GRANTS
from grants.sheets.limits import MAX_RULE_NAME
from grants.sheets.text import line
from grants.site.editing import Editing
from grants.site.http import is_id
from jury.funding.services import Pool
from students.funding.models import Fund, Group, Limit, Rule


class NamesField(forms.CharField):
    def clean(self, value: Any) -> list[str]:
        return list(filter(None, map(line, super().clean(value).split(";"))))


class NameForm(Editing, forms.Form):
    name = forms.CharField(label=_("Name"), max_length=MAX_RULE_NAME)


class RuleForm(NameForm):
    grants = forms.IntegerField(min_value=0, max_value=MAX_GRANTS)

    def __init__(self, data: Any, rule: Rule) -> None:
        super().__init__(
            data, initial={"name": rule.name, "grants": rule.grants} if rule.pk else {}
        )
        self.rule, self.chosen = rule, list(rule.groups.all()) if rule.pk else []
        if rule.pk:
            self.basis = [group.pk for group in self.chosen]
        self._ask_for_groups(Group.Kind.TOPICS, _("A new group of topics"))
        self._ask_for_groups(Group.Kind.STUDENTS, _("A new group of students"))

    def _ask_for_groups(self, kind: Group.Kind, new: Any) -> None:
        if groups := self.rule.campaign.groups.filter(kind=kind):
            chosen = [group for group in self.chosen if group.kind == kind]
            self.fields[kind.value] = _ticks(groups, _("Only those in any of these groups"), chosen)
        self.fields[f"new_{kind}"] = NamesField(
            label=new,
            required=False,
            max_length=1000,
            help_text=_("Give it a name, and fill it afterwards. Separate several names with “;”."),
        )

    def replaces_basis(self) -> bool:
        return self.has_changed()


class FundForm(RuleForm):
    def __init__(self, data: Any, rule: Rule) -> None:
        super().__init__(data, rule)
        self.fields["name"].help_text = _("Who pays, such as Region. It is on the award letter.")
        self.fields["grants"].label = _("Number of grants that it pays for")
        pool, has_funds = rule.campaign.grants, rule.campaign.funds.exists()
        if has_funds and not rule.pk:
            added = _("They come on top of the other funds, which have %(count)s in all.")
            self.fields["grants"].help_text = added % {"count": pool}
        elif pool and not has_funds:
            question = ngettext(
                "The campaign has %(count)s grant so far. Are this fund’s grants part of that?",
                "The campaign has %(count)s grants so far. Are this fund’s grants part of those?",
                pool,
            )
            self.fields["pool"] = forms.ChoiceField(
                label=question % {"count": pool},
                help_text=_("The others become a general fund, for any topic and any student."),
                widget=forms.RadioSelect,
                initial=Pool.WITHIN,
                choices=[
                    (Pool.WITHIN, _("Yes, they are part of them")),
                    (Pool.BESIDE, _("No, they come on top")),
                ],
            )


class LimitForm(RuleForm):
    def __init__(self, data: Any, rule: Rule) -> None:
        super().__init__(data, rule)
        self.fields["name"].help_text = _("What is limited, such as Marine lab.")
        self.fields["grants"].label = _("Most grants")
        chosen = list(rule.funds.all()) if isinstance(rule, Limit) and rule.pk else []
        funds = Fund.objects.filter(campaign=rule.campaign)
        if chosen or len(funds) > 1:
            self.fields["funds"] = _ticks(funds, _("Only the grants of these funds"), chosen)
        if rule.pk:
            self.basis = (self.basis, [fund.pk for fund in chosen])


def _ticks(rows: Any, label: Any, chosen: list[Any]) -> forms.Field:
    return forms.ModelMultipleChoiceField(
        rows, label=label, initial=chosen, required=False, widget=forms.CheckboxSelectMultiple
    )


class StudentGroupForm(NameForm):
    visible = forms.BooleanField(
        label=_("Jurors and supervisors may know who is in this group"),
        help_text=_(
            "Otherwise only the chair and each student concerned know. Leave it so for anything "
            "sensitive, such as nationality or disability."
        ),
        required=False,
    )


class IdsField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> set[int]:
        return {int(pk) for pk in value or () if is_id(pk)}


class MembersForm(forms.Form):
    """It tells what was ticked when the page was opened, so only a changed tick is saved."""

    ticked = IdsField(required=False)
    was = IdsField(required=False)
    pasted = forms.CharField(
        label=_("Add from a list"),
        required=False,
        max_length=1_000_000,
        widget=forms.Textarea({"rows": 4}),
    )
