"""Gives each column its heads: its own words from the top down, and those that span it with its neighbours."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from flueprint.model.words import Box, enclose
from flueprint.tables.columns import Column
from flueprint.tables.rows import Row, Token, box_of, flat_of, overlap, text_of
from flueprint.tables.spans import stretches_of
from flueprint.tables.table import Hints, Name, Phrase, phrase_of

_FLUSH = 0.08  # inches
_SPARSE = 0.3  # of the fullest column: one with fewer figures may be a stray number, and counts for none


class _Head(NamedTuple):
    tokens: Sequence[Token]
    flat: Box
    name: str = ""  # where it numbers a column
    is_ruled: bool = False  # `flat` reaches as far as a rule under it alone


def give_heads(columns: Sequence[Column], rows: Sequence[tuple[Row, list[Name]]], hints: Hints) -> list[Phrase]:
    """Fills in the columns. Returns the heads that stand alone on their line, which may be meant for all of them."""
    alone = []
    for row, names in reversed(rows):
        heads = _heads_of(row, names, columns, hints)
        stretches = (
            _ruled(heads, columns)
            or _shifted(heads, columns)
            or stretches_of([head.flat for head in heads], columns, hints, is_top=row is rows[0][0])
        )
        over_values = [
            head
            for head, stretch in zip(heads, stretches, strict=True)
            if _says(head.tokens) and any(c.has_values for c in stretch)
        ]
        for head, stretch in zip(heads, stretches, strict=True):
            if over_values == [head] and not head.name and _is_for_all(stretch, columns):
                alone.append(phrase_of(head.tokens, line=row.index))
                stretch = [column for column in columns if column.name] if any(c.name for c in stretch) else stretch
            _attach(head, stretch if _says(head.tokens) else ())
    for left, column in pairwise(columns):
        _borrow(column, left)
    return alone


def _borrow(column: Column, left: Column) -> None:
    """An average is under the head of its runs. Figures that carry their units may share a head over the first."""
    if column.name or column.spans or not left.has_values:
        return
    if left.name and column.has_values and column.is_mean:
        column.spans = list(left.spans)
    elif not column.head and all(cell.unit for cell in column.cells):
        column.head, column.spans = list(left.head), list(left.spans)


def give_heads_in_order(columns: Sequence[Column], rows: Sequence[tuple[Row, list[Name]]], hints: Hints) -> bool:
    """For rows that are not aligned. False if the last line cannot be cut into a head for each column."""
    row, names = next(((row, names) for row, names in rows if names), rows[-1])
    if names:
        heads = list(_numbered_heads(row, names))
    else:
        heads = [_Head(piece, flat_of(piece)) for piece in _cut_into([row for row, _ in rows], len(columns), hints)]
        if not all(hints.is_head(text_of(head.tokens)) for head in heads):
            return False
    for head, column in zip(heads, columns, strict=False):
        _attach(head, [column])
    return bool(heads)


def _numbered_heads(row: Row, names: Sequence[Name]) -> Iterator[_Head]:
    """The names, each word after the first of them, and an average that stands before it."""
    first = row.tokens.index(names[0].tokens[0])
    named = {token: name for name in names for token in name.tokens}
    for at, token in enumerate(row.tokens):
        if name := named.get(token):
            if token is name.tokens[0]:
                yield _Head(name.tokens, token.flat, name.text)
        elif at > first or re.match(r"(?i)av|mean", token.text):
            yield _Head([token], token.flat)


def _cut_into(rows: Sequence[Row], count: int, hints: Hints) -> list[Sequence[Token]]:
    """The last `count` heads of a line: its cells, its stretches that each end in a unit, or its words."""
    row = rows[-1]
    if len(row.cells) >= count + (len(row.cells) == 1):
        return list(row.cells[-count:])
    is_stacked = all(len(other.cells) == 1 for other in rows)  # one head after another, down the page
    tokens = [token for other in rows for token in other.tokens] if is_stacked else row.tokens
    stub = next((count for count in (2, 1) if hints.names_rows(text_of(tokens[:count]))), 0)
    pieces = _ending_in_units(tokens[stub:], hints)
    if pieces and len(pieces) == count:
        return pieces
    if pieces and len(pieces) == count - 1:
        return [tokens[:stub], *pieces] if stub else []
    return [[token] for token in tokens[-count:]] if 1 < count < len(tokens) <= count + 3 else []


def _ending_in_units(tokens: Sequence[Token], hints: Hints) -> list[Sequence[Token]]:
    words = [token.text for token in tokens]
    pieces, start, at = [], 0, 0
    while at < len(words):
        length = hints.unit_length(words[at:]) if len(words[at]) > 2 or "%" in words[at] else 0
        at += length or 1
        if length:
            pieces.append(tokens[start:at])
            start = at
    return pieces


def _shifted(heads: Sequence[_Head], columns: Sequence[Column]) -> list[Sequence[Column]]:
    """One for each column in order, where numbered heads are as many as the columns but start short of them."""
    first = next((at for at, head in enumerate(heads) if head.name), len(heads))
    most = max((len(column.cells) for column in columns if column.has_values), default=0)
    valued = [column for column in columns if column.has_values and len(column.cells) >= _SPARSE * most]
    if len(heads) - first != len(valued) or any(overlap(head.flat, valued[0].flat) > 0 for head in heads[: first + 1]):
        return []
    return [*([] for _ in heads[:first]), *([column] for column in valued)]


def _heads_of(row: Row, names: Sequence[Name], columns: Sequence[Column], hints: Hints) -> list[_Head]:
    named = {token for name in names for token in name.tokens}
    heads = [_named_head(name, row) for name in names]
    for cell in row.cells:
        rest = [token for token in cell if token not in named]
        if len(rest) < len(cell) and not _says(rest):
            continue
        if _is_between_dashes(rest):
            heads.append(_Head(rest, flat_of(rest), is_ruled=True))
        elif rest and (reach := _reach(rest, row)):
            heads.append(_Head(rest, reach, is_ruled=True))
        elif rest:
            heads += [_Head(part, _reach(part, row) or flat_of(part)) for part in _parted(rest, columns, hints)]
    return sorted(heads, key=lambda head: head.flat.x)


def _says(tokens: Sequence[Token]) -> bool:
    """As opposed to dashes, which only hold the place of columns that a head further up spans."""
    return bool(text_of(tokens).strip("-=<> "))


def _is_between_dashes(cell: Sequence[Token]) -> bool:
    return bool(cell) and cell[0].text.startswith(("--", "<-", "==")) and cell[-1].text.endswith(("--", "->", "=="))


def _named_head(name: Name, row: Row) -> _Head:
    cell = next(cell for cell in row.cells if name.tokens[0] in cell)
    alone = _is_between_dashes(cell) and not _says([token for token in cell if token not in name.tokens])
    reach = flat_of(cell) if alone else _reach(name.tokens, row)
    return _Head(name.tokens, reach or flat_of(name.tokens), name.text, is_ruled=reach is not None)


def _reach(tokens: Sequence[Token], row: Row) -> Box | None:
    """A rule under one head alone shows how far it spans."""
    flat = flat_of(tokens)
    for rule in row.underlines:
        if all((overlap(rule, token.flat) > 0) == (token in tokens) for token in row.tokens):
            return enclose((flat, rule._replace(y0=flat.y0, y1=flat.y1))) if len(row.cells) > 1 else None
    return None


def _ruled(heads: Sequence[_Head], columns: Sequence[Column]) -> list[Sequence[Column]]:
    """The columns under each head's rule, where every head has one."""
    stretches: list[Sequence[Column]] = [
        [c for c in columns if head.flat.x0 < c.flat.x < head.flat.x1] for head in heads
    ]
    return stretches if all(stretches) and all(head.is_ruled for head in heads) else []


def _parted(cell: Sequence[Token], columns: Sequence[Column], hints: Hints) -> list[list[Token]]:
    """Heads that are a single space apart, each over its own column. One that spans has heads below it."""
    under = [column for column in columns if overlap(flat_of(cell), column.flat) > 0]
    if (
        len(under) < 2
        or len(cell) < 2
        or any(column.name for column in under)
        or cell[0].text.startswith(("--", "<-", "=="))
    ):
        return [list(cell)]
    homes = _homes(cell, under)
    parts = [list(part) for _, part in groupby(cell, homes.get)]
    if not any(column.head for column in under):
        return parts
    cuts_a_name = any(
        (left[-1].text.endswith(",") and hints.unit_length([right[0].text]))
        or hints.make_one_term(left[-1].text, right[0].text)
        for left, right in pairwise(parts)
    )
    return (
        parts if not cuts_a_name and all(_lines_up(flat_of(part), homes[part[0]]) for part in parts) else [list(cell)]
    )


def _homes(cell: Sequence[Token], under: Sequence[Column]) -> dict[Token, Column]:
    """The column under each word. One that stands over none goes with the next, if the last ended flush."""
    homes = {token: max(under, key=lambda column: overlap(token.flat, column.flat)) for token in cell}
    for before, token, after in zip(cell, cell[1:], cell[2:], strict=False):
        if overlap(token.flat, homes[token].flat) <= 0 and abs(before.flat.x1 - homes[before].flat.x1) < _FLUSH:
            homes[token] = homes[after]
    return homes


def _lines_up(flat: Box, column: Column) -> bool:
    below = (column.flat, flat_of(column.head)) if column.head else (column.flat,)
    return any(min(abs(flat.x0 - b.x0), abs(flat.x1 - b.x1), 1.5 * abs(flat.x - b.x)) < _FLUSH for b in below)


def _is_for_all(stretch: Sequence[Column], columns: Sequence[Column]) -> bool:
    """A lone head over some numbered columns is over them all, unless their numbers repeat."""
    names = [column.name.text for column in columns if column.name]
    return len(set(names)) == len(names) if any(column.name for column in stretch) else len(stretch) > 1


def _attach(head: _Head, stretch: Sequence[Column]) -> None:
    tokens = [token for token in head.tokens if token.text.strip("-=<>")] or head.tokens
    for column in stretch:
        if head.name and not column.name:
            column.name = Phrase(head.name, box_of(tokens))
        elif len(stretch) == 1 and not column.spans:
            column.head[:0] = tokens
            column.flat = (
                enclose((column.flat, head.flat)) if head.flat.width < 2 * column.flat.width + 0.5 else column.flat
            )
        else:
            column.spans.append(Phrase(head.name or text_of(tokens), box_of(tokens)))
