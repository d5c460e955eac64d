"""A `PATCH` with `If-Match` is made only if its sender has seen what it would replace."""

from hashlib import sha256

from django.utils.http import parse_etags, quote_etag
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import APIException
from rest_framework.renderers import JSONRenderer

ETAG = OpenApiParameter(
    "ETag",
    location=OpenApiParameter.HEADER,
    response=[200],
    description="To send as `If-Match` with the next `PATCH`.",
)
IF_MATCH = OpenApiParameter(
    "If-Match",
    location=OpenApiParameter.HEADER,
    description="The `ETag` that `GET` gave. If it is no longer that, the status is 412.",
)


class ChangedMeanwhile(APIException):
    status_code = 412
    default_code = "precondition-failed"
    default_detail = _("This has changed since you read it, so nothing was saved. Read it again.")


def etag_of(body: object) -> str:
    return quote_etag(sha256(JSONRenderer().render(body)).hexdigest()[:32])


def require_match(condition: str, etag: str) -> None:
    """A weak tag counts: a proxy that compresses our answer weakens the one that we gave."""
    if {"*", etag, f"W/{etag}"}.isdisjoint(parse_etags(condition)):
        raise ChangedMeanwhile
