"""Every URL, as everyone, at every stage of a campaign."""

import io
import re
import zipfile

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from jury.api.tokens.services import create_token
from tests.access import world
from tests.access.interviews import CALL
from tests.access.routes import ROUTES, addresses, site_routes
from tests.support import signed_in

EVERYTHING = world.PERSON + world.VALUES + world.OPINION + world.CAMPAIGN + CALL
ABOVE_SUPERVISORS = [*world.HIDDEN_ANSWER, *world.LETTER, *world.REFEREE]
HIDDEN_FROM = {
    "stranger": EVERYTHING,
    "outsider": EVERYTHING,
    "rival": [*CALL, *world.PERSON, *world.VALUES, *world.OPINION, "Proposed topic"],
    "student": [*world.LETTER, *world.VALUES, *world.OPINION, "Proposed topic", "Rita"],
    "other supervisor": [*world.PERSON, *world.VALUES, *world.OPINION, "Proposed topic"],
    "supervisor": [*CALL, *ABOVE_SUPERVISORS, *world.VALUES, "Rita"],
    "juror": [*world.VALUES, *ABOVE_SUPERVISORS],  # being recused
}
METHODS = ["GET", "POST"]
API_METHODS = [*METHODS, "PUT", "PATCH", "DELETE"]
WRITES = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "(?!django_session|accounts_attempt|api_)')


def test_every_route_is_listed():
    assert site_routes().keys() == ROUTES.keys()


@pytest.mark.slow
@pytest.mark.parametrize("in_api", [False, True], ids=["pages", "api"])
def test_nobody_sees_or_changes_what_is_not_theirs(db, settings, in_api):
    routes = {name: route for name, route in ROUTES.items() if name.startswith("api:") == in_api}
    settings.API_CALLS_A_MINUTE = 10**6
    cast = world.make_cast()
    stages = world.make_stages(cast)
    clients = {"stranger": Client(), **{who: client_of(user) for who, user in cast.items()}}
    faults, reached, shown = [], set(), set()
    asked = {
        address: None for stage in stages for address in addresses(stage) if address[0] in routes
    }
    for name, url in asked:
        for who, client in clients.items():
            allowed = who in ROUTES[name].allowed
            for method in ["GET"] if allowed else API_METHODS if in_api else METHODS:
                response, wrote = ask(client, method, url)
                text = readable(response)
                found = {secret for secret in EVERYTHING if secret in text}
                problems = {
                    f"got {response.status_code}": not (allowed or is_refusal(response)),
                    "wrote to the database": wrote,
                    f"read {found}": found.intersection(HIDDEN_FROM.get(who, [])),
                }
                faults += [f"{who} {p}: {method} {url}" for p, it in problems.items() if it]
                shown |= found
                if allowed and (response.status_code < 400 or response.status_code == 405):
                    reached.add(name)
    assert not faults, "\n".join(faults)
    # Or else the walk proved nothing: the ids were wrong, or the secrets were on no page.
    assert {name for name, route in routes.items() if route.allowed} - reached == set()
    assert set(EVERYTHING) - shown == ({world.ROUNDED} if in_api else set())


def client_of(user):
    """Signed in for the pages, and with a token for the API."""
    client = signed_in(user)
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {create_token(user, name='Walk')}"
    return client


def ask(client, method, url):
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.generic(method, url)
        wrote = any(WRITES.match(query["sql"]) for query in queries)
        transaction.set_rollback(True)
    connection.queries_log.clear()
    return response, wrote


def is_refusal(response):
    to_sign_in = response.status_code == 302 and response.url.startswith("/sign-in/")
    return to_sign_in or response.status_code in (401, 403, 404, 405, 409)


def readable(response):
    """The body as text, with workbooks, archives and PDFs opened."""
    body = response.getvalue()
    if body.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            body = b" ".join(archive.read(name) for name in archive.namelist())
    elif body.startswith(b"%PDF-"):
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(body)).pages)
    # A random token could spell a short name.
    return re.sub(r"[\w-]{40,}", "", body.decode(errors="replace"))
