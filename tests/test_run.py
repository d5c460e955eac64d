"""./run on a machine whose Pythons are stand-ins, which install nothing."""

import runpy
import shutil
import sys
import tomllib

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")

STAND_IN = """#!/bin/sh
case "$1 $2" in
    -c*) echo {version} ;;
    "-m venv") {venv} && {rm} -rf "$4" && {mkdir} -p "$4/bin" && {cp} "$0" "$4/bin/python" ;;
    "-m pip") {pip} ;;
esac
"""
TOOLS = {name: shutil.which(name) for name in ("rm", "mkdir", "cp")}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Runs the installation with the first of these Pythons, and gives that of .venv."""
    shutil.copy(ROOT / "run", tmp_path)
    (tmp_path / "requirements.txt").write_text("")
    script = runpy.run_path(str(tmp_path / "run"))

    def install(*versions, venv="true", pip="true"):
        folder = tmp_path / "-".join(versions)
        folder.mkdir()
        for version in versions:
            python = folder / f"python{version}"
            python.write_text(STAND_IN.format(version=version, venv=venv, pip=pip, **TOOLS))
            python.chmod(0o755)
        monkeypatch.setenv("PATH", str(folder))
        monkeypatch.setattr(sys, "executable", str(folder / f"python{versions[0]}"))
        script["install"](tmp_path / "requirements.txt")
        return script["version_of"](script["PYTHON"])

    return install


@pytest.mark.parametrize(
    ("versions", "chosen"),
    [(["3.12", "3.14"], "3.12"), (["3.15", "3.11", "3.13"], "3.13"), (["3.9", "3.11"], "3.11")],
)
def test_it_finds_a_supported_python(machine, versions, chosen):
    assert machine(*versions) == chosen


@pytest.mark.parametrize(
    ("version", "fault", "cause"),
    [
        ("3.15", {}, "needs Python 3.11 to 3.14"),
        ("3.12", {"venv": "false"}, "python3-venv"),
        ("3.12", {"pip": "false"}, "not built for Python 3.12 on"),
    ],
)
def test_it_names_the_cause_and_a_retry_takes_the_other_python(machine, version, fault, cause):
    with pytest.raises(SystemExit, match=cause) as stop:
        machine(version, **fault)
    assert ("python3-venv" in str(stop.value)) == ("venv" in fault)
    assert machine("3.13") == "3.13"


def test_the_package_states_the_same_range():
    first, *_, last = runpy.run_path(str(ROOT / "run"))["SUPPORTED"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert project["requires-python"] == f">={first},<3.{int(last[2:]) + 1}"
