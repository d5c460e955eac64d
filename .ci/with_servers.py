"""Run a command with DATABASE_URL and REDIS_URL pointing at throwaway servers."""

import os
import subprocess
import sys

from tests.servers import Postgres, Redis

with Postgres() as postgres, Redis() as redis:
    # Nothing here outlives the command, and every test commits for real.
    postgres.query("ALTER SYSTEM SET fsync = off")
    postgres.query("SELECT pg_reload_conf()")
    urls = {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
    sys.exit(subprocess.call(sys.argv[1:], env=os.environ | urls))
