from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from grants.accounts.models import User
from grants.site.editing import Editing


class AddressForm(forms.Form):
    email = forms.EmailField(
        label=_("E-mail address"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email"}),
    )


class PasswordForm(AddressForm):
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


class NewPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("New password"),
        help_text=_("At least 12 characters."),
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class PersonForm(AddressForm):
    name = forms.CharField(label=_("Name"), max_length=200, required=False)


class FirstAdminForm(PersonForm, NewPasswordForm):
    field_order = ["email", "name", "password"]


class OrganiserForm(PersonForm):
    is_admin = forms.BooleanField(
        label=_("Also make this person an admin"),
        help_text=_("An admin sees every campaign, the outbox and the status page."),
        required=False,
    )


class AccountForm(Editing, forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["name", "language"]
        help_texts = {"language": _("Pages, mails and documents reach you in this language.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["language"].widget.choices = [("", _("No preference")), *settings.LANGUAGES]
