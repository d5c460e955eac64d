"""An archive outlives the release that made it."""

import shutil

import pytest

from tests.grants.operations.backups import archive, block_of, other_database, records_of
from tests.servers import manage
from tests.support import ROOT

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
