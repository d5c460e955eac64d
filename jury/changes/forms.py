"""What each change asks for. A form's fields are the arguments of its service."""

from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from grants.accounts.forms import AddressForm
from grants.campaigns.models import Campaign, Topic
from grants.names import fold
from grants.site.forms import MomentInput
from grants.site.templatetags import moment, number
from jury.changes.situation import Situation
from jury.doubles.selectors import records_like
from jury.scoring.forms import NumberField
from protocols import engine, history
from protocols.changes import Wish
from protocols.forms import options_for
from protocols.labels import PROTOCOLS
from protocols.launching import competing_pairs
from protocols.models import Run
from students.funding.models import Group
from students.models import Candidacy, Student

MOST_WISHES = 10


class ChangeForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("Kept in the log, which the whole jury reads."),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, situation: Situation, *args: Any) -> None:
        super().__init__(*args)
        self.campaign = situation.run.campaign
        self.prepare(situation)
        self.fields["reason"] = self.fields.pop("reason")  # asked last

    def prepare(self, situation: Situation) -> None:
        """Fit the fields to the run as it stands."""

    def summary(self) -> list[tuple[object, object]]:
        """What was asked for, to be read again beside its consequences."""
        filled = [field for field in self.visible_fields() if self._is_given(field)]
        return [(field.label, self._in_words(field)) for field in filled]

    def _is_given(self, field: forms.BoundField) -> bool:
        value = self.cleaned_data.get(field.name)
        return value.exists() if isinstance(value, QuerySet) else value is not None

    def _in_words(self, field: forms.BoundField) -> object:
        value = self.cleaned_data[field.name]
        if isinstance(value, datetime):
            return moment(value, self.campaign.time_zone)
        if isinstance(value, QuerySet):
            return ", ".join(map(str, value))
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if field.widget_type == "radioselect":
            return next(option.choice_label for option in field if option.data["selected"])
        return value


class TopicField(forms.ModelChoiceField[Topic]):
    """Typed, with suggestions from the page's one list: a campaign may have thousands."""

    def __init__(self, campaign: Campaign, **options: Any) -> None:
        self.topics = campaign.topics.approved()
        super().__init__(
            self.topics,
            to_field_name="title",
            widget=forms.TextInput({"list": "topics", "autocomplete": "off"}),
            error_messages={"invalid_choice": _("The run has no topic with this title.")},
            **options,
        )

    def to_python(self, value: Any) -> Topic | None:
        """Capitals, accents and punctuation do not matter, where they leave no doubt."""
        typed = " ".join(str(value or "").replace("\0", "").split())
        alike = list(self.topics.filter(key=fold(typed)).exclude(key="")[:2])
        return alike[0] if len(alike) == 1 else super().to_python(typed)


def groups_field(groups: QuerySet[Group], label: Any) -> forms.Field:
    widget = forms.CheckboxSelectMultiple
    return forms.ModelMultipleChoiceField(groups, label=label, widget=widget, required=False)


class GrantsForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        label = _("Number of grants, instead of %(grants)s") % {"grants": self.campaign.grants}
        self.fields["grants"] = forms.IntegerField(
            label=label, min_value=0, initial=self.campaign.grants
        )


class EndForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        self.fields["offers_end"] = _later(_("New end of offers"), self.campaign.offers_end, self)


class ReopeningForm(EndForm):
    def prepare(self, situation: Situation) -> None:
        super().prepare(situation)
        self.fields["paused"] = forms.BooleanField(
            label=_("Keep the offers paused for now"),
            help_text=_("To let a student back in, or make another change, before any offer goes."),
            required=False,
        )


class DeadlineForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        self.fields["deadline"] = _later(_("New deadline"), situation.held.deadline, self)


def _later(label: Any, present: datetime, form: ChangeForm) -> forms.DateTimeField:
    help_text = _("At present: %(date)s.") % {"date": moment(present, form.campaign.time_zone)}
    return forms.DateTimeField(
        label=label, help_text=help_text, initial=present, widget=MomentInput
    )


class ProtocolForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        others = situation.switches
        self.fields["protocol"] = forms.ChoiceField(
            label=_("New protocol"),
            choices=[(p, f"{PROTOCOLS[p].name} — {PROTOCOLS[p].summary}") for p in others],
            widget=forms.RadioSelect,
        )


class TopicForm(ChangeForm):
    lists_topics = True

    def prepare(self, situation: Situation) -> None:
        help_text = _("Start typing its title.")
        self.fields["topic"] = TopicField(self.campaign, label=_("Topic"), help_text=help_text)


class LateApplicantForm(ChangeForm, AddressForm):
    lists_topics = True
    name = forms.CharField(label=_("Name"), max_length=200)
    field_order = ["name", "email"]

    def prepare(self, situation: Situation) -> None:
        if groups := self.campaign.groups.filter(kind=Group.Kind.STUDENTS):
            self.fields["groups"] = groups_field(groups, _("Their groups"))
        most = min(MOST_WISHES, self.campaign.most_topics, self.campaign.topics.approved().count())
        self.lines = range(1, max(most, 1) + 1)
        for n in self.lines:
            line, first = {"number": n}, n == 1
            self.fields[f"topic{n}"] = TopicField(
                self.campaign, label=_("Topic %(number)s") % line, required=first
            )
            self.fields[f"rank{n}"] = forms.IntegerField(
                label=_("Rank of topic %(number)s") % line, min_value=1, initial=n, required=first
            )
            self.fields[f"value{n}"] = NumberField(label=_("Value of topic %(number)s") % line)

    def likely_doubles(self) -> QuerySet[Student]:
        return records_like(self.campaign, self.cleaned_data["name"])

    def wishes(self) -> list[list[forms.BoundField]]:
        return [[self[f"{part}{n}"] for part in Wish._fields] for n in self.lines]

    def summary(self) -> list[tuple[object, object]]:
        line = _("%(topic)s (rank %(rank)s, value %(value)s)")
        lines = [
            line % (wish._asdict() | {"value": number(wish.value)})
            for wish in self.cleaned_data["wishes"]
        ]
        *person, reason = super().summary()
        return [*person, (_("Their topics"), "\n".join(lines)), reason]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["wishes"] = []
        for n in self.lines:
            topic, rank, value = (data.pop(f"{part}{n}", None) for part in Wish._fields)
            if topic and rank is not None and value is not None:
                data["wishes"].append(Wish(topic, rank, value))
            elif (topic or value is not None) and not self.errors:
                message = _("Topic %(number)s needs a title, a rank and a value.") % {"number": n}
                raise ValidationError(message)
        return data


class AnswerForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        offer = situation.held
        self.fields["offer"] = forms.ModelChoiceField(
            offer.student.offers.open(),
            initial=offer,
            widget=forms.HiddenInput,
            error_messages={"invalid_choice": _("The student’s offer has changed meanwhile.")},
        )
        self.fields["answer"] = forms.ChoiceField(
            label=_("The student’s answer"),
            choices=[(key, option.label) for key, option in options_for(offer).items()],
            widget=forms.RadioSelect,
        )
        self.fields["reason"].label = _("How and when did they answer?")


class RevocationForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        self.fields["reason"].help_text = _("The student reads it, and so does the jury.")


class PairField(forms.ModelChoiceField[Candidacy]):
    """One of a student's pairs, each shown with the value that it has in the run."""

    def __init__(self, run: Run, student: Student) -> None:
        self.in_run = history.state_of(run).pairs_of(student.pk)
        pairs = competing_pairs(run.campaign).filter(student=student).select_related("topic")
        super().__init__(pairs.order_by("rank"), label=_("Topic"), widget=forms.RadioSelect)

    def label_from_instance(self, pair: Candidacy) -> str:
        value = number(engine.to_decimal(self.in_run[pair.topic_id].value))
        return _("%(topic)s (now valued %(value)s)") % {"topic": pair.topic, "value": value}


class ValueForm(ChangeForm):
    def prepare(self, situation: Situation) -> None:
        self.fields["candidacy"] = PairField(situation.run, situation.subject)
        self.fields["value"] = NumberField(label=_("New value"))
        self.fields["value"].required = True
        self.fields["reason"].help_text = _("Kept in the log, and hidden from whoever is recused.")


class NewAddressForm(ChangeForm, AddressForm):
    pass
