"""Starting tasks. A task takes ids and may run twice or never: the sweep makes up for it."""

import logging
import threading
import time
from functools import cache
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.db import close_old_connections, transaction
from django.utils.module_loading import import_string
from kombu.exceptions import OperationalError
from redis import RedisError

from grants.site.celery import QUEUES, app

if TYPE_CHECKING:
    from celery import Task

logger = logging.getLogger(__name__)

# With Redis frozen, the defaults hold a student's request for half a minute.
IMPATIENT = {"max_retries": 0, "socket_connect_timeout": 0.1, "socket_timeout": 0.1}
BROKER_REST_SECONDS = 5

_broker_failed_at = float("-inf")
_waiting: set[tuple[str, tuple[int, ...]]] = set()
_leaves_at: dict[tuple[str, tuple[int, ...]], float] = {}
_lock = threading.Lock()


def enqueue(task: "Task[..., Any]", *ids: int) -> None:
    """Run the task in the background, once the present transaction has committed."""
    run = import_string(settings.TASK_RUNNER)
    transaction.on_commit(lambda: run(task, ids))


def send_to_worker(task: "Task[..., Any]", ids: tuple[int, ...]) -> None:
    """A task with `gather_seconds` leaves at once, and its repeats within that time as one."""
    job, now = (task.name, ids), time.monotonic()
    wait = 0.0
    if seconds := getattr(task, "gather_seconds", 0):
        with _lock:
            last = _leaves_at.get(job, float("-inf"))
            if last > now:
                return
            _leaves_at[job] = max(now, last + seconds)
            wait = _leaves_at[job] - now
    if wait:
        timer = threading.Timer(wait, _send, [task, ids])
        timer.daemon = True
        timer.start()
    else:
        _send(task, ids)


def _send(task: "Task[..., Any]", ids: tuple[int, ...]) -> None:
    global _broker_failed_at
    if time.monotonic() - _broker_failed_at < BROKER_REST_SECONDS:
        return
    try:
        with app.connection_for_write(transport_options=IMPATIENT) as connection:
            task.apply_async(ids, connection=connection, retry=False)  # type: ignore[call-arg]
    except (OperationalError, RedisError, OSError) as error:
        _broker_failed_at = time.monotonic()
        logger.warning("Redis did not take %s (%s); the sweep will catch up.", task.name, error)


def run_in_thread(task: "Task[..., Any]", ids: tuple[int, ...]) -> None:
    """The embedded way: a thread for each queue, inside the server."""
    job = (task.name, ids)
    with _lock:
        if job not in _waiting:
            _waiting.add(job)
            _threads()[app.amqp.router.route({}, task.name)["queue"].name].put(job)


@cache
def _threads() -> dict[str, SimpleQueue[tuple[str, tuple[int, ...]]]]:
    queues: dict[str, SimpleQueue[tuple[str, tuple[int, ...]]]] = {}
    for name in QUEUES:
        queues[name] = SimpleQueue()
        threading.Thread(target=_work, args=[queues[name]], name=name, daemon=True).start()
    return queues


def _work(queue: SimpleQueue[tuple[str, tuple[int, ...]]]) -> None:
    while True:
        name, ids = job = queue.get()
        with _lock:
            _waiting.discard(job)
        try:
            app.tasks[name](*ids)
        except Exception:
            logger.exception("The task %s failed; the sweep will try again.", name)
        finally:
            close_old_connections()


def beat_in_thread() -> None:
    """What Celery beat does in production."""
    sweep = import_string(app.conf.beat_schedule["sweep"]["task"])

    def beat() -> None:
        while True:
            run_in_thread(sweep, ())
            time.sleep(settings.SWEEP_SECONDS)

    threading.Thread(target=beat, name="beat", daemon=True).start()
