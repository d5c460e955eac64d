"""Small things that many views need."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, TypeVar

from django.conf import settings
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme

T = TypeVar("T")

CONTENT_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".ics": "text/calendar; charset=utf-8",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def download(content: bytes, filename: str) -> HttpResponse:
    kind = CONTENT_TYPES.get(PurePath(filename).suffix.lower(), "application/octet-stream")
    response = HttpResponse(content, content_type=kind)
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    return response


def page_of(request: HttpRequest, items: Sequence[T] | QuerySet[Any, T], size: int = 50) -> Page[T]:
    return Paginator(items, size).get_page(request.GET.get("page"))


def is_id(text: str) -> bool:
    """Whether it is a whole number that the database can look up."""
    return text.isdecimal() and len(text) < 19


def next_path(request: HttpRequest) -> str:
    """Where the person was going, if that is on this site."""
    path = request.POST.get("next") or request.GET.get("next", "")
    plain = path.startswith("/") and len(path) <= 300 and path.isprintable() and " " not in path
    return path if plain and url_has_allowed_host_and_scheme(path, allowed_hosts=None) else "/"


def client_address(request: HttpRequest) -> str:
    """Each of our proxies appends the address that it saw; earlier entries may be made up."""
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    hops.append(request.META.get("REMOTE_ADDR", ""))
    return hops[max(0, len(hops) - 1 - settings.PROXIES)].strip()
