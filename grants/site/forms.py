"""What all forms share: how they look, and how a service's refusal reaches the person."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class DayInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class MomentInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%dT%H:%M")


def posted(request: HttpRequest) -> QueryDict | None:
    """What to bind a form to. `request.POST or None` would miss an empty submission."""
    return request.POST if request.method == "POST" else None


def submitted(form: forms.BaseForm, service: Callable[..., object]) -> bool:
    """Call the service with a valid form's data; what it refuses becomes the form's errors."""
    if not form.is_valid():
        return False
    try:
        service(**form.cleaned_data)
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        for field, problems in by_field.items():
            form.add_error(field if field in form.fields else None, ValidationError(problems))
        return False
    return True


def form_page(
    request: HttpRequest, form: forms.BaseForm, template: str = "form.html", **context: Any
) -> HttpResponse:
    """A page that is one form. Give `title` and `button`; maybe `intro`, `back` and `danger`."""
    return render(request, template, {"form": form, **context}, status=400 if form.errors else 200)


def confirmation_page(
    request: HttpRequest,
    service: Callable[[], object],
    *,
    back: str,
    then: str = "",
    success: str = "",
    **context: Any,
) -> HttpResponse:
    """A `form_page` that only asks "are you sure?". A yes leads to `then`, or else `back`."""
    form = forms.Form(posted(request))
    if not submitted(form, service):
        return form_page(request, form, back=back, **context)
    if success:
        messages.success(request, success)
    return redirect(then or back)
