"""A sheet's table as its columns, each with its head and whatever was entered in it, garbled or not."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from flueprint.extract.sheets.headings import run_in
from flueprint.extract.sheets.hints import HINTS
from flueprint.extract.sheets.lines import WORD, SheetLine
from flueprint.model.words import enclose
from flueprint.tables import columns as aligned
from flueprint.tables.cells import Cell
from flueprint.tables.heads import give_heads
from flueprint.tables.rows import overlap
from flueprint.tables.shapes import Grid, by_shape

_LONGEST_INTERRUPTION = 2  # lines
_MOST_HEAD_LINES = 7
_MOST_LISTED_HEADS = 30
_WIDEST_HEAD_GAP = 0.6  # inches between two lines of a head
_REACH = 0.45  # inches by which an entry may miss its column
_TELLING_LINES = 6
_NEAR = 0.15  # inches between the two halves of one column
_ROWS_FOR_EACH_STRAY = 8
_FEWEST_CROWDED_HEADS = 5
_TWO_NUMBERS = re.compile(r"\d\S* .*\d")


@dataclass(frozen=True, slots=True)
class Column:
    x: float
    head: str
    cells: dict[int, Cell]  # by the index of the line


@dataclass(frozen=True, slots=True)
class Table:
    head: Sequence[SheetLine]
    body: Sequence[SheetLine]
    columns: list[Column]


def may_be_numeric(row: SheetLine) -> bool:
    """A test of the text alone, which rules out most lines."""
    return _may_be_numeric(row.text, len(row.line.words))


@lru_cache(maxsize=4096)  # each kind of sheet asks
def _may_be_numeric(text: str, words: int) -> bool:
    return bool(_TWO_NUMBERS.search(text)) and len(WORD.findall(text)) <= words / 2 + 1


def is_numeric(row: SheetLine) -> bool:
    """Two numbers or more, and little else."""
    if not may_be_numeric(row):
        return False
    return len(row.figures) >= 2 and (len(row.labels) <= 1 or len(row.figures) > 2 * len(row.labels))


def bodies(
    rows: Sequence[SheetLine], belongs: Callable[[SheetLine], bool], ends: Callable[[SheetLine], bool]
) -> Iterator[Sequence[SheetLine]]:
    """Stretches of lines that belong to one table, with the few odd ones that interrupt them."""
    first = last = -1
    for position in (position for position, row in enumerate(rows) if belongs(row)):
        if first >= 0 and (position - last > _LONGEST_INTERRUPTION + 1 or any(map(ends, rows[last + 1 : position]))):
            yield rows[first : last + 1]
            first = -1
        first, last = position if first < 0 else first, position
    if first >= 0:
        yield rows[first : last + 1]


def head_above(rows: Sequence[SheetLine], start: int) -> Sequence[SheetLine]:
    """The lines of column heads over the line at `start`."""
    top = start
    while top > 0 and (start - top < _MOST_HEAD_LINES or _is_list_of_heads(rows[top - 1 : start])):
        row = rows[top - 1]
        apart = top < start and rows[top].line.flat.y0 - row.line.flat.y1 > _WIDEST_HEAD_GAP
        introduces = top < start and len(row.line.cells) == 1 and row.text.endswith(":")
        if apart or introduces or row.is_prose or (row.is_title and len(row.line.cells) < 3):
            break
        if (_is_filled_in(row) or run_in([row])) and (top < start or len(row.labels) < 4):
            break
        top -= 1
    return rows[top:start]


def _is_list_of_heads(rows: Sequence[SheetLine]) -> bool:
    """Some converters give each head, or each word of it, a line of its own."""
    return len(rows) <= _MOST_LISTED_HEADS and all(len(row.line.words) <= 3 and not row.figures for row in rows)


def _is_filled_in(row: SheetLine) -> bool:
    """A line of a form, as opposed to one of column heads."""
    is_stated = "=" in row.text or "...." in row.text
    values = [entry for entry in row.figures if re.search(r"\.\d\d|\d{3}", entry.text) or is_stated]
    if len(row.line.cells) >= _FEWEST_CROWDED_HEADS and not re.search("[:=]", row.text):
        values = [entry for entry in values if not entry.text.isdecimal()]  # a misread unit: 820 for H2O
    return bool(values or re.search(r"\d[-/]\d+[-/]\d", row.text) or re.search(r"\w: \w", row.line.cells[0].text))


def table_of(head: Sequence[SheetLine], body: Sequence[SheetLine], typical: Sequence[SheetLine]) -> Table:
    """`typical` are the lines of the body that show where the columns lie."""
    columns, grid = _ruled(body, typical) or _unruled(body, typical)
    give_heads(columns, [(row.row, HINTS.column_names(row.row, None) if row.run_heads else []) for row in head], HINTS)
    cells = [{row.index: e[n] for row, e in zip(body, grid, strict=True) if n in e} for n in range(len(columns))]
    spans = Counter(phrase for column in columns for phrase in column.spans)
    titles = {phrase for phrase, count in spans.items() if count >= max(3, len(columns) - 1)}
    heads = [[p.text for p in (*reversed(c.spans), c.name) if p and p not in titles] + [c.head_text] for c in columns]
    parts = zip(columns, heads, cells, strict=True)
    return Table(head, body, [Column(column.flat.x, " ".join(path).strip(), own) for column, path, own in parts])


def _ruled(body: Sequence[SheetLine], typical: Sequence[SheetLine]) -> tuple[list[aligned.Column], Grid] | None:
    """A hand wanders across its cell, so the rules of a form tell its columns better than what is written in them."""
    middle = typical[len(typical) // 2]
    if not any(word.handwritten for row in typical for word in row.line.words):
        return None
    columns = aligned.between_rules(middle.rules, middle.line.flat)
    grid = [_by_place(row, columns) for row in body]
    is_whole = 4 * sum(map(len, grid)) > 3 * sum(len(row.entries) for row in body)
    return (columns, grid) if is_whole else None


def _unruled(body: Sequence[SheetLine], typical: Sequence[SheetLine]) -> tuple[list[aligned.Column], Grid]:
    usual = Counter(len(row.entries) for row in typical).most_common(1)[0][0]
    full = [row for row in typical if len(row.entries) >= usual and row.row.values]
    is_text = typical[0].line.words[0].engine == "text"
    if is_text:  # its columns are exact, and a few lines show them
        full = sorted(full, key=lambda row: -len(row.entries))[:_TELLING_LINES]
    columns, is_aligned = aligned.columns_of([row.row for row in full]) if full else ([], False)
    columns = columns if is_text else _without_splits(columns, typical)
    grid = [_by_place(row, columns) for row in body] if is_aligned and not is_run_on(typical) else []
    if (is_text or not grid) and (shaped := by_shape([row.entries for row in body], grid)):
        return [aligned.Column(flat, True) for flat in shaped[0]], shaped[1]
    return columns, grid or [_by_place(row, columns) for row in body]


def _without_splits(columns: Sequence[aligned.Column], rows: Sequence[SheetLine]) -> list[aligned.Column]:
    """Entries that are written far left and far right may seem to make two columns, which no line fills both of."""
    grid = [_by_place(row, columns) for row in rows]
    whole: list[aligned.Column] = []
    filled: set[int] = set()
    for n, column in enumerate(columns):
        own = {at for at, cells in enumerate(grid) if n in cells}
        is_beside = bool(whole) and overlap(whole[-1].flat, column.flat) > -_NEAR
        if is_beside and len(filled & own) <= len(rows) // _ROWS_FOR_EACH_STRAY:
            whole[-1].flat, filled = enclose((whole[-1].flat, column.flat)), filled | own
        else:
            whole.append(column)
            filled = own
    return whole


def is_run_on(rows: Sequence[SheetLine]) -> bool:
    """Text whose entries are parted by single spaces, so that their place on the line says nothing."""
    spaced = sum(len(row.line.cells) <= 0.75 * len(row.entries) for row in rows)
    return rows[0].line.words[0].engine == "text" and spaced > len(rows) / 2


def _by_place(row: SheetLine, columns: Sequence[aligned.Column]) -> dict[int, Cell]:
    """In text, what overflows a cell stays in its column, as a correction after a number does."""
    is_spaced_out = row.line.words[0].engine == "text" and len(row.line.cells) > 0.75 * len(row.entries)
    overflow = {word.flat for cell in row.line.cells for word in cell.words[1:]} if is_spaced_out else set()
    edges = [column.flat[::2] for column in columns]
    placed: dict[int, Cell] = {}
    n = 0
    for entry in row.entries if columns else ():
        if n not in placed or entry.words[0].flat not in overflow:
            x0, _, x1, _ = entry.flat
            overlaps = [(right if right < x1 else x1) - (left if left > x0 else x0) for left, right in edges]
            n = overlaps.index(max(overlaps))
            if overlaps[n] < -_REACH:
                continue
        placed[n] = Cell(placed[n].words + entry.words) if n in placed else entry
    return placed
