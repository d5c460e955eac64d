"""The command `preview`, and the reading of files for other commands."""

import argparse
import csv
import io
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from grants.sheets import groups, limits, rules
from grants.sheets.model import Options, Reading, Role
from grants.sheets.notes import note
from grants.sheets.reader import read

HINTS = {
    "cells": "--cells ranks or --cells values; --cells topics if they are topics’ numbers",
    "columns": "--column LETTER=ROLE says what a column holds",
    "encoding": "--encoding NAME",
    "header_row": "--no-header, or --header-row N",
    "sheet": "--sheet NAME",
}


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="phdgrants preview", description="Print what the importer reads in a file, as CSV."
    )
    parser.add_argument("file", help="a CSV, TSV, XLSX, XLS or ODS file")
    parser.add_argument(
        "--cells", choices=["ranks", "values", "topics"], help="what a matrix holds"
    )
    add_arguments(parser)
    arguments = parser.parse_args(argv)
    reading = read_path(arguments.file, options_from(arguments))
    report(reading)
    if reading.problems:
        return 1
    if not reading.pairs and not reading.rules:
        counts = f"students: {len(reading.students)}, topics: {len(reading.topics)}"
        print(f"Remark: The file has no pairs ({counts}).", file=sys.stderr)
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(_printed(reading))
    with suppress(BrokenPipeError):  # as under `| head`
        sys.stdout.buffer.write(out.getvalue().encode())
        sys.stdout.buffer.flush()
    return 0


def _printed(reading: Reading) -> Iterator[Sequence[object]]:
    """The pairs or, in a file without any, the rules."""
    if reading.rules and not reading.pairs:
        yield rules.HEADER
        for rule in reading.rules:
            scope = map(groups.joined, (rule.topics, rule.students, rule.funds))
            yield rule.kind, rule.name, rule.grants, *scope
    else:
        yield "student", "topic", "rank", "value"
        yield from (pair[:4] for pair in reading.pairs)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that settle how a file is read. `options_from` collects them."""
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    parser.add_argument("--encoding", metavar="NAME", help="of a text file, e.g. windows-1250")
    parser.add_argument("--header-row", metavar="N", type=int, help="the row of the headings")
    parser.add_argument(
        "--no-header",
        dest="header_row",
        action="store_const",
        const=0,
        help="the file has no row of headings",
    )
    parser.add_argument(
        "--column",
        metavar="LETTER=ROLE",
        type=_column,
        action="append",
        default=[],
        help=f"what a column holds, e.g. D=value; the roles are {', '.join(Role)}",
    )


def options_from(arguments: argparse.Namespace, *, complete: bool = False) -> Options:
    return Options(
        cells=getattr(arguments, "cells", None),
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        header_row=arguments.header_row,
        columns=dict(arguments.column),
        complete=complete,
    )


def read_path(path: str | Path, options: Options) -> Reading:
    """Like `read`. A file that cannot be opened is a problem of the reading too."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_BYTES + 1)
    except OSError as error:
        cause = "it is a folder, not a file" if isinstance(error, IsADirectoryError) else None
        why = note("Cannot read %(path)s: %(cause)s.", cause=cause or error.strerror or "")
        why.params["path"] = str(path)  # in full, however long
        return Reading(problems=[why])
    return read(data, path.name, options)


def read_rules(path: str | Path, pairs: Reading) -> Reading:
    """The rules for a pairs table. Each group that they name must have a member in it."""
    reading = read_path(path, Options(rules=True))
    reading.rules, unknown = rules.with_groups(reading, pairs.topic_groups, pairs.student_groups)
    reading.problems += unknown
    # The command's options speak of the pairs table, and settle nothing here.
    reading.problems = [problem.settled_by("") for problem in reading.problems]
    reading.remarks = [remark.settled_by("") for remark in reading.remarks]
    return reading


def report(reading: Reading) -> None:
    """Print the remarks and problems to standard error, with the option that settles each."""
    for kind, notes in (("Remark", reading.remarks), ("Error", reading.problems)):
        for said in notes:
            hint = f" ({HINTS[said.option]})" if said.option else ""
            print(f"{kind}: {said}{hint}", file=sys.stderr)


def _column(argument: str) -> tuple[str, Role]:
    letter, _, role = argument.partition("=")
    if not letter.isalpha() or role not in list(Role):
        raise argparse.ArgumentTypeError(f"write LETTER=ROLE, with one of: {', '.join(Role)}")
    return letter.upper(), Role(role)
