"""An archive, a database and a record outlive the release that made them."""

import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
import time_machine
from django.core.management import call_command
from django.urls import reverse

from grants.campaigns.models import Campaign
from protocols import history
from protocols.cli import verify
from protocols.models import Run
from students.models import Document
from tests import runs
from tests.factories import chair_of
from tests.grants.operations.backups import archive, block_of, other_database, records_of
from tests.servers import manage, site_environment
from tests.support import ROOT, signed_in

RELEASES = Path(__file__).parent / "fixtures"
VERSIONS = ["1.0.0", "1.1.0"]
LATER_SETTINGS = """
from grants.site.settings import *
MIGRATION_MODULES = {"sso": "later_migrations"}
"""
LATER_MIGRATION = """
from django.db import migrations, models

def fill(apps, editor):
    apps.get_model("sso", "Identity").objects.update(former=models.F("subject"))

class Migration(migrations.Migration):
    dependencies = [("sso", "0001_initial")]
    operations = [
        migrations.AddField("identity", "former", models.TextField(default="")),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
"""


@pytest.fixture
def later_release(tmp_path):
    """The environment of a release with one more migration, which changes data."""
    folder = shutil.copytree(ROOT / "grants/sso/migrations", tmp_path / "later_migrations")
    (folder / "9999_later.py").write_text(LATER_MIGRATION)
    (tmp_path / "later_settings.py").write_text(LATER_SETTINGS)
    with other_database(tmp_path / "data") as env:
        yield env | {"DJANGO_SETTINGS_MODULE": "later_settings", "PYTHONPATH": str(tmp_path)}


@pytest.mark.parametrize("migrated", [False, True])
@pytest.mark.slow
def test_a_later_release_restores_and_then_migrates(filled, later_release, tmp_path, migrated):
    if migrated:
        manage(later_release, "migrate")
    (tmp_path / "cut.gz").write_bytes(archive()[:-1])
    assert "cut short" in manage(later_release, "restore", tmp_path / "cut.gz", check=False).stderr

    (tmp_path / "old.gz").write_bytes(archive())
    manage(later_release, "restore", tmp_path / "old.gz")
    manage(later_release, "backup", tmp_path / "new.gz")
    identities = block_of(records_of((tmp_path / "new.gz").read_bytes()), "sso_identity")
    assert identities["rows"][0][identities["columns"].index("former")] == "s-1"


@pytest.mark.parametrize("release", VERSIONS)
def test_the_archive_of_every_release_opens_and_its_run_carries_on(db, tmp_path, release):
    path = RELEASES / f"{release}.gz"
    with other_database(tmp_path / "data") as env:
        manage(env, "restore", path)
        manage(env, "backup", tmp_path / "upgraded.gz")
    call_command("restore", str(tmp_path / "upgraded.gz"))

    assert {bytes(document.content[:5]) for document in Document.objects.all()} == {b"%PDF-"}
    campaign = Run.objects.get(closed_at=None).campaign
    assert runs.awaited(campaign)
    with time_machine.travel(datetime.fromisoformat(records_of(path.read_bytes())[0]["made_at"])):
        assert runs.finish(campaign).is_closed
    assert runs.verdict(campaign).optimal


def rows_of(path):
    """By table, each row as its columns."""
    with closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {
            name: [dict(row) for row in database.execute(f'SELECT * FROM "{name}" ORDER BY 1')]
            for (name,) in tables
            if not name.startswith(("sqlite_", "django_", "auth_"))
        }


@pytest.mark.parametrize("release", VERSIONS)
def test_the_database_of_every_release_migrates_whole_and_carries_on(db, tmp_path, release):
    path = tmp_path / "phdgrants.sqlite3"
    path.write_bytes(gzip.decompress((RELEASES / f"{release}.sqlite3.gz").read_bytes()))
    before, env = rows_of(path), site_environment(tmp_path)
    manage(env, "migrate")
    after = rows_of(path)
    for table, rows in before.items():
        for old, new in zip(rows, after[table], strict=True):
            assert old.items() <= new.items(), table

    manage(env, "backup", tmp_path / "upgraded.gz")
    with time_machine.travel(before["mail_mail"][-1]["created_at"] + "+00:00"):
        call_command("restore", str(tmp_path / "upgraded.gz"))
        closed = Run.objects.get(campaign__name="An eventful run")
        stored = json.loads((RELEASES / f"{release}.json").read_text())
        assert json.loads(json.dumps(history.record_of(closed))) == stored
        campaign = Run.objects.get(closed_at=None).campaign
        assert runs.finish(campaign).is_closed
        assert runs.verdict(campaign).optimal
        for campaign in Campaign.objects.all():
            chair = signed_in(chair_of(campaign))
            for page in ("dashboard:home", "results:home", "log:entries"):
                assert chair.get(reverse(page, args=[campaign.pk])).status_code == 200


@pytest.mark.parametrize("release", VERSIONS)
def test_the_record_of_every_release_verifies(capsys, release):
    assert verify.main([str(RELEASES / f"{release}.json")]) == 0
    assert "The final matching is worth" in capsys.readouterr().out


@pytest.mark.parametrize("release", VERSIONS[1:])
@pytest.mark.parametrize("column", ["fingerprint", "closing_fingerprint"])
def test_the_fingerprints_of_every_release_still_vouch_for_its_record(release, column):
    runs_then = block_of(records_of((RELEASES / f"{release}.gz").read_bytes()), "protocols_run")
    own, other, *_ = (row[runs_then["columns"].index(column)] for row in runs_then["rows"])
    record = str(RELEASES / f"{release}.json")
    assert verify.main([record, "--fingerprint", own]) == 0
    assert verify.main([record, "--fingerprint", other]) == 1
