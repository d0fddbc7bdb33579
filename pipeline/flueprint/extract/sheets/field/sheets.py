"""Field sheets: each table of points with the form around it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from flueprint.extract.sheets.field.lists import stacked_tables, turned_tables
from flueprint.extract.sheets.field.points import traverses_of
from flueprint.extract.sheets.field.tables import LONGEST_BREAK, FieldTable, field_tables
from flueprint.extract.sheets.headings import run_in, series_in, sheet_foot, sheet_head
from flueprint.extract.sheets.lines import SheetLine, decimals
from flueprint.extract.sheets.vocabulary import best, says
from flueprint.model.readings import Figure
from flueprint.model.sheets import Traverse
from flueprint.model.units import UNITS
from flueprint.tables.figures import figure_of

_LATER_PAGE = re.compile(r"\b(?:page|sheet)\s*[2-9]\s*of\s*[2-9]\b", re.I)
# Matched exactly, since `cond.`, `content` and `control` are all within a letter of it.
_CONTINUED = re.compile(r"(?<!moisture )\bcon['’]?t['’]?d?\b", re.I)


@dataclass
class FieldSheet:
    traverse: Traverse  # without points where they are illegible
    table: Sequence[SheetLine]
    form: Sequence[SheetLine]  # the lines above and below the table
    continued: bool = False  # it says that it goes on from another
    preliminary: bool = False

    @property
    def own_form(self) -> Sequence[SheetLine]:
        """None of the form, where it works the run out: the table is then only attached to a calculation."""
        return () if any(map(_is_computed, self.form)) or self._is_excerpt else self.form

    @property
    def _is_excerpt(self) -> bool:
        """Points without the meter's readings, under the typed volume of the run, were copied into a report."""
        metered = any("meter_reading" in point.cells for point in self.traverse.points)
        stated = any(_has_typed_figure(row) and says("run_volume", row.text) for row in self.form)
        return stated and not metered


def field_sheets(
    pages: Collection[Sequence[SheetLine]], candidates: Sequence[list[FieldTable]]
) -> Iterator[FieldSheet]:
    """`candidates` are the `numeric_tables` of each page."""
    open_table = None
    legible = [found for page in candidates for found in page if len(found.groups) == 1]
    for rows, numeric in zip(pages, candidates, strict=True):
        tables = sorted(
            [*field_tables(rows, numeric, open_table, legible), *stacked_tables(rows), *turned_tables(rows)],
            key=lambda t: t.lines[0].index,
        )
        yield from _on_page(rows, tables)
        open_table = tables[-1].table if tables and len(rows) - tables[-1].lines[-1].index <= LONGEST_BREAK else None


def _on_page(rows: Sequence[SheetLine], tables: Sequence[FieldTable]) -> list[FieldSheet]:
    extents = [(found.lines[0].index, found.lines[-1].index + 1) for found in tables]
    taken = {index for start, end in extents for index in range(start, end)}
    sheets: list[FieldSheet] = []
    for found, (start, end) in zip(tables, extents, strict=True):
        head = sheet_head(rows, start, taken)
        foot = sheet_foot(rows, end, taken)
        if end + len(foot) in taken and run_in(foot):  # those lines head the next table
            foot = foot[: next(n for n, row in enumerate(foot) if run_in([row]))]
        taken.update(row.index for row in foot)
        sheets += _sheets(found, head, foot)
    return sheets


def _sheets(found: FieldTable, head: Sequence[SheetLine], foot: Sequence[SheetLine]) -> Iterator[FieldSheet]:
    table, lines = found.table, found.lines
    form = [*head, *foot]
    beneath = [row for row in lines if table.head and table.head[-1].index < row.index < table.body[0].index]
    run = run_in([*beneath, *reversed(table.head), *reversed(head)]) or run_in(foot)
    series = series_in(head)
    beside = next((heads for row in (*table.head, *head[-2:]) if (heads := row.run_heads)), [])
    runs = [head.run for head in beside if head.run]
    continued = any(map(_says_continued, (*head, *table.head)))
    if not found.groups:
        yield FieldSheet(Traverse(series, run, lines[0].line.page, ()), lines, form)
    for n, roles in enumerate(found.groups):
        own_run = runs[n] if len(runs) == len(found.groups) else run
        preliminary = "meter_reading" not in roles and _is_preliminary([*head, *table.head], own_run)
        for traverse in traverses_of(table, roles):
            named = replace(traverse, series=series, run=traverse.run or own_run)
            if len(found.groups) == 1:
                start, end = named.meter_start or _meter(form, "start"), named.meter_end or _meter(form, "end")
                named = replace(named, meter_start=start, meter_end=end)
            yield FieldSheet(named, lines, form if n == 0 and not runs else (), continued, preliminary)


def _says_continued(row: SheetLine) -> bool:
    return says("continued", row.text) or bool(_CONTINUED.search(row.text) or _LATER_PAGE.search(row.text))


def _is_computed(row: SheetLine) -> bool:
    return _has_typed_figure(row) and says("computed", row.text)


def _has_typed_figure(row: SheetLine) -> bool:
    typed = [figure for figure in row.figures if not any(word.handwritten for word in figure.words)]
    return any(len(figure.text) > 2 for figure in typed)


def _is_preliminary(head: Sequence[SheetLine], run: str) -> bool:
    return any(says("preliminary", row.text) or (not run and says("velocity_only", row.text)) for row in head)


def _meter(form: Sequence[SheetLine], which: str) -> Figure | None:
    """The first or last reading of the meter, where the form has a blank for it."""
    for row in form:
        for pair in row.pairs:
            named = best("field_row", pair.label) == which and says("meter", row.text) and says("meter", pair.label)
            if named and len(pair.values) == 1 and decimals(pair.values[0].text) >= 2:
                return figure_of(pair.values[0].words, row.line.page, UNITS["ft3"]["ft3"])
    return None
