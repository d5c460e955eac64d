import pytest

from jury.imports import services


@pytest.fixture
def queued(monkeypatch, settings):
    """Every file counts as large, and waits for a worker that does not come."""
    monkeypatch.setattr(services, "SMALL", 0)
    settings.TASK_RUNNER = "tests.support.run_never"
