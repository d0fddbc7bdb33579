"""A line of a page that may be part of a sheet. Few are, so it is not cut into tokens until they are asked for."""

import re
from collections.abc import Container, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from flueprint.extract.sheets.found import Place
from flueprint.extract.sheets.hints import HINTS
from flueprint.extract.sheets.vocabulary import best, says
from flueprint.extract.vocabulary.run_heads import bare_name
from flueprint.extract.vocabulary.runs import RUN_LABEL, run_named
from flueprint.model.lazy import lazy
from flueprint.model.numbers import parse_number
from flueprint.model.words import Box
from flueprint.tables.cells import Cell, Line
from flueprint.tables.figures import clean_number
from flueprint.tables.parts import groups_of
from flueprint.tables.rows import Row, Token, text_of
from flueprint.tables.tokens import rows_of

ANALYTICAL_DECIMALS = 4  # of a gram
CLOCK = re.compile(r"\d{1,2}:\d\d[\d:]*")
WORD = re.compile(r"[A-Za-z]{3,}")
_SAYS_SOMETHING = re.compile(r"[^\W_]")
_MAY_NAME_RUN = re.compile(r"r\w?n|ru|un|test|sample|rep|trial", re.I)
_FEWEST_PROSE_WORDS = 9
_MOST_TITLE_WORDS = 16


class RunHead(NamedTuple):
    run: str  # empty over a column that is no run, such as a blank or the average
    cell: Cell


class Pair(NamedTuple):
    label: str
    values: tuple[Cell, ...]
    unit: str = ""  # written after the numbers


@dataclass(eq=False)
class SheetLine:
    index: int  # among those that are being read together
    line: Line
    place: Place
    rules: Sequence[Box] = ()  # of its page

    def __post_init__(self) -> None:
        self.text = self.line.text

    @lazy
    def row(self) -> Row:
        speck = Row(self.line, 0, tuple(Token(word, 0) for word in self.line.words))
        return next(iter(rows_of([self.line], HINTS)), speck)

    @lazy
    def entries(self) -> tuple[Cell, ...]:
        """Each number alone, and the words between numbers together."""
        tokens = (token for token in self.row.tokens if token.kind != "suffix" and token.text not in "=:|<>")
        groups = groupby(tokens, lambda token: token if token.is_value or is_figure(token.text) else token.cell)
        return tuple(Cell(tuple(token.word for token in group)) for _, group in groups)

    @lazy
    def figures(self) -> tuple[Cell, ...]:
        values = {id(token.word) for token in self.row.values}
        return tuple(entry for entry in self.entries if id(entry.words[0]) in values or is_figure(entry.text))

    @lazy
    def labels(self) -> tuple[Cell, ...]:
        return tuple(entry for entry in self.entries if WORD.search(entry.text))

    @lazy
    def pairs(self) -> list[Pair]:
        return [
            Pair(
                text_of(token for token in group.label if token.text not in "=-<>"),
                tuple(Cell((slot.word,)) for slot in group.slots if slot.is_value),
                next((slot.unit.lower().strip("().,") for slot in reversed(group.slots) if slot.unit), ""),
            )
            for group in groups_of(self.row.tokens)
        ]

    @lazy
    def run_heads(self) -> list[RunHead]:
        """The runs that it sets side by side, and any further columns."""
        may_head = not self.is_prose and not re.search(r"\.\d\d", self.text) and re.search(r"[2-9]|II", self.text)
        if not may_head or not (_MAY_NAME_RUN.search(self.text) or len(self.line.cells) > 1):
            return []
        names = HINTS.column_names(self.row, None)
        heads = [RunHead(run_named(name.text) or "", Cell(tuple(t.word for t in name.tokens))) for name in names]
        if not heads and RUN_LABEL.search(self.line.cells[0].text):  # each run may head several columns
            heads = [RunHead(bare_name(cell.text), cell) for cell in self.line.cells[1:] if bare_name(cell.text)]
        is_bare = bool(heads) and heads[0].cell.text[0].isdigit()
        counts_weighings = is_bare and (best("weight", self.text) in ("gross", "tare") or "1st" in self.text)
        if len({head.run for head in heads}) < 2 or counts_weighings:
            return []
        return heads + [RunHead("", cell) for cell in self.line.cells if cell.flat.x0 > heads[-1].cell.flat.x1]

    @lazy
    def is_prose(self) -> bool:
        longest = max((cell.words for cell in self.line.cells), key=len)
        if len(longest) < _FEWEST_PROSE_WORDS:
            return False
        return sum(word.text.rstrip(".,").isalpha() and word.text.islower() for word in longest) >= 0.6 * len(longest)

    @lazy
    def is_title(self) -> bool:
        cells = self.line.cells
        if len(cells) > 3 or len(self.line.words) > _MOST_TITLE_WORDS or re.search(r"\.\d\d", self.text):
            return False
        return not self.is_prose and any(says("title", cell.text) for cell in cells)


def sheet_lines(lines: Sequence[Line], rules: Sequence[Box]) -> list[SheetLine]:
    """The lines that say something: not typed rules, nor specks."""
    kept = [(n, line) for n, line in enumerate(lines) if _SAYS_SOMETHING.search(line.text)]
    return [SheetLine(index, line, (line.page, n), rules) for index, (n, line) in enumerate(kept)]


def without(lines: Sequence[SheetLine], places: Container[Place]) -> Sequence[SheetLine]:
    kept = [line for line in lines if line.place not in places]
    return lines if len(kept) == len(lines) else renumbered(kept)


def renumbered(lines: Sequence[SheetLine]) -> list[SheetLine]:
    """Copies, which keep what has been worked out."""
    copies = list(map(copy, lines))
    for index, line in enumerate(copies):
        line.index = index
    return copies


@lru_cache(maxsize=8192)
def is_figure(text: str) -> bool:
    """A number, perhaps with a colon for its point, or a clock time."""
    return rough_value(text) is not None or bool(CLOCK.fullmatch(text))


@lru_cache(maxsize=8192)
def rough_value(text: str) -> float | None:
    """About what a number is worth, taking a colon or comma for its point. It finds columns, and is never exported."""
    text = clean_number(text)
    number = parse_number(text) or parse_number(re.sub("[:,]", ".", text))
    return None if number is None else number.value


@lru_cache(maxsize=8192)
def decimals(text: str) -> int:
    return len(clean_number(text).replace(",", ".").rpartition(".")[2]) if re.search(r"\.|,\d{4}", text) else 0
