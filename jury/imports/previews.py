"""A preview as it is stored: plain data in no language, so that a worker can make it."""

from dataclasses import asdict, replace
from typing import Any

from grants.sheets import Note, Role, Table
from grants.sheets.notes import shorten
from jury.imports.planning import Plan
from jury.scoring.recusal import Sight

Stored = dict[str, Any]
MOST_COLUMNS = 100  # of a matrix's thousands


def of_plan(plan: Plan) -> Stored:
    reading, problems = plan.reading, plan.problems
    return {
        "encoding": reading.encoding,
        "sheets": reading.sheets,
        "tables": [_table(table) for table in reading.tables],
        "problems": [asdict(note) for note in sorted(problems, key=_position)],
        "remarks": [asdict(note) for note in [*reading.remarks, *plan.notes.remarks]],
        "counts": {} if problems else plan.counts,
        "examples": {} if problems else plan.examples,
        "removed": len(plan.removed),
        "overrides": plan.overrides,
        "digest": plan.digest,
        "hidden": hidden(plan.sight),
    }


def of_refusal(why: Note) -> Stored:
    return {"problems": [asdict(why)]}


def of_saved(plan: Plan) -> Stored:
    """Nothing personal is left."""
    return {"counts": plan.counts, "removed": len(plan.removed)}


def hidden(sight: Sight) -> list[list[int]]:
    return [sorted(sight.hidden_students), sorted(sight.hidden_topics)]


def _position(note: Note) -> tuple[bool, str, int]:
    return note.row is not None, note.sheet, note.row or 0


def _table(table: Table) -> Stored:
    telling = sorted(table.columns, key=lambda column: column.role is Role.MATRIX)[:MOST_COLUMNS]
    columns = [replace(c, heading=shorten(c.heading)) for c in table.columns if c in telling]
    return asdict(replace(table, columns=columns)) | {"width": len(table.columns)}
