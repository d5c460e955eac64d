"""One shape for every error: {"errors": [{"code", "message", "field"}, …]}."""

import logging
from collections.abc import Iterator
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core import exceptions as django
from django.http import Http404, HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.settings import api_settings

logger = logging.getLogger(__name__)

Problem = dict[str, str | None]


class ProblemSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="For programs, such as `required` or `stale`.")
    message = serializers.CharField(help_text="For people, in their language.")
    field = serializers.CharField(
        allow_null=True, help_text="The one at fault, if any, such as `ranking.0.rank`."
    )


class ErrorSerializer(serializers.Serializer[Any]):
    """The body of every answer whose status is 400 or more."""

    errors = ProblemSerializer(many=True)  # type: ignore[assignment]


def handle(error: Exception, context: dict[str, Any]) -> JsonResponse:
    match error:
        case django.ValidationError():
            return _answer(409, *_of_service(error))
        case exceptions.APIException():
            response = _answer(error.status_code, *_of_request(error.detail))
            if isinstance(error, exceptions.Throttled):
                response["Retry-After"] = vars(error)["wait"]
            if error.status_code == 401:
                response["WWW-Authenticate"] = "Bearer"
            return response
        case Http404():
            return _answer(404, _problem("not-found", _("There is no such thing, or not for you.")))
        case django.PermissionDenied():
            message = _("Your role, or a recusal, does not allow this.")
            return _answer(403, _problem("permission-denied", message))
        case django.RequestDataTooBig():
            return _answer(413, _problem("too-large", _("The request is too large.")))
        case django.SuspiciousOperation() | django.BadRequest():
            return _answer(400, _problem("parse-error", _("The request cannot be read.")))
    logger.error("The API failed on %s", context["request"].path, exc_info=error)
    return _answer(500, _problem("server-error", _("The server failed. Try again later.")))


@csrf_exempt
@login_not_required
def no_route(request: HttpRequest) -> JsonResponse:
    message = _("The API has no such route. Each starts with /api/v1/ and ends with a slash.")
    return _answer(404, _problem("no-route", message))


def _of_service(error: django.ValidationError) -> Iterator[Problem]:
    for field, errors in error.update_error_dict({}).items():
        for one in errors:
            named = "" if field == django.NON_FIELD_ERRORS else field
            yield _problem(one.code or "refused", one.messages[0], named)


def _of_request(detail: object, *path: str) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            own = [] if key == api_settings.NON_FIELD_ERRORS_KEY else [str(key)]
            yield from _of_request(inner, *path, *own)
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _of_request(inner, *path, *([] if isinstance(inner, str) else [str(index)]))
    else:
        yield _problem(getattr(detail, "code", "invalid"), str(detail), ".".join(path))


def _problem(code: str, message: str, field: str = "") -> Problem:
    return {"code": code.replace("_", "-"), "message": message, "field": field or None}


def _answer(status: int, *problems: Problem) -> JsonResponse:
    # Not DRF's renderer, which fails on half a surrogate pair quoted from the request.
    return JsonResponse({"errors": problems}, status=status)
