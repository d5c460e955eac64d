import gzip
import io
import random
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command, execute_from_command_line
from django.db import connection

from grants.accounts.models import User
from grants.operations import tasks
from grants.operations.backups.restoring import restore
from grants.operations.backups.saving import back_up
from tests.factories import make_campaign, make_student, make_user
from tests.grants.operations.backups import (
    archive,
    archive_of,
    block_of,
    empty_database,
    everything,
    other_database,
    records_of,
)
from tests.servers import manage, site_environment
from tests.support import ROOT, at_once, signed_in


def run(command, path):
    output = io.StringIO()
    call_command(command, str(path), stdout=output)
    return output.getvalue()


def refusal(content):
    """Why this is not restored; and nothing of it is."""
    with pytest.raises(CommandError) as error:
        restore(io.BytesIO(content))
    assert not any(everything().values())
    return str(error.value)


def test_everything_comes_back_exactly(filled, tmp_path):
    User.objects.bulk_create(User(email=f"{number}@uni.example") for number in range(1001))
    before, path = everything(), tmp_path / "grants.gz"
    assert f"{sum(map(len, before.values()))} rows" in run("backup", path)
    assert path.stat().st_mode & 0o077 == 0
    empty_database()
    tasks.sweep()  # as on a site that was started once
    assert "secret key" not in run("restore", path)
    assert everything() == before


@pytest.mark.slow
def test_everything_goes_to_the_other_database_and_back(filled, tmp_path):
    before, removed = everything(), filled.entries.get().student_id
    run("backup", tmp_path / "there.gz")
    with other_database(tmp_path / "other") as env:
        assert "secret key" in manage(env, "restore", tmp_path / "there.gz").stdout
        manage(env, "backup", tmp_path / "back.gz")
    back = records_of((tmp_path / "back.gz").read_bytes())
    assert block_of(back, "students_student")["last_id"] == removed
    empty_database()
    run("restore", tmp_path / "back.gz")
    assert everything() == before


@pytest.mark.slow
def test_an_archive_goes_through_pipes(filled, tmp_path):
    def piped(command, **options):
        arguments = [sys.executable, ROOT / "manage.py", command, "-"]
        return subprocess.check_output(arguments, env=site_environment(tmp_path), **options)

    before = everything()
    piped("restore", input=archive())
    empty_database()
    restore(io.BytesIO(piped("backup")))
    assert everything() == before


def test_the_id_of_a_deleted_row_is_never_given_again(filled):
    removed, content = filled.entries.get().student_id, archive()
    empty_database()
    restore(io.BytesIO(content))
    assert make_student(filled, "New").pk > removed


def test_a_backup_is_one_moment_and_makes_no_writer_wait(filled):
    class Busy(io.BytesIO):
        def write(self, data):
            if not self.tell():
                at_once(make_campaign)
            return super().write(data)

    before, stream = everything(), Busy()
    back_up(stream)
    assert len(everything()["campaigns.Campaign"]) == 2
    empty_database()
    restore(io.BytesIO(stream.getvalue()))
    assert everything() == before


def test_an_archive_holds_no_key_to_the_site(chair, settings):
    session = signed_in(chair).session.session_key
    text = gzip.decompress(archive()).decode()
    assert chair.email in text
    assert session not in text
    assert settings.SECRET_KEY not in text


def test_restore_never_overwrites_data(filled):
    content = archive()
    empty_database()
    make_user()
    before = everything()
    with pytest.raises(CommandError, match="already holds data"):
        restore(io.BytesIO(content))
    assert everything() == before


def test_the_command_refuses_a_used_instance_in_plain_words(chair, tmp_path):
    (tmp_path / "grants.gz").write_bytes(archive())
    with pytest.raises(SystemExit, match=r"^This instance already holds data, so nothing was"):
        execute_from_command_line(["phdgrants", "restore", str(tmp_path / "grants.gz")])


def test_backup_never_overwrites_a_file(db, tmp_path):
    (tmp_path / "thesis").write_text("years of work")
    with pytest.raises(CommandError, match="exists already"):
        run("backup", tmp_path / "thesis")
    assert (tmp_path / "thesis").read_text() == "years of work"


@pytest.mark.parametrize("command", ["backup", "restore"])
def test_a_wrong_path_is_named(db, tmp_path, command):
    with pytest.raises(CommandError, match=r"nowhere/grants\.gz: No such file"):
        run(command, tmp_path / "nowhere" / "grants.gz")


def test_a_backup_of_the_wrong_folder_is_refused_and_leaves_no_file(tmp_path):
    done = manage(site_environment(tmp_path / "new"), "backup", tmp_path / "a.gz", check=False)
    assert (done.returncode, "nothing to back up" in done.stderr) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["new"]


@pytest.mark.parametrize(
    "content",
    [b"", b"student,topic\n", b"PK\3\4", gzip.compress(b"\xff\xfe\0"), gzip.compress(b"[1]\n")],
    ids=["empty", "csv", "zip", "gzipped bytes", "gzipped json"],
)
def test_a_foreign_file_is_refused(db, content):
    assert "not an archive of PhD Grants" in refusal(content)


def test_a_damaged_archive_restores_nothing(filled):
    content, chance = archive(), random.Random(1)
    empty_database()
    for end in (len(content) // 2, -9, -1):
        assert "damaged or cut short" in refusal(content[:end])
    for place in [-6, *chance.sample(range(10, len(content) - 10), 12)]:
        flipped = bytearray(content)
        flipped[place] ^= 0x55
        reason = refusal(bytes(flipped))
        assert "damaged or cut short" in reason or "not an archive" in reason


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda r: r[0].update(version=2), "format version 2"),
        (lambda r: r[0]["migrations"].append("sso.9999_later"), "lacks the migration sso.9999"),
        (lambda r: r.pop(3), "damaged or cut short"),
        (lambda r: (r.pop(3), r[-1].update(blocks=len(r) - 2)), "lacks the table"),
        (lambda r: block_of(r, "mail_mail")["columns"].pop(), "mail_mail of this archive"),
        (lambda r: block_of(r, "accounts_user").update(rows=[]), "points to a row that it lacks"),
        (lambda r: block_of(r, "mail_mail")["rows"][0].reverse(), "refuses a row of mail_mail"),
    ],
)
def test_an_archive_that_does_not_fit_is_refused_with_its_cause(filled, edit, cause):
    records = records_of(archive())
    empty_database()
    edit(records)
    assert cause in refusal(archive_of(records))


def test_a_text_too_long_for_postgresql_is_never_cut(db):
    make_user("Ana")
    records = records_of(archive())
    users = block_of(records, "accounts_user")
    users["rows"][0][users["columns"].index("name")] = "a" * 201
    empty_database()
    if connection.vendor == "postgresql":
        assert "too long" in refusal(archive_of(records))
    else:
        restore(io.BytesIO(archive_of(records)))
        assert len(User.objects.get().name) == 201
