"""Real, throwaway servers on loopback, to start, stop, kill and freeze.

    with Postgres() as postgres, Redis() as redis, Smtp() as smtp:
        env = site_environment(folder, postgres, redis, smtp)
        manage(env, "migrate")
        with Gunicorn(env) as web, Worker(env), Beat(env):
            ...

A server keeps its port and its folder from one start to the next, until the `with` block ends.
"""

import email
import email.policy
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import psycopg2
import redis
import requests

from tests.support import ROOT, require

HOST = "127.0.0.1"
OUR_SETTINGS = (
    "PHDGRANTS_",
    "OIDC_",
    "CAS_",
    "SAML_",
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "DJANGO_",
)


def free_port():
    """Below the range of outgoing connections, which could take it while its server is down."""
    while True:
        port = 20_000 + secrets.randbelow(12_000)
        with suppress(OSError), socket.create_server((HOST, port)):
            return port


def wait_for(condition, what, seconds=60, every=0.05):
    """The condition's first true result."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(every)
    return result


class Server:
    """A command in a process group of its own. Subclasses give `command` and `is_ready`."""

    env = None
    user = None
    stop_signal = signal.SIGTERM

    def __init__(self, port=None):
        self.port = port or free_port()
        self.folder = Path(tempfile.mkdtemp(prefix=f"phdgrants-{type(self).__name__.lower()}-"))
        self.process = None
        self._earlier_output = 0

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.close()
            raise

    def __exit__(self, *exception):
        self.close()

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    def directory(self):
        return ROOT

    def start(self, wait=True):
        assert not self.running
        self._earlier_output = len(self.output())
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                [str(part) for part in self.command()],
                env=self.env,
                user=self.user,
                cwd=self.directory(),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        return self.wait_until_ready() if wait else self

    def wait_until_ready(self):
        def ready():
            assert self.running, f"{type(self).__name__} ended:\n{self.output()}"
            return self.is_ready()

        wait_for(ready, f"{type(self).__name__} to start", seconds=120)
        return self

    def output(self):
        """All that it has printed, over all its starts."""
        log = self.folder / "log"
        return log.read_text(errors="replace") if log.exists() else ""

    def has_said(self, text):
        """Since its last start."""
        return text in self.output()[self._earlier_output :]

    def stop(self):
        """Ask it to end, as an operator would."""
        self._end(self.stop_signal)

    def kill(self):
        self._signal_all(signal.SIGKILL)
        self._end(signal.SIGKILL)

    def restart(self):
        self.stop()
        return self.start()

    def freeze(self):
        """Connections stay open, and nothing answers."""
        self._signal_all(signal.SIGSTOP)

    def thaw(self):
        self._signal_all(signal.SIGCONT)

    def close(self):
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _end(self, how):
        if self.running:
            self.thaw()
            self.process.send_signal(how)
            self.process.wait(60)
        self.process = None

    def _signal_all(self, number):
        if self.process:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, number)


class Postgres(Server):
    stop_signal = signal.SIGINT  # SIGTERM would wait for every client to leave

    def __init__(self):
        debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
        initdb = shutil.which("initdb", path=os.pathsep.join([os.environ["PATH"], *debian]))
        self.programs = Path(require(initdb, "PostgreSQL's server programs")).resolve().parent
        super().__init__()
        self.url = f"postgres://postgres@{HOST}:{self.port}/postgres"
        self._frozen = []
        if os.geteuid() == 0:  # it refuses to run as root
            self.user = "postgres"
            shutil.chown(self.folder, self.user)
        options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8"]
        subprocess.run(
            [initdb, *options, "--no-sync", "data"],
            user=self.user,
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            check=True,
        )

    def command(self):
        return [self.programs / "postgres", "-D", "data", "-h", HOST, "-p", self.port, "-k", ""]

    def directory(self):
        return self.folder

    def is_ready(self):
        with suppress(psycopg2.OperationalError):
            return self.query("SELECT 1")

    def query(self, sql):
        with closing(psycopg2.connect(self.url, connect_timeout=5)) as connection:
            connection.autocommit = True
            cursor = connection.cursor()
            cursor.execute(sql)
            return cursor.fetchall() if cursor.description else []

    def new_database(self):
        """The URL of an empty database."""
        name = f"test_{secrets.token_hex(4)}"
        self.query(f"CREATE DATABASE {name}")
        return f"{self.url.rpartition('/')[0]}/{name}"

    def kill(self):
        """A crash, with recovery at the next start. SIGKILL would leave its sessions running."""
        self._end(signal.SIGQUIT)

    def freeze(self):
        # Each of its sessions has a process group of its own.
        sessions = self.query("SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()")
        self._frozen = [pid for (pid,) in sessions]
        super().freeze()

    def thaw(self):
        super().thaw()
        self._frozen = []

    def _signal_all(self, number):
        super()._signal_all(number)
        for pid in self._frozen:
            with suppress(ProcessLookupError):
                os.kill(pid, number)


class Redis(Server):
    """Saves nothing, so it starts empty every time."""

    def __init__(self):
        self.program = require(shutil.which("redis-server"), "redis-server on the PATH")
        super().__init__()
        self.url = f"redis://{HOST}:{self.port}/0"

    def command(self):
        options = ["--bind", HOST, "--port", self.port, "--dir", self.folder, "--save", ""]
        return [self.program, *options]

    def is_ready(self):
        return self.has_said("Ready to accept connections")

    def empty(self):
        with redis.Redis.from_url(self.url, socket_timeout=5) as client:
            client.flushall()


@dataclass(frozen=True)
class Message:
    """Enough like Django's EmailMessage for `tests.support.link_in`."""

    id: str
    to: list
    subject: str
    body: str


class Smtp(Server):
    def __init__(self):
        super().__init__()
        self.url = f"smtp://{HOST}:{self.port}"
        self._read = {}

    def command(self):
        handler = ["--class", "tests.smtp_handler.Keeper", self.folder]
        return [sys.executable, "-m", "aiosmtpd", "-n", "-l", f"{HOST}:{self.port}", *handler]

    def is_ready(self):
        with suppress(OSError), socket.create_connection((HOST, self.port), timeout=5):
            return True

    def refuse(self, *addresses):
        """Refuse mail to these addresses, or to all, until `accept`."""
        (self.folder / "refused").write_text(" ".join(addresses))

    def accept(self):
        (self.folder / "refused").unlink(missing_ok=True)

    def messages(self, to=None):
        """What it has taken, oldest first."""
        messages = [self._message(path) for path in sorted(self.folder.glob("*.eml"))]
        return [message for message in messages if to is None or to in message.to]

    def _message(self, path):
        if path not in self._read:
            mail = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
            to = [address.addr_spec for address in mail["To"].addresses]
            body = mail.get_body(["plain"]).get_content().replace("\r\n", "\n")
            self._read[path] = Message(str(mail["Message-ID"]), to, str(mail["Subject"]), body)
        return self._read[path]


def site_environment(data, postgres=None, redis=None, smtp=None, **variables):
    """The environment of an instance that uses these servers, and none of the caller's."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(OUR_SETTINGS)}
    servers = {"DATABASE_URL": postgres, "REDIS_URL": redis, "EMAIL_URL": smtp}
    urls = {name: server.url for name, server in servers.items() if server}
    own = {"PHDGRANTS_DATA": data, "PYTHONUNBUFFERED": 1, **urls, **variables}
    return inherited | {name: str(value) for name, value in own.items()}


def manage(env, *arguments, check=True):
    """Run `phdgrants ARGUMENTS` to its end."""
    command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=300)
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


class Web(Server):
    """Links in mails lead here only if PHDGRANTS_URL says so: choose a `free_port` first."""

    def __init__(self, env, *arguments, port=None):
        super().__init__(port)
        self.env, self.arguments = env, arguments
        self.url = f"http://{HOST}:{self.port}"

    def is_ready(self):
        with suppress(requests.RequestException):
            return requests.get(f"{self.url}/healthz", timeout=5).ok


class Gunicorn(Web):
    def command(self):
        options = ["--bind", f"{HOST}:{self.port}", "--threads", 8, "--no-control-socket"]
        return [sys.executable, "-m", "gunicorn", "grants.site.wsgi", *options, *self.arguments]


class Embedded(Web):
    """`phdgrants serve`, which migrates by itself."""

    def command(self):
        return [sys.executable, "manage.py", "serve", "--port", self.port, *self.arguments]


class Celery(Server):
    def __init__(self, env, *arguments):
        super().__init__()
        self.env, self.arguments = env, arguments

    def celery(self, *arguments):
        program = [sys.executable, "-m", "celery", "--app", "grants.site"]
        return [*program, *arguments, "--loglevel", "INFO", *self.arguments]


class Worker(Celery):
    """Takes every queue, unless given `"--queues", "offers"`."""

    def command(self):
        options = ["--concurrency", 2, "--without-mingle", "--without-gossip"]
        return self.celery("worker", "--hostname", f"worker-{self.port}@test", *options)

    def is_ready(self):
        return self.has_said(" ready.")


class Beat(Celery):
    def command(self):
        return self.celery("beat", "--schedule", self.folder / "schedule")

    def is_ready(self):
        return self.has_said("beat: Starting")
