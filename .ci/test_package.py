"""The package, installed away from the checkout. Apart from tests/, since it downloads."""

import json
import os
import re
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
import requests

from tests.servers import Web, site_environment
from tests.support import ROOT

SHIPPED = ("grants", "jury", "protocols", "students", "templates")
SYSTEMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]
PAIRS = "student,topic,rank,value\nAna,Bees,1,5\nBo,Bees,1,4\nBo,Moss,2,2\n"


def output_of(*command, **options):
    return subprocess.check_output(command, text=True, **options)


def build_wheel(source, folder):
    output_of(sys.executable, "-m", "build", "--wheel", "--outdir", folder, source)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build_wheel(ROOT, tmp_path_factory.mktemp("wheel"))


@pytest.fixture(scope="module", params=["wheel", "git"])
def installation(request, wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    venv.create(folder, with_pip=True)
    # As constraints, the pins choose versions but add nothing that pyproject.toml forgot.
    pins = re.findall(r"^[\w.-]+==[^\\\n]+", (ROOT / "requirements.txt").read_text(), re.M)
    (folder / "pins.txt").write_text("\n".join(pins))
    source = wheel if request.param == "wheel" else f"git+{ROOT.as_uri()}"
    output_of(folder / "bin/pip", "install", "--no-compile", "-c", folder / "pins.txt", source)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def env(installation, tmp_path):
    path = f"{installation}/bin:/usr/bin:/bin"
    return site_environment(tmp_path / "data", PATH=path, HOME=tmp_path, PYTHONPATH="")


class Installed(Web):
    def command(self):
        return ["phdgrants", *self.arguments, "--port", self.port]

    def directory(self):
        return self.folder


def title_of(page):
    assert page.status_code == 200
    return re.search(r"<h1[^>]*>(.+?)</h1>", page.text, re.S)[1]


def test_every_tracked_file_is_installed(installation):
    (site,) = installation.glob("lib/*/site-packages")
    tracked = output_of("git", "ls-files", *SHIPPED, cwd=ROOT).splitlines()
    places = [re.sub("^templates/", "grants/site/templates/", name) for name in tracked]
    assert [place for place in places if not (site / place).exists()] == []
    assert {Path(place).suffix for place in places} >= {".css", ".html", ".mo", ".ttf"}


def test_the_licences_are_shipped(installation):
    (about,) = installation.glob("lib/*/site-packages/phdgrants-*.dist-info")
    assert "License-Expression: BSD-3-Clause" in (about / "METADATA").read_text()
    licences = {path.name for path in about.glob("licenses/**/LICENSE*")}
    assert licences == {"LICENSE", "LICENSE-DejaVu", "LICENSE-Noto"}


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_every_pin_has_a_wheel_wherever_we_say_that_it_runs(system, python, tmp_path):
    wanted = ["--python-platform", system, "--python-version", python, "--only-binary", ":all:"]
    trial = [sys.executable, "-m", "uv", "pip", "install", "--dry-run", "--target", tmp_path]
    env = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "13.0", "UV_NATIVE_TLS": "1"}
    output_of(*trial, *wanted, "-r", ROOT / "requirements.txt", env=env)


def test_simulate(env, tmp_path):
    (tmp_path / "pairs.csv").write_text(PAIRS)
    command = ["phdgrants", "simulate", "pairs.csv", "--grants", "2", "--json"]
    assert json.loads(output_of(*command, env=env, cwd=tmp_path))["value"] == "7"


def test_serve_has_its_templates_styles_and_french(env):
    with Installed(env, "serve") as site:
        assert "/first-admin/" in site.output()
        page = requests.get(site.url)
        assert title_of(page) == "Sign in"
        styles = requests.get(site.url + re.search(r'href="(\S+\.css)"', page.text)[1])
        assert styles.content == (ROOT / "grants/site/static/site/site.css").read_bytes()
        assert title_of(requests.get(site.url, headers={"Accept-Language": "fr"})) != "Sign in"


def test_each_link_of_the_demo_signs_someone_in(env):
    with Installed(env, "demo") as site:
        links = re.findall(r"http://\S+/sign-in/link/\S+", site.output())
        assert len(links) >= 3
        for link in links:
            with requests.Session() as person:
                person.get(link)
                page = person.post(link, {"csrfmiddlewaretoken": person.cookies["csrftoken"]})
            assert title_of(page)
            assert "/sign-out/" in page.text


def test_what_docker_copies_builds_the_same_package(wheel, tmp_path):
    kept = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M)
    for name in output_of("git", "ls-files", *kept, cwd=ROOT).splitlines():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    other = build_wheel(tmp_path, tmp_path / "dist")
    with zipfile.ZipFile(wheel) as ours, zipfile.ZipFile(other) as theirs:
        assert sorted(theirs.namelist()) == sorted(ours.namelist())
