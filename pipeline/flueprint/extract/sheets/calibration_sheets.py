"""Finds calibration sheets of every kind. Their run numbers and barometric pressures are not the test's."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from flueprint.extract.sheets.grid import is_numeric
from flueprint.extract.sheets.lines import WORD, SheetLine, is_figure
from flueprint.extract.sheets.vocabulary import says
from flueprint.model.patterns import Sieved

_TOP_LINES = 4
_MOST_LINES = 70
_MAY_BE_TITLE = Sieved(r"ca.?[il1].?b|[il1]bra|brat|spect|\bv ?w\b|wet", re.I)
_DECIMAL = re.compile(r"\.\d\d")


def calibration_sheets(rows: Sequence[SheetLine]) -> Iterator[Sequence[SheetLine]]:
    """Each from its title, or from its table if the title is lost, to whatever is evidently something else."""
    end = 0
    for title in (row for row in rows if _MAY_BE_TITLE.search(row.text)):
        untitled = len(title.line.cells) > 3 and not title.figures and says("calibration_heads", title.text)
        if title.index < end or not (untitled or _is_calibration_title(rows, title)):
            continue
        end = title.index + 1
        while end < len(rows) and end - title.index < _MOST_LINES and not _ends_sheet(rows[end]):
            end += 1
        at_top = title.index < _TOP_LINES and not any(says("result", row.text) for row in rows[: title.index])
        yield rows[0 if at_top else title.index : end]


def _is_calibration_title(rows: Sequence[SheetLine], row: SheetLine) -> bool:
    title = _title_of(row)
    if not title:
        return False
    at_top = row.index < _TOP_LINES and not any(_is_value(above) for above in rows[: row.index])
    if says("instrument", title) and (at_top or (says("document", title) and _is_capitalised(row))):
        return True
    below = rows[row.index + 1 : row.index + 1 + 3 * _TOP_LINES]
    return says("instrument", title) and sum(is_numeric(line) and not line.labels for line in below) >= 2


def _title_of(row: SheetLine) -> str:
    """The words that speak of a calibration. A title may share its line with entries of the form, but not be one."""
    cells = row.line.cells
    if row.is_prose or "...." in row.text:
        return ""
    if len(cells) <= 3 and not _DECIMAL.search(row.text):
        return row.text if says("calibration_sheet", row.text) else ""
    titles = (
        cell.text
        for cell, following in zip_longest(cells, cells[1:])
        if says("calibration_sheet", cell.text)
        and not _DECIMAL.search(cell.text)
        and not cell.text.endswith((":", "="))
        if following is None or WORD.search(following.words[0].text)
    )
    return next(titles, "") if says("form_entry", row.text) and len(row.figures) <= len(cells) else ""


def _is_value(row: SheetLine) -> bool:
    return len(row.line.cells) > 1 and is_figure(row.line.cells[-1].text) and bool(row.labels)


def _is_capitalised(row: SheetLine) -> bool:
    return sum(word.text.islower() for word in row.line.words) < len(row.line.words) / 2


def _ends_sheet(row: SheetLine) -> bool:
    if says("calibration_sheet", row.text):
        return says("instrument", row.text) and row.is_title
    return says("result", row.text) or (row.is_title and len(row.line.cells) == 1)
