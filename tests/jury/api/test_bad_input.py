"""One wrong value at a time, in a request that is otherwise sound."""

import json
import re
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from grants.mail.models import Mail
from jury.api.schema import document
from tests import factories
from tests.api import Api, problems
from tests.jury.api import world

HUGE, FOREIGN = 10**30, 2**62
WRONG = {
    "integer": [HUGE, FOREIGN, -1, {}],
    "string": ["a\0b", "\ud800", "x" * 20_000, []],
    "decimal": ["NaN", "1e999", "-1"],
    "date": ["0001-01-01", "9999-12-31"],
    "date-time": ["0001-01-01T00:00+14:00", "9999-12-31T23:59-14:00"],
    "boolean": ["maybe"],
    "array": ["x", [None]],
    "object": [[]],
}


def resolved(shape):
    while reference := shape.get("$ref") or shape.get("allOf", [{}])[0].get("$ref"):
        shape = document()["components"]["schemas"][reference.rpartition("/")[2]]
    return shape


def sound(shape, ids, name=""):
    shape, soon = resolved(shape), timezone.now() + timedelta(40)
    if "enum" in shape:
        return shape["enum"][0]
    if "properties" in shape:
        return {key: sound(shape["properties"][key], ids, key) for key in shape.get("required", [])}
    if "items" in shape:
        return [sound(shape["items"], ids, name.removesuffix("s"))]
    by_name = {"email": "new@uni.example", "opens": "09:00", "closes": "12:00", "minutes": 30}
    by_format = {"decimal": "1", "date": str(soon.date()), "date-time": soon.isoformat()}
    by_type = {"integer": ids.get(f"{name}_id", 1), "boolean": True, "string": "Something"}
    return by_name.get(name) or by_format.get(shape.get("format")) or by_type.get(shape["type"], {})


def spoilt(shape, ids, name=""):
    shape = resolved(shape)
    yield from WRONG.get(shape.get("format"), WRONG[shape.get("type", "string")])
    if "items" in shape:
        yield from ([value] for value in spoilt(shape["items"], ids, name.removesuffix("s")))
    for key, inner in shape.get("properties", {}).items():
        yield from (sound(shape, ids) | {key: value} for value in spoilt(inner, ids, key))


def requests_of(method, path, ids):
    """(URL, body)"""
    operation, url = document()["paths"][path][method], path.format(**ids)
    takes = operation.get("requestBody", {}).get("content", {}).get("application/json")
    body = sound(takes["schema"], ids) if takes else {}
    for name in re.findall(r"{(\w+)}", path)[1:]:
        yield path.format(**ids | {name: HUGE}), body
    for parameter in operation.get("parameters", []):
        if parameter["in"] == "query":
            yield from ((f"{url}?{parameter['name']}={value}", body) for value in (HUGE, "%00"))
    if takes:
        yield from ((url, wrong) for wrong in spoilt(takes["schema"], ids))


@pytest.mark.slow
@pytest.mark.parametrize("launched", [False, True])
def test_it_is_refused_in_the_one_shape_and_nothing_is_done(db, settings, launched):
    settings.API_CALLS_A_MINUTE = 10**6
    now, chair = timezone.now(), factories.make_user(creates_campaigns=True)
    dates = {"applications_open": now, "applications_close": now + timedelta(1)}
    campaign = factories.make_campaign(chair, **dates)
    named, ids = world.build(campaign, launched=launched)
    users = {"chair": chair, "student": named["Ana"].user, "supervisor": named["Sam"].user}
    clients, faults = {role: Api(user).client for role, user in users.items()}, []

    def traces():
        return campaign.entries.count(), Mail.objects.count()

    before = traces()
    for _name, method, path in world.operations():
        if launched != bool(re.search("/(run|offers|results|publications)/", path)):
            continue
        roles = document()["paths"][path][method]["x-roles"]
        client = next(client for role, client in clients.items() if role in roles)
        for url, body in requests_of(method, path, ids):
            with transaction.atomic():
                response = client.generic(method, url, json.dumps(body), "application/json")
                status, sent = response.status_code, json.dumps(body)
                unfit = re.search(r"\\u0000|\\ud800|NaN|0{30}", sent) or f"/{HUGE}/" in url
                if status >= 500 or (traces() != before if status >= 400 else unfit):
                    faults.append(f"{status} {method} {url} {sent[:200]}")
                assert status < 400 or problems(response.json())
                transaction.set_rollback(True)
    assert not faults, "\n".join(faults)


def test_a_student_sends_no_more_answers_than_a_call_can_have(campaign):
    named, ids = world.build(campaign, launched=False)
    answers = [{"question": ids["question_id"], "value": ""}] * 1000
    api = Api(named["Ana"].user, campaign.pk)
    refusal = api.post("application/answers/", {"answers": answers}, 400)
    assert problems(refusal) == [("max-length", "answers")]
