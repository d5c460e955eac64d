import pytest
from django.contrib.sessions.backends.db import SessionStore as DjangosStore
from django.contrib.sessions.models import Session
from django.db import DatabaseError, OperationalError

from grants.accounts import sessions
from grants.accounts.links import sign_in_link
from tests.factories import make_user
from tests.support import signed_in


@pytest.mark.parametrize(
    ("failure", "status"),
    [(OperationalError("connection lost"), 500), (DatabaseError("no row was updated"), 400)],
)
def test_a_lost_database_is_our_fault_and_a_lost_session_is_not(db, monkeypatch, failure, status):
    user = make_user()
    client = signed_in(user)
    client.raise_request_exception = False

    def fail(*arguments, **options):
        raise failure

    monkeypatch.setattr(Session, "save", fail)
    assert client.get(sign_in_link(user)).status_code == status


def test_a_session_of_an_earlier_release_still_opens(db):
    earlier = DjangosStore()
    earlier["kept"] = "yes"
    earlier.create()
    assert sessions.SessionStore(earlier.session_key)["kept"] == "yes"
