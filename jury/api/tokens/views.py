from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.site.forms import confirmation_page, form_page, posted, submitted
from jury.api.tokens import services
from jury.api.tokens.forms import TokenForm


def tokens(request: Request) -> HttpResponse:
    form, made = TokenForm(posted(request)), []
    if submitted(form, lambda name: made.append(services.create_token(request.user, name=name))):
        # No redirect: the secret would have to wait in the session or in a cookie.
        context = {"name": form.cleaned_data["name"], "secret": made[0]}
        return render(request, "api/new_token.html", context)
    return form_page(request, form, "api/tokens.html", tokens=request.user.tokens.all())


def revoke(request: Request, token_id: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=token_id)
    return confirmation_page(
        request,
        partial(services.revoke_token, request.user, token),
        title=_("Revoke the token “%(name)s”?") % {"name": token},
        intro=_("Any program that uses it loses its access at once."),
        button=_("Revoke the token"),
        danger=True,
        success=_("The token is revoked."),
        back=reverse("tokens:list"),
    )
