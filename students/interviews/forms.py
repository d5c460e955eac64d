from django import forms
from django.db import models
from django.utils.translation import gettext_lazy as _


class SlotForm(forms.Form):
    """Takes any id: the service knows why a slot that was just listed can no longer be had."""

    slot_id = forms.IntegerField(
        label=_("Slot"),
        min_value=1,
        max_value=models.BigIntegerField.MAX_BIGINT,
        error_messages={"required": _("Choose a slot.")},
    )
