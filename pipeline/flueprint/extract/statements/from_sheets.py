"""The statements that come from raw sheets, which the finders of tables leave alone."""

from collections.abc import Iterator, Mapping, Sequence

from flueprint.extract.sheets import Sheets
from flueprint.extract.statements.cells import PageFacts
from flueprint.extract.statements.context import Context
from flueprint.extract.statements.statement import RESULTS, Statement
from flueprint.extract.statements.tabular import tabular_statements
from flueprint.extract.vocabulary.hints import StackHints
from flueprint.extract.vocabulary.places import Where
from flueprint.extract.vocabulary.substances import PM
from flueprint.model.quantities import QUANTITIES
from flueprint.model.readings import Key, Reading, Seat
from flueprint.tables.cells import Line
from flueprint.tables.forms import form_of
from flueprint.tables.tokens import rows_of

Owner = tuple[str, str]  # the series and the run of a field sheet

_FIRST_SHEET = 1000  # the number of the first table that stands for a sheet's own figure
_COMPUTED = RESULTS | {"flow_dry_std", "meter_volume_std"}


def field_head_statements(
    page: int, lines: Sequence[Line], heads: Mapping[int, Owner], first: int, facts: PageFacts
) -> Iterator[Statement]:
    """What is written at the head of a field sheet is a copy, unless the sheet is a printout that gives results too."""
    hints = StackHints(facts.matcher)
    owners = {index: owner for index, owner in heads.items() if owner[1]}
    for number, (series, run) in enumerate(dict.fromkeys(owners.values()), first):
        rows = rows_of([lines[index] for index, owner in sorted(owners.items()) if owner == (series, run)], hints)
        statements = tabular_statements(form_of(page, rows, hints), number, Context(), facts, is_copy=True)
        printout = any(s.quantity in _COMPUTED and s.fate == "read" and not s.figure.handwritten for s in statements)
        for statement in statements:
            statement.run, statement.where = run, Where(place=series)
            statement.shape = "form" if printout else "field"
            if not printout and (statement.fate != "read" or statement.quantity == "moisture"):  # which is assumed
                statement.set_aside("on a field sheet")
            yield statement


def sheet_statements(sheets: Sheets) -> Iterator[Statement]:
    """What the raw sheets say of a run as a whole: its leak rate, its catch, and its traverse's means."""
    footings = (
        Reading(Key(traverse.series, traverse.run, quantity), figure, "field")
        for traverse in sheets.traverses
        for quantity, figure in traverse.totals.items()
        if quantity in QUANTITIES and traverse.run
    )
    for order, reading in enumerate((*sheets.readings, *footings)):
        key = reading.key
        yield Statement(
            *(reading.figure, Seat(_FIRST_SHEET + order, 0, 0), reading.shape, reading.label),
            label_box=reading.label_box,
            head_box=reading.head_box,
            quantity=key.quantity,
            variant=reading.variant,
            score=reading.score,
            substance=PM if QUANTITIES[key.quantity].has_fraction else "",
            fraction=key.fraction,
            run=key.run,
            where=Where(place=key.series),
        )
