import pytest

from grants.site import connections
from tests.grants.mail.relay import Relay, listening
from tests.servers import HOST


@pytest.fixture
def configure(settings, monkeypatch):
    """Take the mail settings from this EMAIL_URL, as the start does."""

    def configure(url):
        monkeypatch.setenv("EMAIL_URL", url)
        monkeypatch.setattr("grants.site.environment.WARNINGS", [])
        for name, value in connections.mail_server().items():
            setattr(settings, name, value)

    return configure


@pytest.fixture
def relay(configure, db):
    with listening(Relay()) as relay:
        configure(f"smtp://{HOST}:{relay.port}")
        yield relay
