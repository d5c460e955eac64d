"""Handing out a PDF that a stranger made."""

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from grants.site.http import download

# A file can be both a PDF and a web page. The type, with the site's `nosniff`, keeps a browser
# from reading it as one; if a browser did, it could load and run nothing.
INERT = "default-src 'none'; form-action 'none'; base-uri 'none'; frame-ancestors 'self'"


def pdf_response(request: HttpRequest, content: bytes, name: str) -> HttpResponse:
    """A download, or with `?inline` a file for the browser's own viewer, in a frame of ours."""
    if "inline" not in request.GET:
        return download(content, name)
    headers = {
        "Content-Disposition": content_disposition_header(False, name) or "inline",
        "Content-Security-Policy": INERT,
        "X-Frame-Options": "SAMEORIGIN",
    }
    return HttpResponse(content, content_type="application/pdf", headers=headers)
