"""Footnotes: the lines under a table that begin with a mark."""

import re
from collections.abc import Sequence
from functools import lru_cache

from flueprint.tables.rows import Row, lines_apart

_NOTE = re.compile(
    r"(?:\(([a-h1-9])\)|([a-h])[/.)]? |(\*{1,3}|[†‡])|(?i:notes?):|(?=N\.?D\b|BDL\b|< |\[ ?\]|\( ?\)))[ =:-]*"
)
_ENDS_IN_ASTERISKS = re.compile(r"\*.?.?$| [Xx]{2,}$")  # as OCR reads them
_MARK_IN_LABEL = re.compile(r"\(([a-h1-9])\)|(?<!\S)([a-h])/?$|(?<![*\d])(\*{1,3}|[†‡])(?![*\d])")


@lru_cache(maxsize=4096)
def marks_in(text: str) -> tuple[str, ...]:
    """The footnote marks in a label, as `find_notes` spells them."""
    return tuple(found[found.lastindex or 0] for found in _MARK_IN_LABEL.finditer(text))


def find_notes(rows: Sequence[Row]) -> tuple[dict[str, str], list[list[Row]]]:
    """The text of the notes by mark, and the rows of each."""
    notes: dict[str, str] = {}
    found: list[list[Row]] = []
    mark, under_table = "", False
    for above, row in zip([None, *rows], rows, strict=False):
        start = _NOTE.match(row.text) if under_table and _is_text(row) else None
        if start:
            mark = start[start.lastindex] if start.lastindex else ""
            notes[mark] = f"{notes.get(mark, '') if not mark else ''} {row.text[start.end() :]}".strip()
            found.append([row])
        elif found and above is found[-1][-1] and _is_text(row) and _goes_on(found[-1], row):
            notes[mark] += f" {row.text}"
            found[-1].append(row)
        under_table = under_table or len(row.values) > 0
    return notes, found


def _is_text(row: Row) -> bool:
    """And no row of a table that happens to be lettered, nor a heading between asterisks."""
    body = row.cells[1:] if len(row.cells[0]) == 1 else row.cells
    return (
        len(row.tokens) > 2
        and len(body) == 1
        and not _ENDS_IN_ASTERISKS.search(row.text)
        and not row.tokens[-1].is_value
    )


def _goes_on(note: Sequence[Row], row: Row) -> bool:
    return lines_apart(note[-1], row) < 2 and (row.flat.x0 > note[0].flat.x0 + 0.05 or row.text[0].islower())
