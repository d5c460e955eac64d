"""Reads the spreadsheets that people keep, and writes ones that open safely. Free of Django."""

from grants.sheets.decoding import ENCODINGS
from grants.sheets.limits import MAX_BYTES
from grants.sheets.model import (
    Column,
    Layout,
    Options,
    Pair,
    Reading,
    Role,
    Rule,
    Student,
    Table,
    Topic,
)
from grants.sheets.notes import Note
from grants.sheets.reader import read
from grants.sheets.text import match_key
from grants.sheets.writing import Cell, write_csv, write_xlsx

__all__ = [
    "ENCODINGS",
    "MAX_BYTES",
    "Cell",
    "Column",
    "Layout",
    "Note",
    "Options",
    "Pair",
    "Reading",
    "Role",
    "Rule",
    "Student",
    "Table",
    "Topic",
    "match_key",
    "read",
    "write_csv",
    "write_xlsx",
]
