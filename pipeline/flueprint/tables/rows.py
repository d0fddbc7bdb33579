"""A line as a row of tokens: its values, each with the unit printed after it, and the text around them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby
from typing import Literal

from flueprint.model.lazy import lazy
from flueprint.model.numbers import parse_number
from flueprint.model.words import Box, Rival, Word, enclose
from flueprint.tables.cells import Line
from flueprint.tables.figures import clean_number

ENUMERATOR = re.compile(r"\(?\d{1,2}[.)]")
_TITLE = re.compile(r"\W*(?:table|appendix|figure|exhibit|attachment)\b ?(?:no\.? )?[-\dIVXA-F.]+(?!\w)", re.I)
# "suffix" is a word of the unit or the mark that follows a value, "blank" a dash or N/A that holds a column's place,
# and "when" a date or a time of day.
TokenKind = Literal["word", "value", "suffix", "blank", "when"]


@dataclass(slots=True, eq=False)
class Token:
    """A word or a piece of one. The tokeniser fills it in, and nothing changes it afterwards."""

    word: Word
    cell: int
    kind: TokenKind = "word"
    unit: str = ""  # the words of a unit that follow a value
    mark: str = ""  # the footnote mark or the laboratory's flag that follows it
    twin: "Token | None" = None  # the same value in another unit, in brackets after it
    stop_follows: bool = False  # a full stop that stood apart
    text: str = field(init=False)  # its word's, which is asked for too often to be a property

    def __post_init__(self) -> None:
        self.text = self.word.text

    @property
    def flat(self) -> Box:
        return self.word.flat

    @property
    def is_value(self) -> bool:
        return self.kind == "value"

    @property
    def number(self) -> float | None:
        number = parse_number(clean_number(self.text).replace(" ", "."))  # a gap is most likely a lost point
        return None if number is None else number.value

    @property
    def ends_sentence(self) -> bool:
        return self.stop_follows or self.text.rstrip(')"').endswith(".")

    def joined(self, other: "Token", between: str = "") -> "Token":
        words = (self.word, other.word)
        word = replace(
            other.word,
            text=self.text + between + other.text,
            box=enclose(word.box for word in words),
            flat=enclose(word.flat for word in words),
            confidence=min(word.confidence for word in words),
            rivals=(),
        )
        return replace(other, word=word)

    def respelt(self, text: str) -> "Token":
        return replace(self, word=replace(self.word, text=text))


@dataclass(frozen=True, eq=False)
class Row:
    line: Line
    index: int  # of the line on its page
    tokens: tuple[Token, ...]
    underlines: tuple[Box, ...] = ()  # short rules just below it, which show what a head spans

    @lazy
    def text(self) -> str:
        return text_of(self.tokens)

    @lazy
    def values(self) -> tuple[Token, ...]:
        return tuple(token for token in self.tokens if token.kind == "value")

    @lazy
    def cells(self) -> list[list[Token]]:
        return cells_of(self.tokens)

    @lazy
    def flat(self) -> Box:
        return flat_of(self.tokens)

    @lazy
    def pitch(self) -> float:
        """The width of a character."""
        return sum(token.flat.width for token in self.tokens) / sum(len(token.text) for token in self.tokens) or 0.1


def is_title(text: str) -> bool:
    """Whether a line begins as `Table 3-1` does."""
    return bool(_TITLE.match(text))


def cells_of(tokens: Iterable[Token]) -> list[list[Token]]:
    return [list(cell) for _, cell in groupby(tokens, lambda token: token.cell)]


def text_of(tokens: Iterable[Token]) -> str:
    return " ".join([token.text for token in tokens])


def spanned(tokens: Sequence[Token], start: int, end: int) -> list[int]:
    """The positions of the tokens that a stretch of their text covers."""
    ends = accumulate(len(token.text) + 1 for token in tokens)
    return [at for at, stop in enumerate(ends) if stop - 1 > start and stop - 1 - len(tokens[at].text) < end]


def flat_of(tokens: Sequence[Token]) -> Box:
    return tokens[0].flat if len(tokens) == 1 else enclose(token.flat for token in tokens)


def box_of(tokens: Sequence[Token]) -> Box | None:
    return enclose(token.word.box for token in tokens) if tokens else None


def numbers_of(tokens: Iterable[Token]) -> list[float]:
    return [number for token in tokens if (number := token.number) is not None]


def overlap(one: Box, other: Box) -> float:
    """How far two boxes overlap from left to right; the gap between them, negated, where they do not."""
    return min(one.x1, other.x1) - max(one.x0, other.x0)


def lines_apart(upper: Row, lower: Row) -> float:
    """The distance between two rows in heights of their text: about 1.4 for single spacing, 2.9 over a blank line."""
    return (lower.line.flat.y - upper.line.flat.y) / max(upper.line.flat.height, lower.line.flat.height, 0.01)


def slice_word(word: Word, start: int, end: int) -> Word:
    def part(box: Box) -> Box:
        if box.height > box.width and word.flat.height < word.flat.width and word.engine != "text":
            return box  # a sideways page: the whole word marks the place
        step = box.width / len(word.text)
        return box._replace(x0=box.x0 + start * step, x1=box.x0 + end * step)

    before, after = word.text[:start], word.text[end:]
    rivals = tuple(
        Rival(rival.text[start : len(rival.text) - len(after)], rival.engine, rival.confidence)
        for rival in word.rivals
        if rival.text.startswith(before) and rival.text.endswith(after)
    )
    return replace(word, text=word.text[start:end], box=part(word.box), flat=part(word.flat), rivals=rivals)
