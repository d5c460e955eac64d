import gc

import pytest
import time_machine
from django.contrib.auth.management import create_permissions
from django.contrib.contenttypes.management import create_contenttypes
from django.db import connection
from django.db.models.signals import post_migrate
from django.utils import timezone, translation

from tests import factories, migrated

# Nothing uses these rows, and making them again after every test takes longer than the test.
post_migrate.disconnect(create_contenttypes)
post_migrate.disconnect(
    create_permissions, dispatch_uid="django.contrib.auth.management.create_permissions"
)


def pytest_collection_finish():
    """Every collection of garbage would go through all that has been imported."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def django_db_keepdb(django_db_modify_db_settings):
    """On SQLite, start from a migrated copy: migrating takes longer than most files of tests."""
    if connection.vendor == "sqlite":
        migrated.copy_to(connection.settings_dict["TEST"]["NAME"])
    return connection.vendor == "sqlite"


@pytest.fixture
def db(transactional_db):
    """Real commits everywhere: tasks start on commit, and locks are part of what is tested."""


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()


@pytest.fixture
def clock():
    """Time stands still until the test moves it."""
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


@pytest.fixture
def campaign(db):
    return factories.make_campaign()


@pytest.fixture
def chair(campaign):
    return factories.chair_of(campaign)


@pytest.fixture
def juror(campaign):
    return factories.make_juror(campaign)


@pytest.fixture
def admin(db):
    return factories.make_user("Admin", is_admin=True)
