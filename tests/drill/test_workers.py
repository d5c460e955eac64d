import socket

import pytest

from grants.site.celery import app
from protocols.tasks import advance
from tests.servers import HOST, Redis, Worker, site_environment, wait_for

pytestmark = pytest.mark.drill


def test_a_worker_with_tasks_in_hand_outlives_redis(tmp_path):
    # A database that never answers keeps both of its processes busy, so that the next task waits.
    with Redis() as redis, socket.create_server((HOST, 0)) as silent:
        database = f"postgres://nobody@{HOST}:{silent.getsockname()[1]}/none?connect_timeout=300"
        with Worker(site_environment(tmp_path, redis=redis, DATABASE_URL=database)) as worker:
            with app.connection_for_write(redis.url) as connection:
                for run_id in range(3):
                    advance.apply_async([run_id], connection=connection)
            wait_for(lambda: worker.output().count(" received") == 3, "the tasks")
            redis.restart()
            wait_for(lambda: worker.output().count("Connected") == 2, "a new connection", 30)
            assert worker.running
