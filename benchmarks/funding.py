"""The engine's speed with funds and limits: `python -m benchmarks.funding` prints a table.

Each figure stands beside OR-Tools solving the same campaign from nothing. Times are processor
time. With `--write FOLDER`, it only writes the invented tables, for `simulate`.
"""

import argparse
import csv
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from benchmarks import campaigns
from benchmarks.campaigns import SIZES, Size
from benchmarks.engine import print_table, safe_moments, seconds, solve_time, whole_command
from grants.sheets import Options
from grants.sheets.cli import read_path, read_rules
from protocols import engine
from protocols.cli.rehearsal import Rehearsal, prepare
from protocols.engine import Protocol, State


class Files(NamedTuple):
    pairs: Path
    rules: Path

    def read(self) -> Rehearsal:
        reading = read_path(self.pairs, Options(complete=True))
        return prepare(reading, rules=read_rules(self.rules, reading).rules)


def invent(folder: Path, size: Size, *, crossing: bool, regional: float = 0.2) -> Files:
    """A school's fund with a limit in each laboratory, and a region's for a fifth of the topics.

    With `crossing`, those limits count both funds, a tenth of the grants are reserved for some
    students, and others may have three in ten.
    """
    random = np.random.default_rng(1)
    labs = random.integers(max(3, size.topics // 10), size=size.topics + 1)
    abroad, access = random.random((2, size.students + 1)) < [[0.5], [0.15]]
    rows, used = [], set()
    for row in campaigns.invent(size.students, size.topics):
        student, topic = int(row["student"][1:]), int(row["topic"][1:])
        used.add(lab := f"Lab {labs[topic]}")
        own = ["Abroad"] * int(abroad[student]) + ["Access"] * int(access[student])
        rows.append([*row.values(), lab + "; Region" * (topic % 5 == 0), "; ".join(own)])
    region, reserved = max(1, int(size.grants * regional)), max(1, size.grants // 10) * crossing
    share = -(-size.grants // len(used))
    rules = [
        ["fund", "School", size.grants - region - reserved, "", "", ""],
        ["fund", "Region", region, "Region", "", ""],
        *[["fund", "Access", reserved, "", "Access", ""]] * crossing,
        *[["limit", "Abroad", size.grants * 3 // 10, "", "Abroad", ""]] * crossing,
        *(["limit", lab, share, lab, "", "" if crossing else "School"] for lab in sorted(used)),
    ]
    folder.mkdir(parents=True, exist_ok=True)
    files = Files(folder / "pairs.csv", folder / "rules.csv")
    _write(files.pairs, [(*campaigns.COLUMNS, "topic_groups", "student_groups"), *rows])
    _write(files.rules, [("rule", "name", "grants", "topics", "students", "funds"), *rules])
    return files


def _write(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def slowest_safe(rehearsal: Rehearsal) -> float:
    start = State.start(rehearsal.competition, Protocol.SAFE)
    states = (start.replayed(history) for history in safe_moments(rehearsal))
    return max(seconds(engine.decide, state, repeats=3) for state in states)


def slowest_rolling(rehearsal: Rehearsal) -> float:
    """A decision with the reasons for its offers, before each wave and half-way through it."""
    start = State.start(rehearsal.competition, Protocol.ROLLING)
    events = engine.simulate(start, rehearsal.true_cuts).events
    waves = [(i, len(e.offers)) for i, e in enumerate(events) if isinstance(e, engine.Offered)]
    states = [start.replayed(events[:end]) for i, n in waves for end in (i, i + 1 + n // 2)]
    return max(seconds(lambda s: engine.explain(s, engine.decide(s)), s, repeats=1) for s in states)


def plain_program(competition: engine.Competition) -> float:
    """CP-SAT on one thread as it comes, with a variable for each pair and fund, for value alone."""
    rules, model = competition.funding.rules, cp_model.CpModel()
    counted: dict[tuple[object, int], list[cp_model.IntVar]] = {}
    total = []
    for pair in competition.pairs:
        funds, limits = rules.terms(pair.student, pair.topic)
        for fund in funds:
            total.append(pair.value * (taken := model.new_bool_var("")))
            bounds = [
                (rule, rule.grants) for rule in (fund, *(m for m in limits if m.counts(fund.id)))
            ]
            for bound in [(("student", pair.student), 1), (("topic", pair.topic), 1), *bounds]:
                counted.setdefault(bound, []).append(taken)
    for (_, most), variables in counted.items():
        model.add(sum(variables) <= most)
    model.maximize(sum(total))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, 60
    return seconds(solver.solve, model, repeats=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", type=Path, metavar="FOLDER")
    kept = parser.parse_args().write
    with tempfile.TemporaryDirectory() as scratch:
        folder = kept or Path(scratch)
        nested = invent(folder / "nested", SIZES["national"], crossing=False)
        crossing = invent(folder / "crossing", SIZES["school"], crossing=True)
        lopsided = invent(folder / "lopsided", SIZES["national"], crossing=False, regional=0.4)
        if kept:
            return
        # The command first: a child's peak memory starts from what its parent holds.
        whole, memory = whole_command(nested.pairs, "--rules", str(nested.rules))
        national, school, strained = nested.read(), crossing.read(), lopsided.read()
    solve, safe, rolling = solve_time(national), slowest_safe(national), slowest_rolling(school)
    rows = [
        ("A `safe` decision, national size, rules that nest", safe / solve, 5, "solves"),
        ("A whole `simulate` of that", whole, 20, "s"),
        ("Its peak memory", memory, 500, "MB"),
        ("A `rolling` decision, 1,000 students, rules that cross", rolling, 2, "s"),
    ]
    print_table(
        ["The slowest of a run", "Measured", "At most", "Met"],
        (
            [name, f"{found:.3g} {unit}", f"{most} {unit}", "yes" if found <= most else "no"]
            for name, found, most, unit in rows
        ),
    )
    first = seconds(engine.decide, State.start(strained.competition, Protocol.SAFE), repeats=1)
    print(f"\nOne min-cost flow solve of the national campaign: {solve:.3g} s.")
    print(f"CP-SAT as it comes (stopped at 60 s): {plain_program(school.competition):.3g} s.")
    print(
        "The first `safe` decision where a fifth of the topics have two fifths of the grants: "
        f"{first / solve_time(strained):.3g} solves."
    )


if __name__ == "__main__":
    main()
