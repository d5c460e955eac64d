"""What goes wrong. Each fault strikes on entering, and its repair begins on leaving."""

from contextlib import contextmanager

from grants.mail.tasks import deliver
from grants.operations.tasks import sweep
from grants.site.celery import app
from protocols.tasks import advance


@contextmanager
def killed(server):
    server.kill()
    yield
    server.start(wait=False)


@contextmanager
def stopped(server):
    server.stop()
    yield
    server.start(wait=False)


@contextmanager
def frozen(server):
    server.freeze()
    yield
    server.thaw()


@contextmanager
def emptied(redis):
    redis.empty()
    yield


@contextmanager
def refusing(smtp):
    smtp.refuse()
    yield
    smtp.accept()


@contextmanager
def busy(smtp):
    (smtp.folder / "busy").touch()
    yield
    (smtp.folder / "busy").unlink()


@contextmanager
def slow(smtp):
    (smtp.folder / "slow").touch()
    yield
    (smtp.folder / "slow").unlink()


def repeating_tasks(run_id):
    @contextmanager
    def delivering_twice(redis):
        with app.connection_for_write(redis.url) as connection:
            for task, ids in [(advance, [run_id]), (deliver, []), (sweep, [])]:
                for _copy in range(2):
                    task.apply_async(ids, task_id=f"twice-{task.name}", connection=connection)
        yield

    return delivering_twice


def one_of_each(site, run_id, turn):
    """Pairs of a fault and its server. The web servers and the workers take turns."""
    return [
        (killed, site.webs[turn % len(site.webs)]),
        (killed, site.workers[turn % len(site.workers)]),
        (stopped, site.redis),
        (frozen, site.redis),
        (emptied, site.redis),
        (repeating_tasks(run_id), site.redis),
        (stopped, site.postgres),
        (killed, site.postgres),
        (refusing, site.smtp),
    ]
