"""A pairs table, and what follows from it by methods that share nothing with the engine."""

import csv
from collections import defaultdict

from scipy.optimize import linprog
from scipy.sparse import dok_array

from benchmarks.campaigns import invent


def address(student):
    return f"{student}@uni.example".lower()


def invented(students, topics, seed):
    """Invented rows in which places and caps bind: three topics to a supervisor."""
    rows = list(invent(students, topics, seed))
    for row in rows:
        number = int(row["topic"].removeprefix("t"))
        row["places"] = str(1 + number % 2)
        row["supervisor"] = f"Dr {number // 3}"
        row["supervisor_cap"] = str(2 + number // 3 % 3)
    return rows


def save(rows, path):
    """With an address for each student."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, [*rows[0], "email"])
        writer.writeheader()
        writer.writerows(row | {"email": address(row["student"])} for row in rows)
    return path


def load(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def true_cuts(rows):
    """The worst rank that each student would take, by address; 0 for none."""
    cuts = defaultdict(int)
    for row in filter(is_acceptable, rows):
        email = address(row["student"])
        cuts[email] = max(cuts[email], int(row["rank"]))
    return cuts


def is_acceptable(row):
    return row["acceptable"] == "yes"


def best_value(rows, grants):
    """The best matching in hindsight."""
    wanted = list(filter(is_acceptable, rows))
    return _heaviest(wanted, [float(row["value"]) for row in wanted], grants)


def most_funded(rows, grants):
    return round(_heaviest(rows, [1] * len(rows), grants))


def _heaviest(rows, weights, grants):
    """As a linear program. It is a flow problem, so a whole matching reaches the optimum."""
    limits = defaultdict(list)
    for column, row in enumerate(rows):
        limits["grants", None, grants].append(column)
        limits["student", row["student"], 1].append(column)
        limits["topic", row["topic"], int(row.get("places", 1))].append(column)
        limits["supervisor", row["supervisor"], int(row["supervisor_cap"])].append(column)
    uses = dok_array((len(limits), len(rows)))
    for line, columns in enumerate(limits.values()):
        uses[line, columns] = 1
    return -linprog([-weight for weight in weights], uses, [most for *_, most in limits]).fun
