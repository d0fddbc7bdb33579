"""Which stretch of columns each head of one line stands over: in order, without overlap, and at the least cost."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from flueprint.model.words import Box
from flueprint.tables.columns import Column
from flueprint.tables.rows import overlap
from flueprint.tables.table import Hints

# What it costs to give a head to a stretch of columns. A head that is one column's width off its place costs 1.
_EACH_MORE, _EACH_MORE_BARE, _LEFT_ALIGNED, _REPEAT_INSIDE, _OVERHANG, _CUTS_CYCLE = 0.25, 0.8, 0.15, 2.0, 1.5, 2.0
# What it costs to leave a column without a head in one line, and a head without a column.
_IF_BARE, _IF_REPEATED, _IF_ONLY_A_UNIT, _STRAY, _STRAY_ON_TOP = 0.9, 0.7, 0.45, 0.9, 2.5
_WIDEST_SPAN = 14  # columns

_Path = tuple[str, ...]  # the heads that a column has from the lines below
_BARE: _Path = ("",)


class _Way(NamedTuple):
    cost: float
    stretches: tuple[range, ...]  # of the heads so far; empty for one that is left without a column


def stretches_of(
    heads: Sequence[Box], columns: Sequence[Column], hints: Hints, *, is_top: bool
) -> list[Sequence[Column]]:
    """Only the top line must part the columns that have the same heads so far."""
    centres = [column.flat.x for column in columns if column.has_values]
    width = max(median(b - a for a, b in pairwise(centres)), 0.3) if len(centres) > 1 else 1.2
    paths = [_path(column) for column in columns]
    cycles = _cycles(columns, paths)
    unheaded = [
        _need(column, path, paths if is_top else (), hints) for column, path in zip(columns, paths, strict=True)
    ]
    best = [_Way(sum(unheaded[:end]), ()) for end in range(len(columns) + 1)]  # by how many columns are dealt with
    for head in heads:
        covers = [overlap(head, column.flat) > 0.05 for column in columns]
        stray = _STRAY_ON_TOP if any(covers) else _STRAY
        line = [_Way(way.cost + stray, (*way.stretches, range(0))) for way in best]
        may_start = [column.flat.x0 - 2 * width < head.x for column in columns]
        for end in range(1, len(columns) + 1):
            if (passing := line[end - 1].cost + unheaded[end - 1]) < line[end].cost:
                line[end] = _Way(passing, line[end - 1].stretches)
            last = columns[end - 1]
            if head.x >= last.flat.x1 + 2 * width:
                continue
            for start in range(max(0, end - _WIDEST_SPAN), end):
                least = _EACH_MORE * (end - start - 1) if columns[start].has_values == last.has_values else 0
                if may_start[start] and best[start].cost + least <= line[end].cost:
                    cost = _cost(head, columns[start:end], paths[start:end], width)
                    cost += _OVERHANG * (sum(covers) - sum(covers[start:end])) * (paths[start] != _BARE)
                    cost += _CUTS_CYCLE * _cuts(range(start, end), cycles)
                    if best[start].cost + cost < line[end].cost:
                        line[end] = _Way(best[start].cost + cost, (*best[start].stretches, range(start, end)))
        best = line
    return [columns[stretch.start : stretch.stop] for stretch in best[-1].stretches]


def _path(column: Column) -> _Path:
    own = column.head_text.lower() + (column.name.text if column.name else "")
    return own, *(span.text for span in column.spans)


def _cycles(columns: Sequence[Column], paths: Sequence[_Path]) -> list[range]:
    """The stretches that repeat the same heads, as in `lb/hr lb/ton lb/hr lb/ton` or `1 2 Mean 3 4 Mean`."""
    unnumbered = [("#",) if column.name else path for column, path in zip(columns, paths, strict=True)]
    return _repeats(paths) or _repeats(unnumbered)


def _repeats(paths: Sequence[_Path]) -> list[range]:
    found: list[range] = []
    for length in range(2, min(_WIDEST_SPAN, len(paths) // 2) + 1):
        for start in range(min(_WIDEST_SPAN, len(paths) - 2 * length + 1)):
            first, end = paths[start : start + length], start + length
            while paths[end : end + length] == first:
                end += length
            if len(set(first)) > 1 and _BARE not in first and end - start > max(length, sum(map(len, found))):
                found = [range(at, at + length) for at in range(start, end, length)]
    return found


def _cuts(stretch: range, cycles: Sequence[range]) -> bool:
    """It runs over the edge of a cycle, and is not made of whole ones."""
    if not cycles:
        return False
    edges = {edge for cycle in cycles for edge in (cycle.start, cycle.stop)}
    return not edges.isdisjoint(stretch[1:]) and not {stretch.start, stretch.stop} <= edges


def _need(column: Column, path: _Path, paths: Sequence[_Path], hints: Hints) -> float:
    if not column.has_values:
        return 0.0
    if path == _BARE:
        return _IF_BARE
    if paths.count(path) > 1:
        return _IF_REPEATED
    words = [token.text for token in column.head]
    return _IF_ONLY_A_UNIT if column.name or column.is_mean or hints.unit_length(words) else 0.0


def _cost(head: Box, stretch: Sequence[Column], paths: Sequence[_Path], width: float) -> float:
    x0, x1 = stretch[0].flat.x0, stretch[-1].flat.x1
    if len(stretch) == 1:
        off = min(abs(head.x - (x0 + x1) / 2), abs(head.x0 - x0), abs(head.x1 - x1)) / width
        return min(off, 0.3) if not stretch[0].has_values and overlap(head, stretch[0].flat) > 0 else off
    if stretch[0].has_values != stretch[-1].has_values:
        return 2 * _STRAY_ON_TOP
    off = min(1.4 * abs(head.x - (x0 + x1) / 2) / width, abs(head.x0 - x0) / width + _LEFT_ALIGNED)
    headed = [path for path in paths if path != _BARE]
    more = _EACH_MORE * (len(stretch) - 1) + _EACH_MORE_BARE * max(0, len(stretch) - max(1, len(headed)))
    return off + more + _REPEAT_INSIDE * (len(headed) - len(set(headed)))
