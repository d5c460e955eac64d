"""Invented campaigns: `python -m benchmarks.campaigns STUDENTS TOPICS` prints a pairs table."""

import argparse
import csv
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TextIO

import numpy as np

COLUMNS = ("student", "topic", "rank", "value", "acceptable")
Row = dict[str, str]


class Size(NamedTuple):
    students: int
    topics: int
    grants: int


SIZES = {
    "lab": Size(60, 40, 8),
    "school": Size(1_000, 600, 150),
    "national": Size(20_000, 10_000, 2_000),
}


def invent(students: int, topics: int, seed: int = 1) -> Iterator[Row]:
    """Rows of a pairs table, about five a student, keyed by COLUMNS.

    Demand is skewed toward a few topics and good students are good on all their topics, which is
    what makes offers collide. One student in four has gone elsewhere and one in five is choosy.
    """
    random = np.random.default_rng(seed)
    demand = np.cumsum(np.arange(1, topics + 1) ** -0.6)
    merit = random.normal(size=topics)
    for student in range(1, students + 1):
        draws = np.searchsorted(demand, random.uniform(0, demand[-1], size=40))
        chosen = list(dict.fromkeys(draws.tolist()))[: random.integers(1, 10)]
        ranks = np.cumsum([True, *(random.random(len(chosen) - 1) > 0.15)])
        values = random.normal(random.normal(12, 2.5) + merit[chosen]).clip(0)
        choosy = random.integers(1, ranks[-1] + 1)
        cut = random.choice([0, choosy, ranks[-1]], p=[0.25, 0.2, 0.55])
        for topic, rank, value in zip(chosen, ranks, values, strict=True):
            acceptable = "yes" if rank <= cut else "no"
            cells = (f"s{student}", f"t{topic + 1}", str(rank), f"{value:.1f}", acceptable)
            yield dict(zip(COLUMNS, cells, strict=True))


def write(rows: Iterable[Row], file: TextIO) -> None:
    writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print an invented campaign as a pairs table.")
    parser.add_argument("students", type=int)
    parser.add_argument("topics", type=int)
    parser.add_argument("--seed", type=int, default=1)
    write(invent(**vars(parser.parse_args())), sys.stdout)
