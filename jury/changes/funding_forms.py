"""What the changes to funds, limits and groups ask for."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models.campaign import MAX_GRANTS
from grants.sheets.limits import MAX_RULE_NAME
from jury.changes.forms import ChangeForm, TopicField, groups_field
from jury.changes.situation import Situation
from protocols import engine
from students.funding.models import Fund, Group, Limit, Rule

MOST_RADIOS = 12


class RuleField(forms.ModelChoiceField[Any]):
    """A fund or a limit, each shown with what it has and what is still free."""

    def __init__(self, rules: QuerySet[Fund] | QuerySet[Limit], now: Situation, **options: Any):
        self.spending = engine.Spending.from_json(now.run.outlook.spending)
        widget = forms.RadioSelect if rules.count() <= MOST_RADIOS else forms.Select
        super().__init__(rules, widget=widget, **options)

    def label_from_instance(self, rule: Rule) -> str:
        uses = self.spending.funds if isinstance(rule, Fund) else self.spending.limits
        facts = {"name": rule.name, "grants": rule.grants}
        if (use := uses.get(rule.pk)) is None or use.grants != rule.grants:
            return _("%(name)s (grants: %(grants)s)") % facts
        return _("%(name)s (grants: %(grants)s, free: %(free)s)") % (facts | {"free": use.free})


def _number(label: Any, least: int) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=least, max_value=MAX_GRANTS)


class NewFundForm(ChangeForm):
    lists_topics = True
    name = forms.CharField(label=_("Name of the fund"), max_length=MAX_RULE_NAME)
    grants = _number(_("Number of grants"), 1)

    def prepare(self, situation: Situation) -> None:
        campaign = self.campaign
        if groups := campaign.groups.filter(kind=Group.Kind.TOPICS):
            self.fields["topic_groups"] = groups_field(
                groups, _("Only on the topics of these groups")
            )
        self.fields["topic"] = TopicField(
            campaign,
            label=_("Or on this topic") if groups else _("Only on this topic"),
            help_text=_("Start typing its title. With no topic named, the fund pays for any."),
            required=False,
        )
        if groups := campaign.groups.filter(kind=Group.Kind.STUDENTS):
            self.fields["student_groups"] = groups_field(
                groups, _("Only for the students of these groups")
            )
        if not campaign.funds.exists():
            self.fields["pool_name"] = forms.CharField(
                label=_("Name of the fund that pays for the present grants"),
                help_text=_("Results and award letters will name the fund of each grant."),
                initial=_("General fund"),
                max_length=MAX_RULE_NAME,
            )


class FundSizeForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        self.fields["fund"] = RuleField(self.campaign.funds.all(), situation, label=_("Fund"))
        self.fields["grants"] = _number(_("Its new number of grants"), 0)


class LimitSizeForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        self.fields["limit"] = RuleField(self.campaign.limits.all(), situation, label=_("Limit"))
        self.fields["grants"] = _number(_("The most grants that it now allows"), 0)


class MoveForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        funds = self.campaign.funds.all()
        self.fields["source"] = RuleField(
            funds.filter(grants__gt=0), situation, label=_("From the fund")
        )
        self.fields["target"] = RuleField(funds, situation, label=_("To the fund"))
        self.fields["grants"] = _number(_("Number of grants"), 1)
        self.fields["grants"].initial = 1


class TopicGroupsForm(ChangeForm):
    lists_topics = True

    def prepare(self, situation: Situation) -> None:
        help_text = _("Start typing its title.")
        self.fields["topic"] = TopicField(self.campaign, label=_("Topic"), help_text=help_text)
        groups = self.campaign.groups.filter(kind=Group.Kind.TOPICS)
        self.fields["add"] = groups_field(groups, _("Groups to join"))
        self.fields["remove"] = groups_field(groups, _("Groups to leave"))


class StudentGroupsForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        own = situation.subject.groups.all()
        if others := self.campaign.groups.filter(kind=Group.Kind.STUDENTS).exclude(pk__in=own):
            self.fields["add"] = groups_field(others, _("Groups to join"))
        if own:
            self.fields["remove"] = groups_field(own, _("Groups to leave"))
        self.fields["reason"].help_text = _("Kept in the log, where only a chair reads it.")
