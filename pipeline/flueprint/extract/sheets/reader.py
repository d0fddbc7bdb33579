"""Reads every kind of sheet in a report."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from flueprint.extract.memo import Memo
from flueprint.extract.sheets.calibration_sheets import calibration_sheets
from flueprint.extract.sheets.calibrations import meter_calibrations
from flueprint.extract.sheets.field.runs import settle_runs
from flueprint.extract.sheets.field.sheets import FieldSheet, field_sheets
from flueprint.extract.sheets.field.tables import FieldTable, numeric_tables
from flueprint.extract.sheets.found import Place, Sheets
from flueprint.extract.sheets.headings import run_in
from flueprint.extract.sheets.lab.reader import read_laboratory
from flueprint.extract.sheets.leaks import leak_rates
from flueprint.extract.sheets.lines import SheetLine, sheet_lines, without
from flueprint.extract.sheets.opacity import OpacitySheet, opacity_sheets
from flueprint.extract.sheets.unread import (
    doubtful_preliminaries,
    illegible_traverses,
    unread_calibrations,
    unread_pages,
)
from flueprint.extract.vocabulary.runs import run_number
from flueprint.model.words import Page
from flueprint.tables.cells import Line


class _OnePage(NamedTuple):
    """What can be told of a page without the others."""

    rows: list[SheetLine]
    calibrations: list[Sequence[SheetLine]]
    opacity: list[OpacitySheet]
    numeric: list[FieldTable]


def read_sheets(pages: Sequence[Page], lines: Mapping[int, list[Line]], memo: Memo | None = None) -> Sheets:
    memo = memo or Memo()
    alone = {page.number: memo.of(_by_itself, page, lines.get(page.number, [])) for page in pages}
    rows = {number: page.rows for number, page in alone.items()}
    calibrations = [sheet for page in alone.values() for sheet in page.calibrations]
    calibrated = {row.place for sheet in calibrations for row in sheet}
    opacity = [sheet for page in alone.values() for sheet in page.opacity]
    numeric = [page.numeric for page in alone.values()]
    field = [sheet for sheet in field_sheets(rows.values(), numeric) if not _is_calibration(sheet, calibrated)]
    of_runs = [sheet for sheet in field if not sheet.preliminary]
    traverses = settle_runs(of_runs, rows)

    field_heads = {row.place: (sheet.traverse.series, sheet.traverse.run) for sheet in of_runs for row in sheet.form}
    claimed = calibrated - field_heads.keys()
    own_forms = {row.place for sheet in of_runs for row in sheet.own_form}
    claimed |= {row.place for sheet in opacity for row in sheet.rows}
    claimed |= {row.place for sheet in field for row in (*sheet.table, *(sheet.form if sheet.preliminary else ()))}
    laboratory = read_laboratory([without(page, claimed) for page in rows.values()])
    claimed |= laboratory.claimed

    in_tables = {row.place: (sheet.traverse.series, sheet.traverse.run) for sheet in of_runs for row in sheet.table}
    only_run = cache(partial(_only_run, rows, claimed))
    leaks = [
        reading
        for page in rows.values()
        for reading in leak_rates(without(page, calibrated - field_heads.keys()), field_heads | in_tables, only_run)
    ]
    meters = [list(meter_calibrations(sheet, rows[sheet[0].line.page])) for sheet in calibrations]
    by_title = tuple(unread_pages(rows, claimed))
    gaps = (
        *illegible_traverses(of_runs),
        *by_title,
        *unread_calibrations(sheet for sheet, found in zip(calibrations, meters, strict=True) if not found),
        *doubtful_preliminaries(field),
        *laboratory.gaps,
    )
    return Sheets(
        traverses=tuple(traverses),
        weighings=laboratory.weighings,
        opacity=tuple(found for sheet in opacity for found in sheet.sets),
        calibrations=tuple(calibration for found in meters for calibration in found),
        readings=(*leaks, *laboratory.readings),
        gaps=gaps,
        by_title=by_title,
        claimed=claimed,
        field_heads={place: owner for place, owner in field_heads.items() if place in own_forms - claimed},
    )


def _by_itself(page: Page, lines: list[Line]) -> _OnePage:
    rows = sheet_lines(lines, page.rules)
    return _OnePage(rows, list(calibration_sheets(rows)), list(opacity_sheets(rows)), list(numeric_tables(rows)))


def _is_calibration(sheet: FieldSheet, calibrated: set[Place]) -> bool:
    """A pitot tube's calibration lists velocity heads too, but no stack temperatures."""
    return sheet.table[-1].place in calibrated and not any("stack_temp" in p.cells for p in sheet.traverse.points)


def _only_run(pages: Mapping[int, Sequence[SheetLine]], claimed: set[Place]) -> str:
    rows = [row for page in pages.values() for row in page if row.place not in claimed]
    several = any(row.run_heads or (run_number(run_in([row])) or 1) > 1 for row in rows)
    return "" if several else "1"
