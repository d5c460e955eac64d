"""Built into every template, so that no form has to ask for the rescue in `unsent`."""

from typing import TypeGuard

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from grants.accounts import unsent
from grants.accounts.access import Request

register = template.Library()


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    """Django's own tag, followed by whose form this is."""
    token, request = CsrfTokenNode().render(context), context.get("request")
    if not _is_signed_in(request):
        return token
    mark = unsent.mark_of(request.user, request.get_full_path())
    return format_html('{}<input type="hidden" name="{}" value="{}">', token, unsent.FIELD, mark)


@register.inclusion_tag("accounts/unsent.html", takes_context=True)
def unsent_forms(context: template.Context) -> dict[str, object]:
    request = context.get("request")
    if not (_is_signed_in(request) and request.method == "GET"):
        return {}
    forms, page = list(request.user.unsent_forms.all()), request.get_full_path()
    here = next((form for form in forms if form.page == page), None)
    return {"here": here, "elsewhere": [form for form in forms if form != here]}


def _is_signed_in(request: object) -> TypeGuard[Request]:
    """A request that was refused early, as for its host, has no user at all."""
    user = getattr(request, "user", None)
    return bool(user and user.is_authenticated)
