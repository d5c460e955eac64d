"""An operation is declared once: that gives its guard, its checks and its documentation."""

from collections.abc import Callable, Collection, Sequence
from functools import wraps
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.text import slugify
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from grants.accounts.models import User
from grants.campaigns.access import JURY, campaigns_of, locked, roles_of
from grants.campaigns.models import Campaign, Role
from grants.site.database.moments import moment_of
from jury.api.conditions import ETAG, IF_MATCH, etag_of, require_match
from jury.api.errors import ErrorSerializer
from jury.api.fields import Shape
from jury.api.policies import Paging
from students.access import read_again
from students.models import Student

T = TypeVar("T")
Handler = Callable[..., Any]

CHAIR, SUPERVISOR, STUDENT = (Role.CHAIR,), (Role.SUPERVISOR,), ("student",)
EVERYONE = (*JURY, *SUPERVISOR, *STUDENT)
FILE = {"type": "string", "format": "binary"}


def campaigns_known_to(user: User) -> QuerySet[Campaign]:
    as_student = Q(pk__in=user.students.values("campaign"))
    return Campaign.objects.filter(Q(pk__in=campaigns_of(user)) | as_student)


class Endpoint(APIView):
    """A route. Its handlers get what `find` returns, then the checked fields by name."""

    http_method_names = ["get", "head", "post", "put", "patch", "delete"]
    pagination_class = Paging
    user: User
    campaign: Campaign
    roles: set[str]
    find: Callable[..., Any]
    """Turns the path's other ids into a row, among those that this person may see."""
    get: Handler
    """A route that has `patch` needs it, to give the ETag."""

    def enter(self, campaign_id: int, allowed: Collection[str]) -> None:
        """To someone with no part in it, a campaign does not exist."""
        self.campaign = get_object_or_404(campaigns_known_to(self.user), pk=campaign_id)
        self.roles = {*roles_of(self.user, self.campaign)} or {*STUDENT}
        if not self.acts_as(allowed):
            raise PermissionDenied

    def acts_as(self, roles: Collection[str]) -> bool:
        return not self.roles.isdisjoint(roles)

    def student(self, student_id: int) -> Student:
        """The jury finds any, and a student only themselves."""
        own = {} if self.acts_as(JURY) else {"user": self.user}
        return get_object_or_404(self.campaign.students, pk=student_id, **own)

    def own_student(self) -> Student:
        return get_object_or_404(self.campaign.students, user=self.user)

    def page(self, rows: Sequence[T] | QuerySet[Any, T]) -> list[T]:
        self.paging = Paging()
        return self.paging.paginate_queryset(rows, self.request) or []  # type: ignore[arg-type]

    def etag(self) -> str:
        """Of what a `GET` of this route would give now."""
        return str(self.get(self.request, **self.kwargs)["ETag"])

    def checked(self, shape: type[Shape], data: object) -> dict[str, Any]:
        context = {"campaign": getattr(self, "campaign", None)}
        serializer = shape(data=data, partial=self.request.method == "PATCH", context=context)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class StudentEndpoint(Endpoint):
    def find(self, student_id: int) -> Student:
        return self.student(student_id)


def operation(
    name: str,
    roles: Collection[str] = (),
    *,
    query: type[Shape] = Shape,
    takes: type[Shape] | None = None,
    gives: Any = None,
    paged: bool = False,
    status: int = 200,
    media: str = "application/json",
) -> Callable[[Handler], Handler]:
    """`gives` is a serializer, or the schema of a `media` response that the handler makes."""
    status = status if gives else 204

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def guarded(view: Endpoint, request: Request, **ids: int) -> HttpResponse:
            with moment_of(request):
                return respond(view, request, ids)

        def respond(view: Endpoint, request: Request, ids: dict[str, int]) -> HttpResponse:
            assert isinstance(request.user, User)
            view.user = request.user
            if "campaign_id" in ids:
                view.enter(ids.pop("campaign_id"), roles)
            found = [view.find(**ids)] if ids else []
            fields = view.checked(query, _parameters(request, paged))
            if takes:
                fields |= view.checked(takes, request.data)
            if handler.__name__ != "patch":
                return answer(view, handler(view, *found, **fields))
            with locked(view.campaign):  # the fields that are kept must not undo another's edit
                for row in found:
                    read_again(row)
                if "If-Match" in request.headers:
                    require_match(request.headers["If-Match"], view.etag())
                response = answer(view, handler(view, *found, **fields))
                response["ETag"] = view.etag()
            return response

        def answer(view: Endpoint, result: Any) -> HttpResponse:
            if isinstance(result, HttpResponse):
                return result
            if paged:
                return view.paging.get_paginated_response(gives(result, many=True).data)
            response = Response(gives(result).data if gives else None, status)
            if handler.__name__ == "get" and hasattr(view, "patch"):
                response["ETag"] = etag_of(response.data)
            return response

        headers = [IF_MATCH, ETAG] if handler.__name__ == "patch" else []
        return extend_schema(
            operation_id=slugify(name).replace("-", "_"),
            summary=name,
            tags=[handler.__module__.rpartition(".")[2]],
            parameters=[*([] if query is Shape else [query]), *headers],
            request=takes,
            responses={
                (str(status), media): gives(many=True) if paged else gives,
                "default": ErrorSerializer,
            },
            extensions={"x-roles": [str(role) for role in roles]},
        )(guarded)

    return decorate


def _parameters(request: Request, paged: bool) -> dict[str, str]:
    paging = (Paging.page_query_param, Paging.page_size_query_param) if paged else ()
    return {key: str(said) for key, said in request.query_params.items() if key not in paging}
