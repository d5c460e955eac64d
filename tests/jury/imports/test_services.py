"""An upload's life: who may touch it, races, dead workers and what is kept."""

from datetime import timedelta
from functools import partial

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from grants import sheets
from grants.accounts.models import User
from jury.imports import saving, services, tasks
from jury.imports.models import LEASE, Upload
from jury.imports.selectors import preview_of, uploads_of
from students.models import Candidacy
from tests.factories import add_pairs, make_campaign, make_student, make_supervisor
from tests.jury.imports.uploading import PAIRS, counts, problems, save, start, table
from tests.support import at_once, later


def die(*args):
    raise SystemExit


def swept(upload, settings):
    settings.TASK_RUNNER = "tests.support.run_now"
    tasks.sweep()
    upload.refresh_from_db()
    return upload.status


def test_only_the_jury_imports_and_only_the_author_goes_on(campaign, chair, juror):
    for outsider in (make_student(campaign, "Ana").user, make_supervisor(campaign).user):
        with pytest.raises(PermissionDenied):
            start(outsider, campaign, PAIRS)
    upload = start(juror, campaign, PAIRS)
    assert not uploads_of(chair, campaign)
    for act in (
        partial(services.save_import, version=1),
        partial(services.correct_import, options={}),
        services.discard_import,
    ):
        with pytest.raises(PermissionDenied):
            act(chair, upload)


def test_nothing_is_imported_after_the_launch(campaign, chair):
    upload = start(chair, campaign, PAIRS)
    campaign.launched_at = timezone.now()
    campaign.save()
    with pytest.raises(ValidationError, match="frozen"):
        services.save_import(chair, upload, upload.version)
    with pytest.raises(ValidationError, match="frozen"):
        start(chair, campaign, PAIRS)


@pytest.mark.parametrize("cause", ["launched", "no longer on the jury"])
def test_a_waiting_save_is_checked_again(campaign, juror, settings, request, cause):
    upload = start(juror, campaign, PAIRS)
    request.getfixturevalue("queued")
    services.save_import(juror, upload, upload.version)
    if cause == "launched":
        campaign.launched_at = timezone.now()
        campaign.save()
    else:
        campaign.members.filter(user=juror).delete()
    assert swept(upload, settings) == "refused"
    assert cause in problems(upload)[0][2]
    assert not table(campaign)


def test_a_file_with_a_problem_saves_nothing(campaign, chair):
    upload = start(chair, campaign, PAIRS + "s3,,Graphs,1,-2")
    with pytest.raises(ValidationError, match="problems"):
        services.save_import(chair, upload, upload.version)
    assert not campaign.topics.exists()


def test_a_change_since_the_preview_is_shown_and_not_overwritten(campaign, chair):
    add_pairs(campaign, "Ana A 1 10")
    upload = start(chair, campaign, "name,topic,value\nAna,A,11")
    Candidacy.objects.update(value=17)
    services.save_import(chair, upload, 1)
    assert (upload.status, preview_of(upload).overtaken) == ("ready", True)
    with pytest.raises(ValidationError, match="Check the new preview"):
        services.save_import(chair, upload, 1)
    assert table(campaign) == {("Ana", "A"): (1, 17)}

    services.save_import(chair, upload, upload.version)
    assert table(campaign) == {("Ana", "A"): (1, 11)}


def test_saves_at_once_write_once(campaign, chair, juror):
    mine, theirs = start(chair, campaign, PAIRS), start(juror, campaign, PAIRS)

    def click(user, upload):
        return services.save_import(user, Upload.objects.get(pk=upload.pk), 1)

    results = at_once(*(partial(click, *by) for by in [(chair, mine)] * 2 + [(juror, theirs)]))
    assert all(isinstance(r, Upload) or r.code == "stale" for r in results)
    assert (len(table(campaign)), campaign.students.count(), campaign.entries.count()) == (4, 2, 1)


def test_the_sweep_takes_up_what_no_worker_got(campaign, chair, queued, settings):
    upload = start(chair, campaign, PAIRS)
    assert upload.status == "reading"
    assert swept(upload, settings) == "ready"


def test_a_worker_that_dies_while_writing_leaves_nothing(campaign, chair, monkeypatch, settings):
    upload = start(chair, campaign, PAIRS)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(saving, "_log_file", die)
        services.save_import(chair, upload, upload.version)
    assert (campaign.topics.count(), User.objects.count()) == (0, 1)

    assert swept(upload, settings) == "saving"  # the worker may only be slow
    with later(LEASE):
        assert swept(upload, settings) == "saved"
        tasks.process(upload.pk)
    assert (len(table(campaign)), campaign.entries.count()) == (4, 1)


def test_a_file_that_always_kills_the_worker_is_given_up(campaign, chair, queued, monkeypatch):
    upload = start(chair, campaign, PAIRS)
    monkeypatch.setattr(sheets, "read", die)
    for attempt in range(tasks.MOST_TRIES):
        with later(2 * attempt * LEASE), pytest.raises(SystemExit):
            tasks.process(upload.pk)
    with later(10 * LEASE):
        tasks.process(upload.pk)
    upload.refresh_from_db()
    assert "interrupted each time" in problems(upload)[0][2]


def test_a_slow_reading_does_not_replace_a_newer_one(campaign, chair, monkeypatch):
    upload, read = start(chair, campaign, ",A,B\nAna,1,2"), sheets.read

    def overtaken(*args):
        monkeypatch.undo()
        services.correct_import(chair, upload, {"cells": "ranks"})
        return read(*args)

    monkeypatch.setattr(sheets, "read", overtaken)
    services.correct_import(chair, upload, {"cells": "values"})
    assert counts(upload)["rankings"] == (1, 0, 0)


def test_personal_data_goes_on_saving_or_after_a_day(campaign, chair):
    saved, _left = save(chair, campaign, PAIRS), start(chair, campaign, PAIRS)
    row = Upload.objects.filter(pk=saved.pk).values().get()
    assert not row["content"]
    assert "uni.example" not in str(row)
    tasks.sweep()
    assert Upload.objects.count() == 2
    with later(timedelta(days=1)):
        tasks.sweep()
    assert not Upload.objects.exists()


def test_an_overlarge_file_is_refused_unstored(campaign, chair):
    with pytest.raises(ValidationError, match="limit of 50 MB"):
        start(chair, campaign, bytes(sheets.MAX_BYTES + 1))
    assert not Upload.objects.exists()


def test_the_oldest_unsaved_files_make_room(campaign, chair, juror):
    theirs = start(juror, campaign, PAIRS)
    _oldest, *mine = (start(chair, campaign, "") for _ in range(services.MOST_WAITING + 1))
    assert set(Upload.objects.all()) == {theirs, *mine}


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "zip"},
        {"header_row": -1},
        {"sheet": "a\0"},
        {"columns": {"A": "colour"}},
        {"columns": {"\0": "rank"}},
        {"cells": ["ranks"]},
        {"complete": "yes"},
    ],
)
def test_an_impossible_option_is_refused_by_name(campaign, chair, options):
    with pytest.raises(ValidationError) as refusal:
        start(chair, campaign, PAIRS, **options)
    assert refusal.value.message_dict.keys() == options.keys()


HEADINGS = [*sheets.Role, "Choice 1", "Choice 2", "A", "a\0"]
CELLS = ["s1", "S1", "s2", "A", "a@x.example", "b@x.example", "1", "2", "0", "2.25", "", "é\0"]
tables = st.builds(
    lambda header, rows: "\n".join(map(",".join, [header, *(r[: len(header)] for r in rows)])),
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=3, unique=True)
    | st.just(["student", "topic", "rank", "value"])
    | st.just(["student", "name", "email"]),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=4, max_size=4), min_size=1, max_size=3),
)
ANSWERS = {"unknown_topics": "create", "unranked": "add", "partial_lists": "replace"}


@settings(
    derandomize=True,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(st.lists(tables | st.binary(), min_size=2, max_size=4))
def test_any_files_are_refused_with_a_cause_or_saved_for_good(chair, files):
    campaign = make_campaign(chair)
    for content in files:
        upload = start(chair, campaign, content, cells="values", **ANSWERS)
        if not problems(upload):
            assert services.save_import(chair, upload, upload.version).status == "saved"
            again = preview_of(start(chair, campaign, content, cells="values", **ANSWERS))
            assert (again.problems, again.changes_anything) == ([], False)


@pytest.mark.parametrize("large", [False, True])
def test_a_large_import_refreshes_the_statistics_of_postgresql(campaign, chair, monkeypatch, large):
    if large:
        monkeypatch.setattr(saving, "LARGE", 4)
    with CaptureQueriesContext(connection) as queries:
        save(chair, campaign, PAIRS)
    analysed = any(query["sql"].startswith("ANALYZE") for query in queries)
    assert analysed == (large and connection.vendor == "postgresql")
