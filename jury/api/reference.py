"""The OpenAPI document, laid out for people."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import BigIntegerField
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import escape, format_html, format_html_join
from django.views.decorators.http import require_safe

from jury.api.schema import Json, document

FORMATS = {"decimal": "decimal string", "binary": "file"}
LIMITS = {
    "minimum": "at least {}",
    "maximum": "at most {}",
    "maxLength": "at most {} characters",
    "maxItems": "at most {} items",
}


class Field(NamedTuple):
    name: str
    type: str
    required: bool
    description: str


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    sections = defaultdict(list)
    for path, methods in document()["paths"].items():
        for method, operation in methods.items():
            sections[operation["tags"][0]].append(_operation(method, path, operation))
    shapes = [
        {"name": name, "description": _prose(shape), "fields": list(_fields(shape))}
        for name, shape in document()["components"]["schemas"].items()
        if not name.endswith("Request") and not name.startswith("Paginated")
    ]
    context = {"sections": dict(sections), "shapes": shapes, "site": settings.SITE_URL}
    return render(request, "api/reference.html", context)


def _operation(method: str, path: str, operation: Json) -> Json:
    status, answer = next(iter(operation["responses"].items()))
    bodies = operation.get("requestBody", {}).get("content", {})
    media = next(iter(bodies), "")
    body = _fields(_resolved(bodies[media]["schema"])) if media else []
    query = [given for given in operation.get("parameters", []) if given["in"] == "query"]
    gives = next((body["schema"] for body in answer.get("content", {}).values()), None)
    return {
        "id": operation["operationId"],
        "summary": operation["summary"],
        "description": _prose(operation),
        "method": method.upper(),
        "path": path,
        "roles": operation["x-roles"],
        "query": [Field(q["name"], _type(q["schema"]), False, _prose(q)) for q in query],
        "media": media,
        "body": list(body),
        "status": status,
        "gives": gives and _type(gives),
    }


def _fields(shape: Json, prefix: str = "") -> Iterator[Field]:
    """What a request nests is spelt out, so that it can be written from one table."""
    fields, required = shape["properties"], shape.get("required", [])
    for name in sorted(fields, key=lambda name: name not in required):
        field = fields[name]
        yield Field(prefix + name, _type(field), name in required, _prose(field))
        if _name(field.get("items", {})).endswith("Request"):
            yield from _fields(_resolved(field["items"]), f"{prefix}{name}[].")


def _type(field: Json) -> str:
    name = _name(field)
    if name.startswith("Paginated"):
        said = format_html("page of {}", _type(_resolved(field)["properties"]["results"]["items"]))
    elif name.endswith("Request"):
        said = escape("object")
    elif name:
        said = format_html('<a href="#shape-{0}">{0}</a>', name)
    elif "oneOf" in field:
        said = format_html("{}, or empty", _type(field["oneOf"][0]))
    elif "enum" in field:
        said = format_html_join(" | ", "<code>{}</code>", ([c] for c in field["enum"] if c))
    elif "items" in field:
        said = format_html("list of {}", _type(field["items"]))
    elif "additionalProperties" in field:
        said = format_html("object of {}", _type(field["additionalProperties"]))
    else:
        said = escape(_plain_type(field))
    return format_html("{}, or null", said) if field.get("nullable") else said


def _plain_type(field: Json) -> str:
    if field.get("maximum") == BigIntegerField.MAX_BIGINT:
        return "id"
    kind = str(field.get("format", field["type"]))
    limits = [text.format(field[key]) for key, text in LIMITS.items() if key in field]
    return ", ".join([FORMATS.get(kind, kind), *limits])


def _name(field: Json) -> str:
    return str(field.get("allOf", [field])[0].get("$ref", "")).rpartition("/")[2]


def _resolved(field: Json) -> Json:
    return dict(document()["components"]["schemas"][_name(field)])


def _prose(part: Json) -> str:
    """The description, with what stands in backticks as code."""
    pieces = [*part.get("description", "").split("`"), ""]
    pairs = zip(pieces[::2], pieces[1::2], strict=False)
    marked = ((text, code and format_html("<code>{}</code>", code)) for text, code in pairs)
    return format_html_join("", "{}{}", marked)
