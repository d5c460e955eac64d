"""Requests made up from our own document, valid and not, sent through WSGI in this process."""

from collections import defaultdict
from contextlib import contextmanager
from copy import deepcopy
from datetime import timedelta

import hypothesis
import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from django.test import TestCase
from django.utils import timezone
from schemathesis import GenerationMode, checks

from jury.results import tasks
from tests import factories
from tests.api import token_of
from tests.jury.api import world

SEED = 2031
EXAMPLES = {GenerationMode.POSITIVE: 5, GenerationMode.NEGATIVE: 3}


@pytest.fixture
def callers(db):
    """The chair and a student of a campaign that takes applications, and of one that offers."""
    now, chair = timezone.now(), factories.make_user(creates_campaigns=True)
    dates = {"applications_open": now, "applications_close": now + timedelta(1)}
    found = []
    for launched in (False, True):
        campaign = factories.make_campaign(chair, **dates)
        named, ids = world.build(campaign, launched=launched)
        tasks.sweep()
        found += [("chair", token_of(chair), ids), ("student", token_of(named["Ana"].user), ids)]
    return found


@pytest.fixture
def schema(callers):
    # As Django's own test client does: a request must not close the test's connection.
    both = (signals.request_started, signals.request_finished)
    for signal in both:
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())
    for signal in both:
        signal.connect(close_old_connections)


def cases_of(operation, mode):
    cases = []

    @hypothesis.seed(SEED)
    @hypothesis.settings(
        max_examples=EXAMPLES[mode],
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    collect()
    return cases


def aimed(data, ids):
    """With each id that it names replaced by a real one, since a random id only finds a 404."""
    if isinstance(data, list):
        return [aimed(item, ids) for item in data]
    if not isinstance(data, dict):
        return data
    return {
        key: ids.get(key, ids.get(f"{key}_id", inner)) if type(inner) is int else aimed(inner, ids)
        for key, inner in data.items()
    }


@contextmanager
def undone():
    """Each request meets the same campaign. The tasks that it starts run first."""
    with transaction.atomic():
        with TestCase.captureOnCommitCallbacks(execute=True):
            yield
        transaction.set_rollback(True)


def send(case, token, ids):
    made_up = deepcopy(case.path_parameters), case.body
    case.path_parameters, case.body = aimed(case.path_parameters, ids), aimed(case.body, ids)
    with undone():
        response = case.call(headers={"Authorization": f"Bearer {token}"})
    conformity = [checks.content_type_conformance, checks.response_schema_conformance]
    case.validate_response(response, checks=[checks.not_a_server_error, *conformity])
    case.path_parameters, case.body = made_up
    return response


@pytest.mark.slow
def test_no_request_fails_the_server_and_every_answer_fits_the_document(schema, callers):
    done = defaultdict(set)
    for found in schema.get_all_operations():
        operation = found.ok()
        for mode in EXAMPLES:
            for case in cases_of(operation, mode):
                for role, token, ids in callers:
                    if send(case, token, ids).status_code < 300:
                        done[role].add(operation.definition.raw["operationId"])

    # The requests got past the guards, and into the services.
    assert len(done["chair"]) > len(world.operations()) / 2
    assert {"answer_an_offer", "withdraw", "read_your_application"} <= done["student"]
