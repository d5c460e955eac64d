"""An empty SQLite database, migrated once for each state of the migrations and then copied."""

import hashlib
import shutil
import tempfile
from pathlib import Path

import django

from tests.servers import manage, site_environment
from tests.support import ROOT

NAME = "phdgrants.sqlite3"
PACKAGES = ("grants", "jury", "protocols", "students")


def copy_to(path):
    sources = sorted(p for name in PACKAGES for p in (ROOT / name).rglob("migrations/0*.py"))
    digest = hashlib.sha256(b"".join([django.__version__.encode(), *map(Path.read_bytes, sources)]))
    kept = ROOT / ".pytest_cache" / f"{digest.hexdigest()[:16]}.sqlite3"
    if not kept.exists():
        kept.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=kept.parent) as folder:
            manage(site_environment(folder), "migrate")
            (Path(folder) / NAME).replace(kept)
    shutil.copy(kept, path)


def environment(data, **variables):
    """That of an instance on SQLite that has its tables."""
    data.mkdir(exist_ok=True)
    copy_to(data / NAME)
    return site_environment(data, **variables)
