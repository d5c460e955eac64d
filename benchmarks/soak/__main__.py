import argparse
import os
import shutil
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.soak import checker
from benchmarks.soak.holding import Season
from benchmarks.soak.mailboxes import Mailboxes
from benchmarks.soak.striking import Striker
from benchmarks.soak.students import Students
from tests.drill.production import production


def soak(faults: int, seed: int, without: str, folder: Path) -> bool:
    variables = {
        "DJANGO_SETTINGS_MODULE": "benchmarks.soak.settings",
        "PHDGRANTS_SWEEP_SECONDS": 1,
        "PHDGRANTS_API_CALLS_A_MINUTE": 10**6,
        "SOAK_WITHOUT": without,
    }
    started, over = time.monotonic(), threading.Event()
    with production(folder / "data", webs=[(), ()], workers=[(), ()], **variables) as site:
        mailboxes = Mailboxes(site.smtp.folder)
        with Students(site.urls, mailboxes, seed) as students, ThreadPoolExecutor(1) as pool:
            striker = Striker(site, seed, just_before=students.cue)
            season = Season(site, students, striker, seed)
            holding = pool.submit(season.hold, folder, lambda: not over.is_set())
            try:
                while striker.struck.total() < faults and not holding.done():
                    striker.strike()
            finally:
                over.set()
            if error := holding.exception():
                season.problems.append(f"{type(error).__name__}: {error}")
        output = "\n".join(server.output() for server in site.ours)
    (folder / "servers.log").write_text(output)

    problems = [*season.problems, *checker.errors(output)]
    print(", ".join(f"{count} {fault}" for fault, count in sorted(striker.struck.items())))
    if problems:
        print(*problems, f"The servers' output is in {folder / 'servers.log'}.", sep="\n")
    counts = {
        "faults": striker.struck.total(),
        **season.counts,
        "acknowledged answers": len(students.acknowledged),
        "mails": sum(map(len, mailboxes.of.values())),
        "second copies": mailboxes.copies,
        "problems": len(problems),
    }
    figures = ", ".join(f"{count} {what}" for what, count in counts.items())
    print(f"{figures}, in {time.monotonic() - started:.0f} s")
    return not problems


def main() -> int:
    parser = argparse.ArgumentParser(description="Hold campaigns while the site's parts fail.")
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--without",
        choices=["lock", "sweep", "downtime"],
        default="",
        help="take a guard out of the product, to see the soak fail",
    )
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # processes start by the hundred
    folder = Path(tempfile.mkdtemp(prefix="phdgrants-soak-"))
    if passed := soak(**vars(parser.parse_args()), folder=folder):
        shutil.rmtree(folder)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
