import re

from django.core.management import call_command
from django.urls import resolve

from jury.api import schema
from jury.api.v1 import urls
from tests.support import text_of


def test_the_document_is_valid_and_made_without_a_warning(tmp_path):
    file = tmp_path / "schema.yml"
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", str(file))
    assert "answer_an_offer" in file.read_text()


def test_it_needs_no_sign_in_and_holds_every_route(client):
    response = client.get("/api/v1/schema/", headers={"Accept": "application/vnd.oai.openapi"})
    paths = response.json()["paths"]
    names = {resolve(re.sub(r"{\w+}", "1", path)).url_name for path in paths}
    assert names == {"campaigns", "enrol", *(name for _route, _view, name in urls.OF_A_CAMPAIGN)}


def test_it_stays_english_whoever_asks_first(client):
    schema.document.cache_clear()
    french = client.get("/api/v1/schema/", headers={"Accept-Language": "fr"}).json()
    schema.document.cache_clear()
    assert french == client.get("/api/v1/schema/").json()


def test_the_reference_shows_every_operation_and_its_links_lead_somewhere(client):
    response = client.get("/api/")
    html, text = response.content.decode(), text_of(response)
    for path, methods in schema.document()["paths"].items():
        for method in methods:
            assert f"{method.upper()} {path}" in text
    assert "wishes[].rank required 1 is best" in text
    assert set(re.findall(r'href="#([^"]+)"', html)) <= set(re.findall(r'id="([^"]+)"', html))
