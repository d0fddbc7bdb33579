"""A page's lines to its tables, forms and sentences, in reading order."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from flueprint.model.words import Box
from flueprint.tables.cells import Line
from flueprint.tables.columns import fits
from flueprint.tables.extents import Names, goes_on, has_own_units, head_rows
from flueprint.tables.forms import form_of
from flueprint.tables.grids import grid_of, with_titles
from flueprint.tables.notes import find_notes
from flueprint.tables.parts import slots_of
from flueprint.tables.prose import paragraphs
from flueprint.tables.rows import Row, is_title
from flueprint.tables.sentences import sentence_tables
from flueprint.tables.streams import stream_tables
from flueprint.tables.table import Hints, PageTables, Table
from flueprint.tables.tokens import rows_of

_MOST_HEADINGS = 2  # of the lines above a form, which count as its first headings
_LONGEST_PAUSE = 6  # lines of text within a form
_FOOT = 6  # lines at the foot of a page, after a table that goes on overleaf


@dataclass(slots=True)
class _Block:
    titles: list[Row]
    heads: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)
    is_continued: bool = False  # its heads are those of an earlier table


def find_tables(
    page: int,
    lines: Sequence[Line],
    hints: Hints,
    *,
    rules: Sequence[Box] = (),
    skipped: Collection[int] = (),
    open_grid: Table | None = None,
) -> PageTables:
    """`skipped` are the indexes of lines to leave alone, and `open_grid` reached the foot of the page before."""
    rows = rows_of(lines, hints, rules, skipped)
    notes, note_rows = find_notes(rows)
    in_notes = {row for note in note_rows for row in note}
    prose = [*note_rows, *paragraphs([row for row in rows if row not in in_notes])]
    found = [table for paragraph in prose for table in sentence_tables(page, paragraph, hints)]
    taken = {row for paragraph in prose for row in paragraph}
    names = {
        row: named
        for above, row in zip([None, *rows], rows, strict=False)
        if row not in taken and (named := hints.column_names(row, above))
    }
    if rows and rows[0].tokens[0].word.engine == "text":
        for table in stream_tables(page, rows, names, hints):
            if taken.isdisjoint(table.rows):
                found.append(table)
                taken.update(table.rows)
    blocks = list(_blocks(rows, taken, names, open_grid))
    found += [_table(page, block, names, hints) for block in blocks]
    found.sort(key=lambda table: table.rows[-1].index if table.rows else 0)
    grids = [table for table in found if table.kind == "grid" and table.entries]
    reaches_foot = grids and sum(row.index > grids[-1].rows[-1].index and row not in in_notes for row in rows) <= _FOOT
    return PageTables(tuple(found), notes, tuple(rows), grids[-1] if reaches_foot else None)


def _blocks(rows: Sequence[Row], taken: Collection[Row], names: Names, open_grid: Table | None) -> Iterator[_Block]:
    """Stretches of rows with numbers, each with the lines of text above it. The last may have titles alone."""
    block: _Block | None = None
    between: list[Row] = []
    last_grid = _block_of(open_grid) if open_grid else None
    for above, row in zip([None, *rows], rows, strict=False):
        interrupted = row in taken or (above is not None and row.index - above.index > 3)
        if interrupted and block:
            yield _with_last_lines(block, between)
            block = None
        if row in taken:
            if between:
                yield _Block(between)
            between = []
        elif row in names or not row.values or is_title(row.text):
            between.append(row)
        elif block and _takes(block, between, row, names):
            block.body += [*between, row]
            between = []
        else:
            if block:
                yield _with_last_lines(block, between)
            block, between = _new_block(between, row, names, last_grid), []
            last_grid = block if block.heads else last_grid if len(row.values) < 2 else None
    if block:
        yield _with_last_lines(block, between)
    if between:
        yield _Block(between)


def _block_of(grid: Table) -> _Block:
    first = next(at for at, row in enumerate(grid.rows) if grid.entries[0].value in row.tokens)
    return _Block(
        [], [row for row in grid.rows[:first] if len(row.cells) > 1 or row is grid.rows[0]], list(grid.rows[first:])
    )


def _with_last_lines(block: _Block, between: list[Row]) -> _Block:
    """A line set in right under the last row is the end of its label."""
    last = block.body[-1]
    follows = bool(between) and between[0].index == last.index + 1 and len(between[0].cells) == 1
    if follows and re.match(r"[a-z](?!\. )", between[0].text) and between[0].flat.x1 < last.values[0].flat.x0:
        block.body.append(between.pop(0))
    return block


def _takes(block: _Block, between: Sequence[Row], row: Row, names: Names) -> bool:
    if block.heads:
        return goes_on(block.heads, block.body, between, row, names)
    return (
        len(between) <= _LONGEST_PAUSE
        and not any(is_title(line.text) for line in between)
        and not head_rows(between, row, names)
    )


def _new_block(above: Sequence[Row], row: Row, names: Names, last_grid: _Block | None) -> _Block:
    heads = head_rows(above, row, names)
    continued = last_grid if last_grid and _continues(last_grid, above, row) else None
    if heads and not (continued and not any(map(_may_head_columns, above[heads.start :]))):
        return _Block(list(above[: heads.start]), list(above[heads.start : heads.stop]), [*above[heads.stop :], row])
    start = len(above)
    while start > max(0, len(above) - _MOST_HEADINGS) and not is_title(above[start - 1].text):
        start -= 1
    block = _Block(list(above), [], [*above[start:], row])
    if continued:
        block.heads, block.is_continued = continued.heads, True
    return block


def _may_head_columns(row: Row) -> bool:
    """As opposed to a page's running head."""
    return len(row.cells) > 1 or bool(re.search(r"(?i)[/%]|\d.*\brun|run\b.*\d", row.text))


def _continues(grid: _Block, above: Sequence[Row], row: Row) -> bool:
    """A row without heads that stands in the columns of the last table, after a note or overleaf."""
    known = [other for other in grid.body if other.values]
    new_table = any(is_title(other.text) and "con" not in other.text.lower() for other in above)
    most = max(len(slots_of(other)) for other in known)
    label = row.text.removesuffix(row.text[row.text.find(row.values[0].text) :])
    repeats = bool(label) and not above and any(other.text.startswith(label) for other in known[:1])
    in_place = fits(row, known) or (len(row.cells) == len(known[-1].cells) == 1 and len(row.values) == most > 2)
    new_table = new_table or has_own_units(row, known[-1])
    return not new_table and not repeats and len(row.values) >= max(2, most - 1) and in_place


def _table(page: int, block: _Block, names: Names, hints: Hints) -> Table:
    if not block.body:
        return with_titles(Table(page, "form", (), tuple(block.titles)), block.titles)
    if block.is_continued:
        above = zip([None, *block.heads], block.heads, strict=False)
        names = {row: named for upper, row in above if (named := hints.column_names(row, upper))}
    grid = grid_of(page, block.heads, block.body, names, hints) if block.heads else None
    if grid is None:
        return with_titles(form_of(page, block.body, hints), [*block.titles, *block.heads])
    return with_titles(replace(grid, is_continued=block.is_continued), block.titles)
