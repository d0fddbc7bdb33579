"""Field tables that are not printed as such: columns that come one after another, and points set along a line."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, takewhile

from flueprint.extract.sheets.field.tables import FieldTable, field_table
from flueprint.extract.sheets.grid import Column, Table
from flueprint.extract.sheets.lines import WORD, SheetLine
from flueprint.extract.sheets.vocabulary import best
from flueprint.tables.cells import Line

_SHORTEST_LIST = 8
_MOST_HEAD_LINES = 5
_MANY_NUMBERS = re.compile(r"[A-Za-z]\W* \S*\d(?: \S*\d){7}")

_List = tuple[list[SheetLine], list[SheetLine]]  # the head's lines, and the entries


def stacked_tables(rows: Sequence[SheetLine]) -> Iterator[FieldTable]:
    """Lists of one length, each under its own head, stood side by side again."""
    stack: list[_List] = []
    for head, entries in [*_lists(rows), ([], [])]:
        follows = bool(stack and head) and head[0].index == stack[-1][1][-1].index + 1
        if not (follows and abs(len(entries) - len(stack[0][1])) <= 1 and head[-1].text != stack[0][0][-1].text):
            if len(stack) > 1 and (found := _side_by_side(rows, stack)):
                yield found
            stack = []
        if head:
            stack.append((head, entries))


def _is_entry(row: SheetLine) -> bool:
    return len(row.line.words) == 1 and not WORD.search(row.text) and any(map(str.isdigit, row.text[:3]))


def _lists(rows: Sequence[SheetLine]) -> Iterator[_List]:
    head: list[SheetLine] = []
    for are_entries, stretch in groupby(rows, _is_entry):
        lines = list(stretch)
        if are_entries and len(lines) >= _SHORTEST_LIST:
            yield head[-_MOST_HEAD_LINES:], lines
            head = []
        else:
            head += lines


def _side_by_side(rows: Sequence[SheetLine], stack: list[_List]) -> FieldTable | None:
    longest = max((entries for _, entries in stack), key=len)
    shortest = min(len(entries) for _, entries in stack)
    columns = []
    for n, (head, entries) in enumerate(stack):
        own = [row for row in head if not row.is_title and not row.figures]
        cells = {row.index: entry.line.cells[0] for row, entry in zip(longest, entries, strict=False)}
        columns.append(Column(n, " ".join(row.text for row in own), cells))
    found = field_table(Table((), longest, columns))
    if not found or not found.groups:
        return None
    # Only the meter has one entry more than there are points. Any other list of another length has slipped.
    measured = (column for role, column in found.groups[0].items() if role not in ("meter_reading", "time", "point"))
    groups = found.groups if all(len(column.cells) == shortest for column in measured) else []
    start, end = stack[0][1][0].index, stack[-1][1][-1].index + 1
    return FieldTable(found.table, groups, rows[start:end])


def turned_tables(rows: Sequence[SheetLine]) -> Iterator[FieldTable]:
    """A line of points, and under it a line for each thing measured."""
    for row in rows:
        if len(row.line.words) <= _SHORTEST_LIST or not _MANY_NUMBERS.search(row.text):
            continue
        count = len(row.figures)
        if count < _SHORTEST_LIST or not row.labels or best("field", row.labels[0].text) != "point":
            continue
        lines = list(takewhile(lambda line: line.labels and len(line.figures) >= _SHORTEST_LIST, rows[row.index :]))
        # Each point stands in for a row, under an index that no line of the page has.
        points = [SheetLine(-n, Line(row.line.page, (entry,)), row.place) for n, entry in enumerate(row.figures, 1)]
        columns = [
            Column(
                n,
                line.labels[0].text,
                {point.index: e for point, e in zip(points, line.figures, strict=False)},
            )
            for n, line in enumerate(lines)
            if len(line.figures) in (count, count + 1)  # the one more is the average
        ]
        if (found := field_table(Table((), points, columns))) and found.groups:
            yield found._replace(lines=lines)
