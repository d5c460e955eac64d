"""Times an import from upload to saved: `python -m benchmarks.imports` prints a Markdown table.

Each import has a process and an empty database of its own: SQLite, or PostgreSQL if DATABASE_URL
is set, where a database is made beside the one named and dropped afterwards.
"""

import argparse
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import django
from django.conf import settings
from django.core.files import File
from django.db import connection

from grants import sheets

HEADER = ("student", "email", "topic", "rank", "value")
WRITERS = {"csv": sheets.write_csv, "xlsx": sheets.write_xlsx}
T = TypeVar("T")


class Result(NamedTuple):
    preview: float
    save: float
    megabytes: float


def make_file(path: Path, pairs: int) -> None:
    """About five pairs a student, each student with an address, and ten pairs a topic."""
    from benchmarks.campaigns import invent

    rows = (
        (
            r["student"],
            f"{r['student']}@uni.example",
            r["topic"],
            int(r["rank"]),
            Decimal(r["value"]),
        )
        for r in islice(invent(pairs, pairs // 10), pairs)
    )
    path.write_bytes(WRITERS[path.suffix[1:]](HEADER, rows))


def run_now(task: Callable[..., None], ids: tuple[int, ...]) -> None:
    task(*ids)


@contextmanager
def empty_database() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="grants.site.settings", PHDGRANTS_DATA=folder)
        django.setup()
        settings.TASK_RUNNER = "benchmarks.imports.run_now"
        on_disk = connection.vendor == "sqlite"
        name = f"{folder}/benchmark.sqlite3" if on_disk else f"phdgrants_benchmark_{os.getpid()}"
        connection.settings_dict["TEST"]["NAME"] = name
        real = connection.settings_dict["NAME"]
        connection.creation.create_test_db(verbosity=0, serialize=False)
        try:
            yield
        finally:
            connection.creation.destroy_test_db(real, verbosity=0)


def measure(path: Path, pairs: int) -> Result:
    with empty_database(), path.open("rb") as file:
        from grants.accounts.models import User
        from grants.campaigns.services import create_campaign
        from jury.imports.services import save_import, start_import
        from students.models import Candidacy

        chair = User.objects.create(email="chair@uni.example", creates_campaigns=True)
        campaign = create_campaign(chair, name="Benchmark", grants=100)
        started = time.perf_counter()
        upload = start_import(chair, campaign, File(file, path.name))
        previewed = time.perf_counter()
        save_import(chair, upload, upload.version)
        saved = time.perf_counter()
        if (stored := Candidacy.objects.exclude(value=None).count()) != pairs:
            raise SystemExit(f"{path.name}: {stored} of {pairs} pairs were saved.")
    return Result(previewed - started, saved - previewed, peak_megabytes())


def peak_megabytes() -> float:
    """Of this process plus the one that opens a workbook, as if their peaks fell together."""
    who = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return sum(resource.getrusage(one).ru_maxrss for one in who) / unit


def apart(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description="Time an import from upload to saved.")
    parser.add_argument("pairs", nargs="*", type=int, default=[10_000, 50_000, 100_000])
    sizes = parser.parse_args().pairs
    database = "PostgreSQL" if os.environ.get("DATABASE_URL") else "SQLite"
    print("| Database | Format | Pairs | Preview | Save | Total | Per 10,000 pairs | Peak memory |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for extension in WRITERS:
            for pairs in sizes:
                path = Path(folder, f"{pairs}.{extension}")
                apart(make_file, path, pairs)
                preview, save, megabytes = apart(measure, path, pairs)
                total = preview + save
                print(
                    f"| {database} | {extension.upper()} | {pairs:,} | {preview:.1f} s "
                    f"| {save:.1f} s | {total:.1f} s | {total * 10_000 / pairs:.2f} s "
                    f"| {megabytes:.0f} MB |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
