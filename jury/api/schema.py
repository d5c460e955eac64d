"""The OpenAPI document."""

import json
from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from jury.api.endpoints import Endpoint
from jury.api.fields import ModelShape
from jury.api.policies import BearerToken

Json = dict[str, Any]


@cache
def document() -> Json:
    """In English whoever asks first: rendering it settles every lazy translation."""
    with translation.override("en"):
        found = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
        return dict(json.loads(OpenApiJsonRenderer().render(found)))


class Document(APIView):
    authentication_classes = permission_classes = ()
    schema = None

    def get(self, request: Request) -> Response:
        return Response(document())


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: object) -> Json:
        return {"type": "http", "scheme": "bearer"}


def unpublished() -> list[type]:
    """The bases whose docstrings are about the code, and are not to be inherited."""
    return [*Endpoint.__mro__, *ModelShape.__mro__]


def tighten(result: Json, **context: object) -> Json:
    """Say what the generator cannot know: requests take no other field, and answers omit none."""
    for name, shape in result["components"]["schemas"].items():
        if name.endswith("Request"):
            shape["additionalProperties"] = False
        else:
            shape["required"] = list(shape["properties"])
    return result
