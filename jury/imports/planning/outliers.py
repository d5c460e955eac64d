"""A value far above the others has usually lost its decimal mark."""

from django.utils.translation import gettext_noop

from grants.sheets import Role
from grants.sheets.notes import note
from jury.imports.planning.pairs import Cell
from jury.imports.planning.plan import Plan

FAR_ABOVE = gettext_noop("This value is far above the others. Is a decimal mark missing?")
FEWEST = 3  # values; with fewer, none is usual
FACTOR = 5  # times the upper quartile; a lost mark multiplies by ten or more


def remark_on_outliers(plan: Plan) -> None:
    values = sorted(pair.value for pair in plan.reading.pairs if pair.value)
    if len(values) < FEWEST:
        return
    limit = FACTOR * values[(len(values) - 1) * 3 // 4]
    sheet = plan.reading.tables[-1].sheet
    for pair in plan.reading.pairs:
        if pair.value and pair.value > limit:
            plan.remark(note(FAR_ABOVE), Cell(sheet, pair.row), Role.VALUE, pair.column)
