"""The two ways to run, as real processes."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

from grants.site.celery import QUEUES
from tests import migrated, servers
from tests.servers import Embedded, Gunicorn, manage, site_environment, wait_for
from tests.support import ROOT, link_in, require
from tests.visitor import Visitor

PUBLIC = "https://grants.uni.example"
ADMIN = {"email": "admin@uni.example", "name": "Admin", "password": "a long pass phrase"}


def first_admin_path(output):
    return re.search(r"/first-admin/\S+", output)[0]


@pytest.mark.slow
def test_the_first_start_prints_a_link_that_creates_the_admin_once(tmp_path):
    with Embedded(site_environment(tmp_path / "new")) as site:
        path, admin = first_admin_path(site.output()), Visitor(site.url)
        assert site.url + path in site.output()
        assert not site.has_said("no such table")
        assert admin.submit(path, ADMIN).status_code == 302
        assert Visitor(site.url).get(path).status_code == 404
        wait_for(lambda: "Everything is working" in admin.get("/admin/status/").text, "a sweep")

        site.kill()
        site.start()
        assert not site.has_said("/first-admin/")
        assert "Inside the web server" in admin.get("/admin/status/").text


@pytest.mark.parametrize(
    ("name", "value", "hint"),
    [
        ("DATABASE_URL", "mysql://db/grants", "postgres://user:password@host/name"),
        ("EMAIL_URL", "smtp://me:se/cret@127.0.0.1", "percent-encoded"),
        ("REDIS_URL", "127.0.0.1", "redis://host:6379/0"),
        ("PHDGRANTS_URL", f"{PUBLIC}/phd", "no path"),
        ("PHDGRANTS_PROXIES", "yes", "whole number"),
        ("PHDGRANTS_DATA", ROOT / "manage.py", "cannot be used"),
        ("OIDC_ISSUER", "http://127.0.0.1", "OIDC_CLIENT_ID"),
    ],
)
def test_a_wrong_setting_stops_the_start_with_a_hint(tmp_path, name, value, hint):
    done = manage(site_environment(tmp_path, **{name: value}), "serve", "--port", 0, check=False)
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert line.startswith(f"The setting {name} is wrong")
    assert hint in line


def test_a_database_that_does_not_answer_stops_the_start_with_a_hint(tmp_path):
    nowhere = f"postgres://grants@127.0.0.1:{servers.free_port()}/grants"
    env = site_environment(tmp_path, DATABASE_URL=nowhere)
    done = manage(env, "serve", "--port", 0, check=False)
    assert done.returncode == 1
    assert done.stderr.startswith("Cannot open the database")


@pytest.mark.parametrize("proxies", [0, 1])
def test_the_deployment_check_is_clean(tmp_path, proxies):
    env = site_environment(tmp_path, PHDGRANTS_URL=PUBLIC, PHDGRANTS_PROXIES=proxies)
    done = manage(env, "check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in done.stdout


@pytest.mark.parametrize("server", [Embedded, Gunicorn])
@pytest.mark.slow
def test_behind_a_proxy_all_goes_over_https_and_forms_work(tmp_path, server):
    env = migrated.environment(tmp_path, PHDGRANTS_URL=PUBLIC)
    path = first_admin_path(manage(env, "link").stdout)
    with server(env) as site:
        admin = Visitor(site.url, PUBLIC)
        plain = admin.get("/sign-in/", **{"X-Forwarded-Proto": "http"})
        assert (plain.status_code, plain.headers["Location"]) == (301, f"{PUBLIC}/sign-in/")
        assert admin.get("/sign-in/", Host="other.example").status_code == 400
        assert admin.submit(path, ADMIN, Origin="https://other.example").status_code == 403

        created = admin.submit(path, ADMIN)
        assert {cookie.name: cookie.secure for cookie in created.cookies}["sessionid"]
        assert "max-age" in created.headers["Strict-Transport-Security"]
        assert PUBLIC in admin.get("/admin/status/").text
        assert admin.get("/static/site/site.css").status_code == 200


def compose_services(**variables):
    """The services as Compose itself reads them. It checks the file, and needs no engine."""
    program = require(shutil.which("docker-compose"), "docker-compose on the PATH")
    env = {"PATH": os.environ["PATH"], "POSTGRES_PASSWORD": "s3cret/#", **variables}
    config = subprocess.check_output([program, "config"], cwd=ROOT, env=env, text=True)
    return yaml.safe_load(config)["services"]


class Service(servers.Server):
    """A service of the compose file without its container: only addresses and paths change."""

    def __init__(self, service, env, port):
        super().__init__(port)
        self.service, self.env = service, env

    def command(self):
        command = self.service["command"]
        words = shlex.split(command) if isinstance(command, str) else command
        return [self._local(word) for word in words]

    def is_ready(self):
        test = self.service["healthcheck"]["test"]
        line = self._local(test if isinstance(test, str) else test[-1]).replace("$$", "$")
        return subprocess.run(line, shell=True, env=self.env, capture_output=True).returncode == 0

    def _local(self, text):
        return re.sub(r"[\d.]+:8000", f"{servers.HOST}:{self.port}", text)


def as_installed(folder):
    """Variables under which `phdgrants`, `gunicorn` and `celery` are those of this checkout."""
    folder.mkdir()
    script = folder / "phdgrants"
    script.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{ROOT}/manage.py" "$@"\n')
    script.chmod(0o755)
    path = [str(folder), str(Path(sys.executable).parent), os.environ["PATH"]]
    return {"PATH": os.pathsep.join(path), "PYTHONPATH": ROOT}


def test_every_queue_has_a_worker_of_its_own():
    commands = [str(s.get("command")) for s in compose_services(PHDGRANTS_URL=PUBLIC).values()]
    assert sorted(re.findall(r"--queues\W+([\w,]+)", " ".join(commands))) == sorted(QUEUES)


@pytest.mark.slow
def test_the_commands_of_the_compose_file_make_a_working_site(tmp_path):
    with ExitStack() as stack:
        kinds = (servers.Postgres, servers.Redis, servers.Smtp)
        postgres, redis, smtp = (stack.enter_context(kind()) for kind in kinds)
        described = compose_services(
            PHDGRANTS_URL=PUBLIC, EMAIL_URL=smtp.url, PHDGRANTS_SWEEP_SECONDS="1"
        )
        local = as_installed(tmp_path / "bin")
        local |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        port, ours = servers.free_port(), {}
        for name, service in described.items():
            if "build" in service:
                env = site_environment(tmp_path / "data", **service["environment"] | local)
                ours[name] = Service(service, env, port)
                stack.callback(ours[name].close)

        migrate = ours.pop("migrate").start(wait=False)
        assert migrate.process.wait(300) == 0, migrate.output()
        assert not ours["beat"].is_ready()
        for service in ours.values():
            service.start(wait=False)
        for service in ours.values():
            service.wait_until_ready()

        web = f"http://{servers.HOST}:{port}"
        Visitor(web, PUBLIC).submit(first_admin_path(manage(migrate.env, "link").stdout), ADMIN)
        admin = Visitor(web, PUBLIC)
        admin.submit("/sign-in/", {"email": ADMIN["email"]})
        (message,) = wait_for(smtp.messages, "the sign-in mail")
        admin.submit(link_in(message))
        status = admin.get("/admin/status/").text
        assert all(fact in status for fact in ("Everything is working", "PostgreSQL", "Celery"))
