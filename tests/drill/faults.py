"""What goes wrong. Each fault strikes on entering, and its repair begins on leaving."""

from contextlib import contextmanager

from celery import Celery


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
        tasks = [
            ("protocols.tasks.advance", [run_id], "offers"),
            ("grants.mail.tasks.deliver", [], "mail"),
            ("grants.operations.tasks.sweep", [], "offers"),
        ]
        with Celery(broker=redis.url, set_as_current=False) as app:
            for name, ids, queue in 2 * tasks:
                app.send_task(name, ids, task_id=f"twice-{name}", queue=queue)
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
